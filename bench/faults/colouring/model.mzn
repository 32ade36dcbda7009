% Colours a graph in which some pairs of nodes must share a colour. Colours are first used in their order,
% and 0 leaves a node without one.
include "seq_precede_chain.mzn";

int: nodes;
int: edges;
int: ties;
array[1..edges, 1..2] of 1..nodes: edge;
array[1..ties, 1..2] of 1..nodes: tie;
array[1..nodes] of int: weight;

array[1..nodes] of var 0..nodes: colour;

constraint forall(e in 1..edges where edge[e, 1] != edge[e, 2])(
  colour[edge[e, 1]] = 0 \/ colour[edge[e, 1]] != colour[edge[e, 2]]
);
constraint forall(t in 1..ties)(colour[tie[t, 1]] = colour[tie[t, 2]]);
constraint seq_precede_chain(colour);

solve maximize sum(n in 1..nodes)(weight[n] * colour[n]);
