% An open shop. Each job needs every machine once, in any order, and the last one should end early.
include "disjunctive_strict.mzn";

int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: duration;

int: horizon = sum(duration);
array[1..jobs, 1..machines] of var 0..horizon: start;
var 0..horizon: makespan;

constraint forall(j in 1..jobs)(disjunctive_strict(start[j, ..], duration[j, ..]));
constraint forall(m in 1..machines)(disjunctive_strict(start[.., m], duration[.., m]));
constraint forall(j in 1..jobs, m in 1..machines)(start[j, m] + duration[j, m] <= makespan);

solve minimize makespan;
