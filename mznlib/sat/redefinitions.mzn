% Each direction of a reification has its own clauses, so MiniZinc may leave out the direction that a model does not need.
predicate int_eq_imp(var int: a, var int: b, var bool: enforced);
predicate int_ne_imp(var int: a, var int: b, var bool: enforced);
predicate int_le_imp(var int: a, var int: b, var bool: enforced);
predicate int_lt_imp(var int: a, var int: b, var bool: enforced);
predicate int_lin_eq_imp(array[int] of int: weights, array[int] of var int: xs, int: bound, var bool: enforced);
predicate int_lin_ne_imp(array[int] of int: weights, array[int] of var int: xs, int: bound, var bool: enforced);
predicate int_lin_le_imp(array[int] of int: weights, array[int] of var int: xs, int: bound, var bool: enforced);
