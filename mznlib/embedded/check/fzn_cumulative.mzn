% Usage only rises when a task starts, so those are the moments to look at. Unlike the standard decomposition, this
% does not grow with the horizon, and given values are evaluated without being flattened.
predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity,
) =
  let { set of int: Tasks = {i | i in index_set(start) where ub(resource[i]) > 0 /\ ub(duration[i]) > 0} } in
  (length(start) = 0 \/ capacity >= 0) /\
  if is_fixed(start) /\ is_fixed(duration) /\ is_fixed(resource) then
    let {
      array [int] of int: s = fix(start);
      array [int] of int: d = fix(duration);
      array [int] of int: r = fix(resource);
    } in forall (t in {s[j] | j in Tasks}) (capacity >= sum (i in Tasks where s[i] <= t /\ t < s[i] + d[i]) (r[i]))
  else
    forall (j in Tasks) (
      capacity >= sum (i in Tasks) (bool2int(start[i] <= start[j] /\ start[j] < start[i] + duration[i]) * resource[i])
    )
  endif;
