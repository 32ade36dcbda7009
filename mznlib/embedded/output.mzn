% Appended to an output model before it is read back. MiniZinc prints some operators of such a model, as in the test for
% an absent optional value, under their FlatZinc names, and has no definitions of those for plain values.
test int_eq(int: x, int: y) = x = y;
test int_ne(int: x, int: y) = x != y;
test int_le(int: x, int: y) = x <= y;
test int_lt(int: x, int: y) = x < y;
test bool_eq(bool: x, bool: y) = x = y;
test float_eq(float: x, float: y) = x = y;
test float_ne(float: x, float: y) = x != y;
