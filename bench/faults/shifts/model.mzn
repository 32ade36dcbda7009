% Each task may be shortened or given fewer workers, down to nothing. Longer tasks earn more, and
% so do larger crews.
include "cumulative.mzn";

int: tasks;
int: workers;
int: horizon;
array[1..tasks] of int: release;
array[1..tasks] of int: slack;
array[1..tasks] of int: shortest;
array[1..tasks] of int: extra_time;
array[1..tasks] of int: fewest;
array[1..tasks] of int: extra_workers;

array[1..tasks] of var 0..horizon: start;
array[1..tasks] of var 0..horizon: duration;
array[1..tasks] of var 0..workers: crew;

constraint forall(t in 1..tasks)(
  start[t] in release[t]..release[t] + slack[t] /\
  duration[t] in shortest[t]..shortest[t] + extra_time[t] /\
  crew[t] in fewest[t]..fewest[t] + extra_workers[t]
);
constraint cumulative(start, duration, crew, workers);

solve maximize sum(duration) + 5 * sum(crew);
