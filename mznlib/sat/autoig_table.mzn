predicate autoig_table(array[int] of var int: xs, array[int] of int: cells);
predicate autoig_table_reif(array[int] of var int: xs, array[int] of int: cells, var bool: holds);

predicate autoig_rows(array[int] of var int: xs, array[int, int] of int: rows) =
  if length(xs) = 0 then card(index_set_1of2(rows)) > 0 else autoig_table(array1d(xs), array1d(rows)) endif;
