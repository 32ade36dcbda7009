% Put items into as few bins of one capacity as possible.
include "bin_packing.mzn";

int: items;
int: capacity;
array[1..items] of int: size;

array[1..items] of var 1..items: bin;

constraint bin_packing(capacity, bin, size);
constraint symmetry_breaking_constraint(forall(i in 1..items)(bin[i] <= i));

solve minimize max(bin);
