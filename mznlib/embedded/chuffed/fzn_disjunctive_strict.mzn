% Replaces the embedded Chuffed's own, whose propagator loses solutions when a task has a duration of zero.
% Only the other tasks go to the propagator.
predicate chuffed_disjunctive_strict(array [int] of var int: start, array [int] of int: duration);

predicate fzn_disjunctive_strict(array [int] of var int: start, array [int] of var int: duration) =
  let {
    set of int: Task = index_set(duration);
    set of int: Lasting = if is_fixed(duration) then {i | i in Task where fix(duration[i]) > 0} else {} endif;
  } in
  forall (i in Task) (duration[i] >= 0) /\
  forall (i, j in Task where i < j /\ not (i in Lasting /\ j in Lasting)) (
    start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
  ) /\
  if card(Lasting) > 0 then
    chuffed_disjunctive_strict([start[i] | i in Lasting], [fix(duration[i]) | i in Lasting])
  else
    true
  endif;
