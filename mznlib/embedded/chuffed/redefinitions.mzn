% Appended to the library of the embedded Chuffed.
%
% Chuffed deals with a search annotation that it cannot read by throwing an exception and catching it again. Its
% WebAssembly build cannot catch, so it has to be given only annotations that it can read.

% Its bool_search cannot read a constant, and any variable may have become one by the end of flattening.
% Its int_search skips constants.
function ann: bool_search(array [int] of var bool: x, ann: select, ann: choice, ann: explore) =
  int_search([bool2int(b) | b in x where not is_fixed(b)], select, choice, explore);

% These hints it cannot take at all.
function ann: restart_geometric(float: base, int: scale) = seq_search([]);
function ann: relax_and_reconstruct(array [int] of var int: x, int: p) = seq_search([]);
