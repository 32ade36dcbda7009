// Relations on a part of a line, along the edges of a graph, and with half of a size. Each case has its own predicate.
import { expect, test } from 'vitest';
import { analyse } from '../../src/samples/analysis.js';
import { printerOf } from '../../src/samples/terms/print.js';
import { verdictsOn } from './referee.js';
import { dice, range, studied, sum } from './support.js';

const rolls = (count, roll, min, max) => range(count).map(() => roll(min, max));
const SPLIT = 'int: n; int: m; array[1..m, 1..n + 1] of int: a; solve satisfy;';
const TREE = 'int: n; array[1..n] of set of 1..n: below; array[1..n] of int: rank; solve satisfy;';

/** A tree whose nodes are in no order of depth, with ranks that rise from its root. */
function tree(n, roll) {
  const [parents, rank] = [[0], [roll(10, 20)]];
  for (const node of range(n - 1)) {
    parents.push(roll(1, node));
    rank.push(rank[parents[node] - 1] + roll(1, 60));
  }
  return { parents, rank };
}
const childrenOf = (parents) =>
  parents.map((_, at) => new Set(range(parents.length).filter((node) => parents[node - 1] === at + 1)));

const CASES = [
  {
    what: 'the last column stays a third of the others, which keep their range',
    model: SPLIT,
    sample(n, roll, m = roll(3, 6)) {
      const rows = range(m).map(() => rolls(n, roll, 20, 99));
      return { n, m, a: rows.map((row) => [...row, Math.ceil(sum(row) / 3)]) };
    },
    says: 'the last column of a = the sum of its other columns / 3, rounded up',
    holds: ({ a }) =>
      a.every((row) => row.at(-1) === Math.ceil(sum(row.slice(0, -1)) / 3) && Math.max(...row.slice(0, -1)) <= 99),
  },
  {
    what: 'ranks go on rising from each node to its set of children',
    model: TREE,
    sample(n, roll, { parents, rank } = tree(n, roll)) {
      return { n, below: childrenOf(parents), rank };
    },
    says: 'rank + 1 <= the least rank in below',
    holds: ({ below, rank }) => below.every((set, at) => [...set].every((child) => rank[at] < rank[child - 1])),
  },
  {
    what: 'ranks go on rising from each parent, when the root has none',
    model:
      'int: n; array[1..n] of int: up; array[1..n] of int: rank; int: top = max(i in 2..n)(rank[up[i]]); solve satisfy;',
    sample(n, roll, { parents, rank } = tree(n, roll)) {
      return { n, up: parents, rank };
    },
    says: 'rank at up + 1 <= rank',
    holds: ({ up, rank }) => up.every((parent, at) => parent === 0 || rank[parent - 1] < rank[at]),
  },
  {
    what: 'counts that fill at most half of their line go on doing so',
    model: `int: n; array[1..n] of int: lit; array[1..n, 1..n] of var 0..1: on;
      constraint forall(i in 1..n)(sum(j in 1..n)(on[i, j]) = lit[i]); solve satisfy;`,
    sample: (n, roll) => ({ n, lit: rolls(n, roll, 1, Math.floor(0.45 * n)) }),
    says: 'lit <= n / 2, rounded up',
    holds: ({ n, lit }) => lit.every((count) => count <= Math.ceil(n / 2)),
  },
];

test.each(CASES)('$what', async ({ model, sample, says, holds }) => {
  const { problem, analysis, data } = await studied(
    model,
    [12, 17, 31, 44].map((n) => sample(n, dice(n))),
  );
  expect(analysis.rules.map(({ text }) => text)).toContain(says);
  for (const seed of range(24)) {
    const instance = data({ n: 6 + ((seed * 13) % 50) }, { seed });
    expect(holds(instance), JSON.stringify(instance)).toBe(true);
  }

  // MiniZinc agrees with the rule's own test about the printed constraint.
  const rule = analysis.rules.find(({ text }) => text === says);
  const [original] = analysis.samples;
  const broken = original.copy();
  const amounts = rule.fields.find(({ axes, target }) => axes.length > 0 && !target);
  broken.set(amounts, original.numbers(amounts).with(0, 900));
  const printed = [printerOf(analysis).print(rule.term)];
  expect([rule.holds(original), ...(await verdictsOn(problem, analysis, printed, original))]).toEqual([true, true]);
  expect([rule.holds(broken), ...(await verdictsOn(problem, analysis, printed, broken))]).toEqual([false, false]);
});

test('independent values on a tree, or in a last column, give no rule', async () => {
  const noise = (roll, n = roll(8, 30), m = roll(3, 6)) => ({
    ...{ n, m, a: range(m).map(() => rolls(n + 1, roll, 20, 99)) },
    ...{ below: childrenOf(tree(n, roll).parents), rank: rolls(n, roll, 40, 400) },
  });
  const { corpus } = await studied(
    TREE.replace('int: n;', SPLIT.replace('solve satisfy;', '')),
    range(24).map((seed) => noise(dice(seed))),
  );
  const found = range(12, 0).flatMap((trial) => {
    const samples = corpus.samples.slice(2 * trial, 2 * trial + 1 + (trial % 2));
    const isOnAmounts = ({ fields }) => fields.some(({ name }) => name === 'a' || name === 'rank');
    return analyse({ ...corpus, samples }).rules.filter((rule) => !rule.minor && isOnAmounts(rule));
  });
  expect(found.map(({ text }) => text)).toEqual([]);
});

test('amounts are taken to differ only when chance is an unlikely cause', async () => {
  // These are drawn from 29 values. Two lists of ten such values have no repeat in about one try of thirty.
  const kg = (n, first) => range(n, 0).map((at) => first + ((at * 11) % 29));
  const rulesFrom = async (...sizes) => {
    const samples = sizes.map((n, at) => ({ n, kg: kg(n, 40 + at) }));
    const { analysis } = await studied('int: n; array[1..n] of int: kg; solve satisfy;', samples);
    return analysis.rules.map(({ text }) => text);
  };
  expect(await rulesFrom(10, 11)).not.toContain('kg has no value twice');
  expect(await rulesFrom(16, 18)).toContain('kg has no value twice');
});

test('a constant diagonal does not make a rule of the least value in each line', async () => {
  const sample = (n, roll = dice(n)) => ({
    ...{ n, party: 2 },
    far: range(n).map((i) => range(n).map((j) => (i === j ? 1 : roll(5, 90)))),
  });
  const model = 'int: n; int: party; array[1..n, 1..n] of int: far; solve satisfy;';
  const { summary } = await studied(model, [sample(20), sample(25), sample(30)]);
  expect(summary).toContain('far has 1 on its diagonal');
  expect(summary).not.toContain('the least of');
});
