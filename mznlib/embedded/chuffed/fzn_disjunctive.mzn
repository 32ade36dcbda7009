% Replaces the embedded Chuffed's own, which mixes index sets unless the tasks are numbered from 1.
include "fzn_cumulative.mzn";

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  fzn_cumulative(array1d(start), array1d(duration), [1 | _ in start], 1);
