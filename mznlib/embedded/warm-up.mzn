% What a worker rehearses on when the user's instances never let it search: a schedule that is quick to flatten, uses
% the common constraints, and is far too hard to prove.
include "all_different.mzn";
include "cumulative.mzn";
include "table.mzn";

int: n;
set of int: Task = 1..n;
array [Task] of int: duration = [1 + 7 * t mod 5 | t in Task];
array [Task] of var 0..3 * n: start;
array [Task] of var Task: partner;
array [Task] of var 1..3: mode;

constraint all_different(partner);
constraint cumulative(start, duration, [1 + 5 * t mod 3 | t in Task], 4);
constraint forall (t in Task where t > 1) (table([mode[t - 1], mode[t]], [| 1, 2 | 1, 3 | 2, 1 | 2, 3 | 3, 1 |]));
constraint forall (t in Task) (start[partner[t]] >= start[t] + mode[t] \/ start[partner[t]] + duration[t] <= start[t]);

solve minimize sum (t in Task) (t * partner[t] + mode[t] * start[t]);
