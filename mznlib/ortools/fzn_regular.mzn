predicate autoig_regular(array[int] of var int: word, int: letters, array[int] of int: next, int: start, set of int: final);

predicate fzn_regular(
  array[int] of var int: word, int: states, int: letters, array[int, int] of int: next, int: start, set of int: final
) = if length(word) = 0 then start in final else autoig_regular(word, letters, array1d(next), start, final) endif;
