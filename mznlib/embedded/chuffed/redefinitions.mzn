% Merged into the library of the embedded Chuffed.
%
% Chuffed finds a constraint by its name and reads no more arguments than it needs. So a predicate can be given a body
% here and still reach Chuffed's own propagator, through a namesake with one more argument.
include "autoig_power.mzn";

% Its division takes operands of known sign only, and rounds down where MiniZinc rounds towards zero.
predicate int_div(var int: x, var int: y, var int: z, bool: primitive);
predicate int_div(var int: x, var int: y, var int: z) =
  if has_bounds(x) /\ has_bounds(y) /\ has_bounds(z) /\ lb(x) >= 0 /\ lb(y) > 0 /\ lb(z) >= 0 then
    int_div(x, y, z, true)
  else
    let { var int: remainder = x - autoig_multiple(x, y, z) } in
    abs(remainder) < abs(y) /\ (x >= 0 -> remainder >= 0) /\ (x <= 0 -> remainder <= 0)
  endif;

% Its own definition bounds the product by its factors, which can pass its range when x does not.
predicate int_mod(var int: x, var int: y, var int: z) = x = autoig_multiple(x, y, x div y) + z;

function var int: autoig_multiple(var int: x, var int: y, var int: quotient) :: promise_total =
  if is_fixed(y) \/ not has_bounds(x) then
    y * quotient
  else
    let { var min(0, lb(x))..max(0, ub(x)): product; constraint int_times(y, quotient, product) } in product
  endif;

% Its power takes no negative base and no exponent below 1.
predicate int_pow(var int: x, var int: y, var int: z, bool: primitive);
predicate int_pow(var int: x, var int: y, var int: z) =
  if has_bounds(x) /\ has_bounds(y) /\ lb(x) >= 0 /\ lb(y) > 0 then int_pow(x, y, z, true) else autoig_power(x, y, z) endif;

% It lacks this.
predicate bool_lin_le(array [int] of int: cs, array [int] of var bool: x, int: c) =
  sum (k in index_set(cs)) (cs[k] * x[k]) <= c;

% Its count of Booleans crashes on a total that no count can reach.
predicate bool_sum_eq(array [int] of var bool: x, var int: c, bool: primitive);
predicate bool_sum_le(array [int] of var bool: x, var int: c, bool: primitive);
predicate bool_sum_lt(array [int] of var bool: x, var int: c, bool: primitive);
predicate bool_sum_ge(array [int] of var bool: x, var int: c, bool: primitive);
predicate bool_sum_gt(array [int] of var bool: x, var int: c, bool: primitive);
predicate bool_sum_eq(array [int] of var bool: x, var int: c) = c >= 0 /\ c <= length(x) /\ bool_sum_eq(x, c, true);
predicate bool_sum_le(array [int] of var bool: x, var int: c) = c >= 0 /\ bool_sum_le(x, c, true);
predicate bool_sum_lt(array [int] of var bool: x, var int: c) = c > 0 /\ bool_sum_lt(x, c, true);
predicate bool_sum_ge(array [int] of var bool: x, var int: c) = c <= length(x) /\ bool_sum_ge(x, c, true);
predicate bool_sum_gt(array [int] of var bool: x, var int: c) = c < length(x) /\ bool_sum_gt(x, c, true);

% MiniZinc's interface to Chuffed adds 0 to every constant set that is not a range. So such a set is taken apart.
predicate set_in(var int: x, set of int: s, bool: primitive);
predicate set_in_reif(var int: x, set of int: s, var bool: b, bool: primitive);
predicate set_in(var int: x, set of int: s) = if autoig_is_range(s) then set_in(x, s, true) else autoig_member(x, s) endif;
predicate set_in_reif(var int: x, set of int: s, var bool: b) =
  if autoig_is_range(s) then set_in_reif(x, s, b, true) else b <-> autoig_member(x, s) endif;

test autoig_is_range(set of int: s) = length(set_to_ranges(s)) <= 2;

predicate autoig_member(var int: x, set of int: s) =
  let { array [int] of int: ends = set_to_ranges(s) } in
  exists (k in 1..length(ends) div 2) (
    if ends[2 * k - 1] = ends[2 * k] then x = ends[2 * k] else x >= ends[2 * k - 1] /\ x <= ends[2 * k] endif
  );

% Chuffed deals with a search annotation that it cannot read by throwing an exception and catching it again. Its
% WebAssembly build cannot catch, so it has to be given only annotations that it can read.

% Its bool_search cannot read a constant, and any variable may have become one by the end of flattening.
% Its int_search skips constants.
function ann: bool_search(array [int] of var bool: x, ann: select, ann: choice, ann: explore) =
  int_search([bool2int(b) | b in x where not is_fixed(b)], select, choice, explore);

% These hints it cannot take at all.
function ann: restart_geometric(float: base, int: scale) = seq_search([]);
function ann: relax_and_reconstruct(array [int] of var int: x, int: p) = seq_search([]);

% It aborts on these two choices of a value. Any that it has never heard of leaves the choice to it.
indomain_middle = indomain_split;
indomain_random = indomain_split_random;
