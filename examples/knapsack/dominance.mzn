% The knapsack with a dominance rule: never take an item and leave one that is at least as good in every way.
% The rule is unsound on purpose, for `autoig compare` to catch: of two equal items, it takes both or neither.
include "model.mzn";

predicate dominates(int: i, int: j) = profit[i] >= profit[j] /\ forall(l in 1..limits)(weight[l, i] <= weight[l, j]);

constraint forall(i, j in 1..items)(dominates(i, j) /\ take[j] -> take[i]);
