% Discrete lot sizing: meet every order on one machine at the least cost of stock and changeovers.
%
% The machine makes at most one unit in a period. A unit made before it is due waits in stock.
% Switching the machine to another item costs money, and it keeps its setup while idle.
% Orders for one item are interchangeable, so the model plans items and never tells orders apart.

int: nb_periods;
int: nb_item_types;
int: nb_orders;
int: inventory_cost;                        % for one unit and one period

set of int: Period = 1..nb_periods;
set of int: Item = 1..nb_item_types;
set of int: Orders0 = 0..nb_orders;         % data files use this name; order 0 stands for no order
int: nothing = 0;
set of int: Setup = nothing..nb_item_types;

array[1..nb_orders] of Period: due_period;
array[Orders0] of Setup: item_type;
array[Item] of int: nb_of_orders;
array[Orders0, Orders0] of int: change_cost;

% Any one order of an item shows what changing to and from that item costs.
array[Setup] of Orders0: sample = array1d(Setup, [max([0] ++ [o | o in Orders0 where item_type[o] = i]) | i in Setup]);
array[Setup, Setup] of int: switch_cost = array2d(Setup, Setup, [change_cost[sample[i], sample[j]] | i, j in Setup]);

constraint assert(
  forall(a, b in Orders0)(change_cost[a, b] = switch_cost[item_type[a], item_type[b]]),
  "change_cost must be the same for all orders of one item type"
);
constraint assert(
  forall(i in Item)(nb_of_orders[i] = count(o in Orders0)(item_type[o] = i)),
  "nb_of_orders must agree with item_type"
);

array[Period] of var Setup: made;
array[Period] of var Setup: setup;
array[Item, 0..nb_periods] of var 0..max(nb_of_orders): stock;    % at the end of a period

constraint setup[1] = made[1];
constraint forall(p in 2..nb_periods)(
  (made[p] = nothing -> setup[p] = setup[p - 1]) /\ forall(i in Item)(made[p] = i -> setup[p] = i)
);

constraint forall(i in Item)(
  let { array[int] of Period: deadlines = [due_period[o] | o in 1..nb_orders where item_type[o] = i] } in
  stock[i, 0] = 0 /\ stock[i, nb_periods] = 0 /\
  forall(p in Period)(stock[i, p] = stock[i, p - 1] + (made[p] = i) - count(d in deadlines)(d = p))
);

% The same balance over all items shows early when too few periods are left for the orders.
array[0..nb_periods] of var 0..nb_orders: total_stock = array1d(0..nb_periods, [sum(i in Item)(stock[i, p]) | p in 0..nb_periods]);
constraint redundant_constraint(
  forall(p in Period)(total_stock[p] = total_stock[p - 1] + (made[p] != nothing) - count(d in due_period)(d = p))
);

solve
  :: int_search(reverse(made), input_order, indomain_max)
  minimize inventory_cost * sum(total_stock) + sum(p in 2..nb_periods)(switch_cost[setup[p - 1], setup[p]]);
