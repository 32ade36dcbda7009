% Appended to the library of the embedded Gecode.

% MiniZinc's interface to Gecode posts set_in(x, S) as if x were a Boolean variable: it fails unless S holds 0 or 1,
% and otherwise constrains an unrelated Boolean. Its int_in is the same constraint, posted correctly.
predicate gecode_int_in(var int: x, set of int: s);
predicate gecode_int_in_reif(var int: x, set of int: s, var bool: b);
predicate set_in(var int: x, set of int: s) = gecode_int_in(x, s);

% The interface also orders sets as Gecode does, by their characteristic functions. MiniZinc compares them as sorted
% lists: at the least element that only one set has, that set comes first unless the other has ended.
predicate set_lt(var set of int: s, var set of int: t) =
  let { set of int: Both = ub(s) union ub(t) } in
  exists (m in Both) (
    forall (k in Both where k < m) (k in s <-> k in t) /\
    (m in s xor m in t) /\
    if m in s then exists (k in Both where k > m) (k in t) else forall (k in Both where k > m) (not (k in s)) endif
  );
predicate set_le(var set of int: s, var set of int: t) = s = t \/ set_lt(s, t);
