include "autoig_table.mzn";

predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: rows, var bool: holds) =
  holds <-> autoig_rows(xs, rows);
