include "autoig_table.mzn";

predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: rows) =
  autoig_rows([bool2int(x) | x in xs], arrayXd(rows, [bool2int(cell) | cell in rows]));
