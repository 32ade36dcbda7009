% Appended to the library of the embedded Gecode.

% MiniZinc's interface to Gecode posts set_in(x, S) as if x were a Boolean variable: it fails unless S holds 0 or 1,
% and otherwise constrains an unrelated Boolean. Its int_in is the same constraint, posted correctly.
predicate gecode_int_in(var int: x, set of int: s);
predicate gecode_int_in_reif(var int: x, set of int: s, var bool: b);
predicate set_in(var int: x, set of int: s) = gecode_int_in(x, s);
