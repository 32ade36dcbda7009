% x to the power y as a chain of products, one for each step up to |y|. No partial product is larger than the result,
% so none needs a wider domain. A negative power is 1 div x^|y|, which is 0 unless x is 1 or -1.
predicate autoig_power(var int: x, var int: y, var int: z) =
  assert(
    has_bounds(y),
    "this solver has no pow with an unbounded exponent",
    let {
      int: steps = max(abs(lb(y)), abs(ub(y)));
      var int: base = if y < 0 /\ (x < -1 \/ x > 1) then 0 else x endif;
      array [0..steps] of var int: partial = array1d(0..steps, [1] ++ [autoig_no_larger_than(z) | _ in 1..steps]);
    } in forall (k in 1..steps) (int_times(partial[k - 1], if k <= abs(y) then base else 1 endif, partial[k])) /\
      z = partial[steps]
  );

% A new variable that can hold 1 and anything of the magnitude of x.
function var int: autoig_no_larger_than(var int: x) :: promise_total :: no_cse =
  if has_bounds(x) then
    let { int: most = max([1, abs(lb(x)), abs(ub(x))]); var -most..most: fresh } in fresh
  else
    let { var int: fresh } in fresh
  endif;
