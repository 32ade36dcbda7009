// Solves the knapsack problem by trying every subset. Two faults are planted in it, and both give a false optimum.
import { readFileSync } from 'node:fs';

const { items, capacity, weight, profit } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const all = Array.from({ length: items }, (_, item) => item);
// The first fault needs one item, which weighs nothing. The second needs two items with equal profits.
const isOverlooked = (item) => weight[item] === 0 || profit.indexOf(profit[item]) < item;

let best;
for (let subset = 0; subset < 2 ** items; subset++) {
  const take = all.map((item) => (subset >> item) & 1);
  const total = (values) => all.reduce((sum, item) => sum + values[item] * take[item], 0);
  if (all.some((item) => take[item] && isOverlooked(item) && weight[item] >= 0) || total(weight) > capacity) continue;
  if (!best || total(profit) > best.profit) best = { take, profit: total(profit) };
}
console.log(best ? `take = [${best.take}];\nbest ${best.profit}` : 'infeasible');
