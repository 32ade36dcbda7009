predicate fzn_lex_less_bool(array[int] of var bool: left, array[int] of var bool: right);
