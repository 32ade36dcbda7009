predicate autoig_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, bool: strict
);

% CP-SAT's intervals cannot have a negative size, which MiniZinc's boxes can.
predicate autoig_boxes(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, bool: strict
) =
  if forall(size in array1d(dx) ++ array1d(dy))(has_bounds(size) /\ lb(size) >= 0) then
    autoig_diffn(x, y, dx, dy, strict)
  else
    forall(a, b in index_set(x) where a < b)(
      (not strict /\ exists(size in [dx[a], dy[a], dx[b], dy[b]])(size = 0)) \/
      exists(p, q in [a, b] where p != q)(x[p] + dx[p] <= x[q] \/ y[p] + dy[p] <= y[q])
    )
  endif;
