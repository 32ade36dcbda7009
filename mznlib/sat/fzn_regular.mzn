include "autoig_table.mzn";

% A table of transitions at each letter keeps the states domain consistent.
predicate fzn_regular(
  array[int] of var int: word, int: states, int: letters, array[int, int] of int: next, int: start, set of int: final
) = let {
  array[int] of var int: read = array1d(word);
  array[0..length(word)] of var 1..states: state;
  array[int] of int: moves = [
    [from, letter, next[from, letter]][column]
    | from in 1..states, letter in 1..letters where next[from, letter] != 0, column in 1..3
  ];
} in
  state[0] = start /\ state[length(word)] in final /\
  forall(at in index_set(read))(autoig_table([state[at - 1], read[at], state[at]], moves));
