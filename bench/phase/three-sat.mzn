% Satisfy clauses of three literals each.
int: variables;
int: clauses;
array[1..clauses, 1..3] of 1..variables: atom;
array[1..clauses, 1..3] of bool: positive;

array[1..variables] of var bool: truth;
constraint forall (c in 1..clauses) (
  exists (k in 1..3) (if positive[c, k] then truth[atom[c, k]] else not truth[atom[c, k]] endif)
);
solve satisfy;
