% Replaces the embedded Chuffed's own. Its propagator crashes on a sequence of fewer than two symbols.
annotation mdd(array [int] of ann: options);
annotation explain_minimal;
annotation explain_greedy;
annotation store_explanations;
annotation discard_explanations;

predicate chuffed_regular(array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F);

predicate fzn_regular(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F) =
  if length(x) = 0 then
    q0 in F
  elseif length(x) = 1 then
    array1d(x)[1] in {symbol | symbol in 1..S where d[q0, symbol] in F}
  else
    chuffed_regular(x, Q, S, array1d(d), q0, F)
  endif;
