% Colour a graph so that no edge joins two nodes of one colour.
int: nodes;
int: colours;
int: edges;
array[1..edges] of 1..nodes: tail;
array[1..edges] of 1..nodes: head;

array[1..nodes] of var 1..colours: colour;
constraint forall (e in 1..edges) (colour[tail[e]] != colour[head[e]]);
solve satisfy;
