// Solves the knapsack by depth-first search. It has one bug on purpose, for `autoig fuzz` to find.
import { readFileSync } from 'node:fs';

const { items, profit, weight, capacity } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
let best = { take: [], total: -1 };

function search(take, total, room) {
  const item = take.length;
  if (item === items) {
    if (total > best.total) best = { take, total };
    return;
  }
  const roomAfter = room.map((left, limit) => left - weight[limit][item]);
  // The bug: this should be `>= 0`, so an item that fits exactly is left out.
  if (roomAfter.every((left) => left > 0)) search([...take, true], total + profit[item], roomAfter);
  search([...take, false], total, room);
}

search([], 0, capacity);
console.log(`take = [${best.take}];\noptimum ${best.total}`);
