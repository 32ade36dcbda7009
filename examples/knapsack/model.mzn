% A knapsack with several limits: take the most profitable items that fit all of them.
int: items;
int: limits;
array[1..items] of 0..100: profit;
array[1..limits, 1..items] of 0..100: weight;
array[1..limits] of 0..10000: capacity;

array[1..items] of var bool: take;
constraint forall(l in 1..limits)(sum(i in 1..items)(weight[l, i] * take[i]) <= capacity[l]);
solve maximize sum(i in 1..items)(profit[i] * take[i]);
