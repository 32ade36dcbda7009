% Maximum profit subpath: collect the most gold between two houses on one tank of fuel.
%
% Mario drives from his house to Luigi's and enters no house twice. A closing leg from Luigi's house
% back to Mario's turns the route into a cycle. It burns fuel like any other, so data usually makes it free.

include "subcircuit.mzn";

int: nbHouses;
set of int: House = 1..nbHouses;

House: MarioHouse;
House: LuigiHouse;
int: fuelMax;
int: goldTotalAmount;                       % no route may collect more
array[House, House] of int: conso;          % fuel burnt from one house to another
array[House] of int: goldInHouse;

% A house off the route is its own next stop.
array[House] of var House: next_stop;

array[House] of var bool: visited = [next_stop[h] != h | h in House];
array[House] of var int: burnt = [row(conso, h)[next_stop[h]] | h in House];
var 0..goldTotalAmount: gold = sum(h in House)(goldInHouse[h] * visited[h]);

constraint next_stop[LuigiHouse] = MarioHouse;
constraint subcircuit(next_stop);
constraint sum(burnt) <= fuelMax;

solve
  :: seq_search([
    int_search([visited[h] | h in reverse(arg_sort(goldInHouse))], input_order, indomain_max),
    int_search(burnt, first_fail, indomain_min),
    int_search(next_stop, first_fail, indomain_min)
  ])
  maximize gold;
