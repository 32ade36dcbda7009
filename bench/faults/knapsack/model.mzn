int: items;
int: capacity;
array[1..items] of int: weight;
array[1..items] of int: profit;

array[1..items] of var 0..1: take;

constraint sum(i in 1..items)(weight[i] * take[i]) <= capacity;

solve maximize sum(i in 1..items)(profit[i] * take[i]);
