% Follows the load through time, as the running total of what tasks take when they start and give back when they end.
% Given values take one sort, whatever the horizon. Open variables, which are rare in a check, are bounded
% at each start, since only there can the load rise.
predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity,
) =
  if length(start) = 0 then
    true
  elseif is_fixed(start) /\ is_fixed(duration) /\ is_fixed(resource) then
    capacity >= autoig_peak_load(array1d(fix(start)), array1d(fix(duration)), array1d(fix(resource)))
  else
    capacity >= 0 /\
    forall (moment in start) (
      capacity >= sum (task in index_set(start)) (
        if moment - start[task] >= 0 /\ moment - start[task] < duration[task] then resource[task] else 0 endif
      )
    )
  endif;

function int: autoig_peak_load(array [int] of int: start, array [int] of int: duration, array [int] of int: resource) =
  let {
    % Twice the time, so that ends come before the starts of the same moment.
    array [int] of int: when =
      [2 * s + 1 | s in start] ++ [2 * (start[t] + max(0, duration[t])) | t in index_set(start)];
    array [int] of int: change = sort_by(resource ++ [-r | r in resource], when);
  } in autoig_greatest_prefix(change, 1, length(change));

% The greatest sum of a prefix, perhaps empty, of xs[from..to]. Halving keeps the recursion shallow.
function int: autoig_greatest_prefix(array [int] of int: xs, int: from, int: to) =
  if from = to then
    max(0, xs[from])
  else
    let { int: middle = (from + to) div 2 } in max(
      autoig_greatest_prefix(xs, from, middle),
      sum (k in from..middle) (xs[k]) + autoig_greatest_prefix(xs, middle + 1, to),
    )
  endif;
