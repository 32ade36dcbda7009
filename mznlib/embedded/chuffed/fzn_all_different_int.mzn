% Replaces the embedded Chuffed's own, which also declares a half-reified form. Its propagator for that form crashes.
predicate fzn_all_different_int(array [int] of var int: x);
