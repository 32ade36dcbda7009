% Merged into the library of the embedded Gecode.
include "autoig_power.mzn";

% MiniZinc's interface to Gecode lacks these.
predicate int_pow(var int: x, var int: y, var int: z) = autoig_power(x, y, z);
predicate array_float_element(var int: i, array [int] of float: xs, var float: y) = array_var_float_element(i, xs, y);
predicate array_var_float_element(var int: i, array [int] of var float: xs, var float: y) =
  i in index_set(xs) /\ forall (k in index_set(xs)) (i = k -> y = xs[k]);
predicate float_lin_lt(array [int] of float: cs, array [int] of var float: xs, float: k) =
  float_lt(autoig_sum(cs, xs), k);
predicate float_lin_lt_reif(array [int] of float: cs, array [int] of var float: xs, float: k, var bool: b) =
  float_lt_reif(autoig_sum(cs, xs), k, b);
predicate float_lin_ne(array [int] of float: cs, array [int] of var float: xs, float: k) =
  float_ne(autoig_sum(cs, xs), k);
predicate float_lin_ne_reif(array [int] of float: cs, array [int] of var float: xs, float: k, var bool: b) =
  float_eq_reif(autoig_sum(cs, xs), k, not b);

function var float: autoig_sum(array [int] of float: cs, array [int] of var float: xs) =
  sum (k in index_set(cs)) (cs[k] * xs[k]);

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
