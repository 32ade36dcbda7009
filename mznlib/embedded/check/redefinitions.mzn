% The library for checking solutions: the primitives of the embedded Chuffed, and none of its global constraints.
include "/usr/share/minizinc/chuffed_internal/redefinitions.mzn";
