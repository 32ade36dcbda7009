include "autoig_table.mzn";

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: rows) = autoig_rows(xs, rows);
