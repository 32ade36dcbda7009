% Order jobs on one machine, so that they are as little late as possible. Each job has a cost for each unit of delay.
include "disjunctive.mzn";

int: jobs;
array[1..jobs] of int: duration;
array[1..jobs] of int: due;
array[1..jobs] of int: cost;

array[1..jobs] of var 0..sum(duration): start;

constraint disjunctive(start, duration);

solve minimize sum(j in 1..jobs)(cost[j] * max(0, start[j] + duration[j] - due[j]));
