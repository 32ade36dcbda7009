% Replaces the embedded Chuffed's own, whose propagator crashes. A table of moves takes its place.
include "fzn_table_int.mzn";

predicate fzn_cost_regular(
  array [int] of var int: x,
  int: Q,
  int: S,
  array [int, int] of int: d,
  int: q0,
  set of int: F,
  array [int, int] of int: cost,
  var int: total,
) =
  let {
    int: n = length(x);
    array [int] of int: moves = [
      [q, symbol, d[q, symbol], cost[q, symbol]][column] | q in 1..Q, symbol in 1..S where d[q, symbol] > 0, column in 1..4
    ];
    array [0..n] of var 1..Q: state;
    array [1..n] of var min(cost)..max(cost): paid;
  } in state[0] = q0 /\ state[n] in F /\ total = sum(paid) /\ (n = 0 \/ length(moves) > 0) /\
    forall (k in 1..n where length(moves) > 0) (
      fzn_table_int([state[k - 1], array1d(x)[k], state[k], paid[k]], array2d(1..length(moves) div 4, 1..4, moves))
    );
