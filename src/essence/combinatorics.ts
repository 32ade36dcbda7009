import type { Range } from '../solver/model.js';
import { type Budget, COST } from './budget.js';

/** Multiplies counts that may be infinite, where an empty factor wins. */
export function product(counts: readonly number[]): number {
  return counts.includes(0) ? 0 : counts.reduce((a, b) => a * b, 1);
}

/** The ways to choose between `min` and `max` of `count` things, where each chosen thing has `weight` forms. */
export function countChoices(count: number, [min, max]: Range, weight = 1): number {
  let total = 0;
  let ways = 1;
  for (let size = 0; size <= Math.min(max, count) && ways > 0; size++) {
    if (ways === Infinity) return ways;
    if (size >= min) total += ways;
    ways = Math.ceil(product([ways, count - size, weight]) / (size + 1));
  }
  return total;
}

/** Every way to take one item from each list, in lexicographic order. */
export function cartesian<Item>(lists: readonly (readonly Item[])[], budget: Budget): Item[][] {
  const count = product(lists.map(({ length }) => length));
  budget.spend(count * (COST.item + 2 * lists.length));
  return Array.from({ length: count }, (_, number) => {
    const row = Array<Item>(lists.length);
    for (let at = lists.length - 1, rest = number; at >= 0; at--) {
      row[at] = lists[at][rest % lists[at].length];
      rest = Math.floor(rest / lists[at].length);
    }
    return row;
  });
}

/** The sublists whose length is in a range: the shorter first, and those of one length in lexicographic order. */
export function subsets<Item>(items: readonly Item[], [min, max]: Range, budget: Budget): Item[][] {
  const found: Item[][] = [];
  for (let size = min; size <= Math.min(max, items.length); size++) {
    const smaller = Math.min(size, items.length - size);
    budget.spend(countChoices(items.length, [smaller, smaller]) * (2 * COST.item + 2 * size));
  }
  for (let size = min; size <= Math.min(max, items.length); size++) {
    const chosen = Array.from({ length: size }, (_, at) => at);
    for (;;) {
      found.push(chosen.map((at) => items[at]));
      const movable = chosen.findLastIndex((position, at) => position < items.length - size + at);
      if (movable < 0) break;
      chosen[movable]++;
      for (let at = movable + 1; at < size; at++) chosen[at] = chosen[at - 1] + 1;
    }
  }
  return found;
}

/** Builds lists one item at a time: `options` says what may follow a prefix. */
export function grow<Item>(
  length: number,
  options: (prefix: readonly Item[]) => readonly Item[],
  budget: Budget,
): Item[][] {
  let lists: Item[][] = [[]];
  for (let at = 0; at < length && lists.length > 0; at++) {
    lists = lists.flatMap((prefix) => {
      const next = options(prefix);
      budget.spend((1 + next.length) * (COST.item + 2 * at));
      return next.map((item) => [...prefix, item]);
    });
  }
  return lists;
}
