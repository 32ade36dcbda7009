% Places n queens so that the sum of row times column is least. The proof is long for its size, and flattening is short.
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: row;
constraint all_different(row);
constraint all_different([row[i] + i | i in 1..n]);
constraint all_different([row[i] - i | i in 1..n]);
solve minimize sum(i in 1..n)(i * row[i]);
