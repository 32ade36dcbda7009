% Carpet cutting: cut room and stair carpets from the shortest length of a roll.
%
% x runs along the roll and y across it. A room carpet is a rigid group of rectangles that may be
% allowed quarter turns. A stair carpet lies along the roll and may be cut between steps into a few runs.

include "cumulative.mzn";
include "diffn.mzn";

int: roll_wid;
int: max_roll_len;

int: n_rm;
int: n_rm_rec;
int: n_st;

set of int: Room = 1..n_rm;
set of int: Part = 1..n_rm_rec;
set of int: Stair = 1..n_st;
set of int: Turn = 1..4;                    % 0, 90, 180 and 270 degrees

array[Room] of set of Part: rm_rec_ids;
array[Room] of set of Turn: rm_ori;         % the turns allowed
array[Room] of int: rm_max_len;             % the bounding box, unturned
array[Room] of int: rm_max_wid;

array[Part] of int: rm_rec_len;             % unturned
array[Part] of int: rm_rec_wid;
array[Part, Turn] of int: rm_rec_os_x;      % from the corner of the room's bounding box
array[Part, Turn] of int: rm_rec_os_y;

array[Stair] of int: st_len;
array[Stair] of int: st_wid;
array[Stair] of int: st_no_steps;
array[Stair] of int: st_min_steps;          % in one run
array[Stair] of int: st_max_breaks;

% Each stair carpet gets as many runs as it could need. One that it does not need has no steps.
array[int] of Stair: stair_of = [s | s in Stair, k in 1..min(st_max_breaks[s] + 1, st_no_steps[s] div max(1, st_min_steps[s]))];
set of int: Run = index_set(stair_of);

int: longest = min(max_roll_len, sum(r in Room)(max(rm_max_len[r], rm_max_wid[r])) + sum(st_len));

var 0..longest: used;
array[Room] of var Turn: turn;
array[Room] of var 0..longest: room_x;
array[Room] of var 0..roll_wid: room_y;
array[Run] of var 0..sum(st_no_steps): steps;
array[Run] of var 0..longest: run_x;
array[Run] of var 0..roll_wid: run_y;

% The entry for the turn that room r takes. Entries for forbidden turns are only filler.
function var int: turned(Room: r, array[Turn] of int: by_turn) =
  let { set of int: values = {by_turn[t] | t in rm_ori[r]} } in
  if card(values) = 1 then min(values)
  else let { var min(values)..max(values): value = by_turn[turn[r]] } in value
  endif;

function var int: extent(Room: r, int: unturned, int: sideways) = turned(r, [unturned, sideways, unturned, sideways]);

% Everything that is cut out, as rectangles: the parts of the rooms, then the runs.
array[int] of var int: x = [room_x[r] + turned(r, row(rm_rec_os_x, p)) | r in Room, p in rm_rec_ids[r]] ++ run_x;
array[int] of var int: y = [room_y[r] + turned(r, row(rm_rec_os_y, p)) | r in Room, p in rm_rec_ids[r]] ++ run_y;
array[int] of var int: along =
  [extent(r, rm_rec_len[p], rm_rec_wid[p]) | r in Room, p in rm_rec_ids[r]] ++
  [steps[k] * (st_len[stair_of[k]] div st_no_steps[stair_of[k]]) | k in Run];
array[int] of var int: across =
  [extent(r, rm_rec_wid[p], rm_rec_len[p]) | r in Room, p in rm_rec_ids[r]] ++ [st_wid[s] | s in stair_of];

constraint forall(r in Room)(turn[r] in rm_ori[r]);

constraint forall(s in Stair)(sum(k in Run where stair_of[k] = s)(steps[k]) = st_no_steps[s]);
constraint forall(k in Run)(steps[k] in {0} union st_min_steps[stair_of[k]]..st_no_steps[stair_of[k]]);
constraint forall(k in Run)(steps[k] = 0 -> run_x[k] = 0 /\ run_y[k] = 0);

constraint forall(i in index_set(x))(x[i] + along[i] <= used /\ y[i] + across[i] <= roll_wid);
constraint diffn(x, y, along, across);

% The runs of one stair carpet are interchangeable.
constraint symmetry_breaking_constraint(
  forall(k in Run where k > 1 /\ stair_of[max(1, k - 1)] = stair_of[k])(steps[k - 1] >= steps[k])
);

% No line across the roll meets more carpet than the roll is wide, and the roll has at least the carpets' area.
constraint redundant_constraint(cumulative(x, along, across, roll_wid));
constraint redundant_constraint(
  used * roll_wid >= sum(r in Room, p in rm_rec_ids[r])(rm_rec_len[p] * rm_rec_wid[p]) +
    sum(s in Stair)(st_len[s] div st_no_steps[s] * st_no_steps[s] * st_wid[s])
);

solve
  :: seq_search([
    int_search(turn ++ steps, input_order, indomain_min),
    int_search(room_x ++ run_x, smallest, indomain_min),
    int_search(room_y ++ run_y ++ [used], input_order, indomain_min)
  ])
  minimize used;
