% Replaces the embedded Gecode's own. MiniZinc's interface forbids all overlap when it believes that no two tasks fit
% together. It finds the two lightest tasks rightly only if the lightest comes last, and it overlooks that a task may
% have no duration.
predicate gecode_cumulatives(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity,
);

predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity,
) =
  let {
    set of int: Task = index_set(start);
    % A task of no duration uses nothing, however heavy it is.
    array [int] of var int: used = [
      if lb(duration[t]) > 0 then resource[t] else resource[t] * (duration[t] > 0) endif | t in Task
    ];
  } in
  if is_fixed(used) /\ forall (t in Task) (lb(duration[t]) > 0) then
    let { array [int] of int: order = sort_by(set2array(Task), [-fix(r) | r in used]) } in
    gecode_cumulatives([start[t] | t in order], [duration[t] | t in order], [resource[t] | t in order], capacity)
  else
    % Two further tasks that use nothing always fit together.
    gecode_cumulatives(array1d(start) ++ [0, 0], array1d(duration) ++ [1, 1], used ++ [0, 0], capacity)
  endif;
