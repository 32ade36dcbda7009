// A knapsack problem in Essence, whose reading needs no MiniZinc, and its answers by brute force.
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openGenerator } from '../../src/generation/index.js';
import { describeEssenceProblem } from '../../src/targets/essence/index.js';
import { LIMITS } from '../generation/support.js';
import { scratch } from '../support/scratch.js';

const sample = (weight: number[], profit: number[]) => `letting items be ${weight.length}
letting capacity be ${weight.reduce((a, b) => a + b) >> 1}
letting weight be [${weight}]
letting profit be [${profit}]
`;

export const KNAPSACK = {
  'knapsack.essence': `given items : int(0..40)
given capacity : int(0..5000)
given weight, profit : matrix indexed by [int(1..items)] of int(0..500)
where capacity != 7
find take : matrix indexed by [int(1..items)] of int(0..1)
such that (sum i : int(1..items) . weight[i] * take[i]) <= capacity
maximising sum i : int(1..items) . profit[i] * take[i]
`,
  'data/a.param': sample([31, 12, 47, 25, 18, 40, 22, 36], [55, 71, 23, 64, 38, 90, 17, 42]),
  'data/b.param': sample([14, 52, 33, 27, 45, 19, 38, 21, 58, 29], [61, 35, 82, 26, 49, 73, 15, 94, 58, 31]),
};

export function knapsackOf(text: string) {
  const numbers = (name) =>
    (new RegExp(`letting ${name} be \\[?([^;\\n\\]]*)`).exec(text)[1].match(/-?\d+/g) ?? []).map(Number);
  return {
    items: numbers('items')[0],
    capacity: numbers('capacity')[0],
    weight: numbers('weight'),
    profit: numbers('profit'),
  };
}

export function optimumOf({ items, capacity, weight, profit }): number {
  const best = (item, room) =>
    item === items
      ? 0
      : Math.max(best(item + 1, room), weight[item] <= room ? profit[item] + best(item + 1, room - weight[item]) : 0);
  return best(0, capacity);
}

/** A source of knapsacks: from the samples, unless `files` has a generator. */
export async function knapsackSource(files = {}, options = {}) {
  const folder = scratch({ ...KNAPSACK, ...files });
  const problem = describeEssenceProblem(join(folder, 'knapsack.essence'));
  const rules = 'rules.essence' in files ? join(folder, 'rules.essence') : undefined;
  const from =
    'generator.essence' in files
      ? { path: join(folder, 'generator.essence') }
      : { path: problem.path, samples: { from: [join(folder, 'data')], rules, probes: false, isLoose: true } };
  const source = await openGenerator({ ...from, problem, format: 'param', limits: LIMITS, ...options });
  onTestFinished(() => source.close());
  return source;
}

export const GENERATOR = {
  'generator.essence': `given items : int(2..30)
find weight, profit : matrix indexed by [int(1..items)] of int(0..60)
find capacity : int(10..500)
such that forAll i : int(1..items) . weight[i] <= profit[i]
`,
};
