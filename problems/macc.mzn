% Multi-agent collective construction: robots raise a building of blocks with the least time on site.
%
% Robots enter and leave a grid at its border, where nothing may be built, and may bring or take away
% one block. In a time step a robot waits, moves to a neighbouring cell at most one level up or down,
% or puts down or picks up a block at its own level on a neighbouring cell. Ramps must be removed again.

include "alldifferent_except_0.mzn";
include "lex_lesseq.mzn";
include "table.mzn";

int: A;                                     % robots
int: T;                                     % time steps; the site is empty in the first and the last
int: X;
int: Y;
int: Z;                                     % levels, the ground included

set of int: XX = 0..X - 1;                  % data files use these two names
set of int: YY = 0..Y - 1;
array[YY, XX] of 0..Z - 1: building;

set of int: Robot = 1..A;
set of int: Time = 1..T;
set of int: Step = 1..T - 1;

% Cells are numbered row by row. One more place stands for anywhere off the grid.
int: away = 0;
set of int: Cell = 1..X * Y;
set of int: Place = away..X * Y;
set of Cell: Plot = {y * X + x + 1 | y in 1..Y - 2, x in 1..X - 2};
set of Cell: Border = Cell diff Plot;

function set of Cell: around(Cell: c) =
  {n | n in [c - X, c + X] where n in Cell} union {n | n in [c - 1, c + 1] where n in Cell /\ (n - 1) div X = (c - 1) div X};

% What a robot can do in one step, as rows of: where it is, which cell it works on, where it is next.
array[int] of Place: action_list =
  [v | c in Border union {away}, v in [away, away, c]] ++
  [v | c in Border, v in [c, away, away]] ++
  [v | c in Cell, n in around(c) union {c}, v in [c, away, n]] ++
  [v | c in Cell, n in around(c) intersect Plot, v in [c, n, c]];
array[int, 1..3] of Place: actions = array2d(1..length(action_list) div 3, 1..3, action_list);

array[Time, Robot] of var Place: at;
array[Step, Robot] of var Plot union {away}: works_on;
array[Time, Robot] of var bool: loaded;
array[Time, Place] of var 0..Z - 1: height;

function var int: height_of(Time: t, var Place: p) = [height[t, q] | q in Place][p + 1];

array[Time, Robot] of var int: level = array2d(Time, Robot, [height_of(t, at[t, r]) | t in Time, r in Robot]);

constraint forall(t in Time, p in Border union {away})(height[t, p] = 0);
constraint forall(c in Cell)(height[1, c] = 0 /\ height[T, c] = array1d(building)[c]);
constraint forall(r in Robot)(at[1, r] = away /\ at[T, r] = away);

constraint forall(t in Step, r in Robot)(
  table([at[t, r], works_on[t, r], at[t + 1, r]], actions) /\
  level[t + 1, r] - level[t, r] <= 1 /\ level[t, r] - level[t + 1, r] <= 1
);

% On the grid a robot's load changes exactly when it works. Off the grid it counts as empty.
constraint forall(t in Time, r in Robot)(at[t, r] = away -> not loaded[t, r]);
constraint forall(t in Step, r in Robot)(
  at[t, r] = away \/ at[t + 1, r] = away \/ ((loaded[t, r] != loaded[t + 1, r]) <-> works_on[t, r] != away)
);

% Work takes a column from the robot's level to one above, or back. Nothing else changes a column.
constraint forall(t in Step, r in Robot)(
  works_on[t, r] != away -> (
    height_of(t, works_on[t, r]) = level[t, r] + 1 - loaded[t, r] /\
    height_of(t + 1, works_on[t, r]) = level[t, r] + loaded[t, r]
  )
);
constraint forall(t in Step, c in Plot)(height[t + 1, c] = height[t, c] \/ exists(r in Robot)(works_on[t, r] = c));

% A cell serves one robot at a time, to stand on or to work on, and robots cannot pass through each other.
constraint forall(t in 2..T - 1 where A > 1)(alldifferent_except_0(row(at, t) ++ row(works_on, t)));
constraint forall(t in Step, r, s in Robot where r < s)(
  at[t, r] = away \/ at[t, s] = away \/ at[t + 1, r] != at[t, s] \/ at[t + 1, s] != at[t, r]
);

% Robots are interchangeable, and a plan that starts late can start at once.
constraint symmetry_breaking_constraint(
  forall(r in 2..A)(lex_lesseq([at[t, r] != away | t in Time], [at[t, r - 1] != away | t in Time]))
);
constraint symmetry_breaking_constraint(if sum(building) > 0 then at[2, 1] != away endif);

% A column changes by one block at a time, and each block has to be put down.
constraint redundant_constraint(
  forall(t in Step, c in Plot)(height[t + 1, c] - height[t, c] <= 1 /\ height[t, c] - height[t + 1, c] <= 1)
);
constraint redundant_constraint(count(w in works_on)(w != away) >= sum(building));

solve
  :: seq_search([
    int_search(array1d(works_on), input_order, indomain_min),
    int_search(array1d(loaded) ++ array1d(at), first_fail, indomain_min)
  ])
  minimize count(p in at)(p != away);
