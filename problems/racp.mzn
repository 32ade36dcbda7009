% Resource availability cost: buy the cheapest resources that let a project meet its deadline.
%
% Tasks run without interruption and hold some units of each resource while they run.
% A resource is paid for by its capacity, however little of it is used.

include "cumulative.mzn";

int: n_tasks;
int: n_res;
int: t_max;                                 % the deadline

set of int: Task = 1..n_tasks;
set of int: Resource = 1..n_res;

array[Task] of int: dur;
array[Task] of set of Task: succ;           % tasks that cannot start until this one has ended
array[Resource, Task] of int: rr;           % units held
array[Resource] of int: cost;               % price of one unit of capacity

array[Task] of var 0..t_max: start;
array[Resource] of var 0..sum(rr): capacity;

constraint forall(t in Task)(start[t] <= t_max - dur[t]);
constraint forall(t in Task, later in succ[t])(start[later] - start[t] >= dur[t]);

constraint forall(r in Resource)(
  let { array[int] of Task: users = [t | t in Task where rr[r, t] > 0] } in
  capacity[r] in max(row(rr, r))..sum(row(rr, r)) /\
  if length(users) > 1 then
    cumulative([start[t] | t in users], [dur[t] | t in users], [rr[r, t] | t in users], capacity[r])
  endif
);

% All the work on a resource has to fit between time 0 and the deadline.
constraint redundant_constraint(
  forall(r in Resource)(t_max * capacity[r] >= sum(t in Task)(dur[t] * rr[r, t]))
);

solve
  :: seq_search([
    int_search(capacity, input_order, indomain_split),
    int_search(start, smallest, indomain_min)
  ])
  minimize sum(r in Resource)(cost[r] * capacity[r]);
