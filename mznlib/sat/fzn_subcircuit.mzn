predicate autoig_subcircuit(array[int] of var int: successors, int: first);

predicate fzn_subcircuit(array[int] of var int: successors) =
  if length(successors) = 0 then true else autoig_subcircuit(successors, min(index_set(successors))) endif;
