predicate autoig_inverse(array[int] of var int: f, array[int] of var int: g, int: first_of_f, int: first_of_g);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) != length(g) then false
  elseif length(f) = 0 then true
  else autoig_inverse(f, g, min(index_set(f)), min(index_set(g)))
  endif;
