predicate autoig_count(array[int] of var int: xs, int: value, var int: total);

predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: total) =
  if is_fixed(value) then autoig_count(xs, fix(value), total) else total = sum(x in xs)(bool2int(x = value)) endif;
