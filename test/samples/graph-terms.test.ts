// The traits of graphs that need a numbering, and what happens to a graph when the user drops one of its rules.
import { expect, test } from 'vitest';
import { analyseStructure } from '../../src/samples/analysis.js';
import { isTrue } from '../../src/samples/terms/evaluate.js';
import { operation } from '../../src/samples/terms/term.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { vary } from '../../src/samples/variation/vary.js';
import { seededRandom } from '../../src/support/random.js';
import { dice, isAcyclic, isConnected, range, studied } from './support.js';

const MODEL = 'int: n; array[1..n] of int: cost; array[1..n] of set of 1..n: next;';
const TREE = {
  n: 9,
  cost: [310, 850, 120, 640, 905, 270, 480, 730, 560],
  next: [[2, 3], [4], [5, 6], [7], [], [8, 9], [], [], []].map((set) => new Set(set)),
};
const arcsOf = (sets) => sets.flatMap((set, at) => set.map((to) => [at + 1, to])).filter(([from, to]) => from !== to);

/** A term with given numbers in place of its numbering. Counters are known by their identity, so they are not copied. */
function numbered(term, numbers) {
  if (term?.kind === 'level')
    return operation('+', ...numbers.map((own, at) => operation('*', own, operation('=', term.at, at + 1))));
  if (term?.kind === 'operation') return { ...term, operands: term.operands.map((part) => numbered(part, numbers)) };
  return term?.kind === 'fold'
    ? { ...term, body: numbered(term.body, numbers), where: numbered(term.where, numbers) }
    : term;
}

test('some numbering makes a term true exactly when the graph has the trait', async () => {
  const { analysis } = await studied(MODEL, [TREE]);
  const [n, next] = ['n', 'next'].map((name) => analysis.fields.find((field) => field.name === name));
  const numberings = range(4 ** 4, 0).map((code) => range(4, 0).map((place) => 1 + ((code >> (2 * place)) & 3)));
  const isForest = (arcs) => {
    let left = [...new Map(arcs.map((arc) => [String(arc.toSorted()), arc])).values()];
    for (const _ of range(4))
      left = left.filter((arc, _, all) =>
        arc.every((end) => all.some((other) => other !== arc && other.includes(end))),
      );
    return left.length === 0;
  };
  const referees = {
    'next has no cycle': (arcs) => isAcyclic(4, arcs),
    'next is connected': (arcs) => isConnected(4, arcs),
    'next has no cycle even when directions are ignored': isForest,
  };
  for (const [text, referee] of Object.entries(referees)) {
    const { term, holds } = analysis.rules.find((rule) => rule.text === text);
    const verdicts = range(12).map((seed) => {
      const [instance, roll] = [analysis.samples[0].copy(), dice(seed)];
      const sets = range(4).map(() => range(4).filter(() => roll(1, 3) === 1));
      instance.set(n, [4]);
      instance.set(next, sets);
      const wanted = referee(arcsOf(sets));
      expect(holds(instance), text).toBe(wanted);
      expect(
        numberings.some((numbers) => isTrue(numbered(term.body, numbers), instance)),
        text,
      ).toBe(wanted);
      return wanted;
    });
    expect(new Set(verdicts).size).toBe(2);
  }
});

test('a dropped trait is not kept up by the repair of the others', async () => {
  const { analysis } = await studied(MODEL, [TREE]);
  const [n, next] = ['n', 'next'].map((name) => analysis.fields.find((field) => field.name === name));
  const keyOf = ({ term }) => JSON.stringify(term);
  const without = (dropped) => {
    const keys = analysis.rules.filter(({ text }) => text === dropped).map(keyOf);
    return analyseStructure(analysis, { keeps: (rule) => !keys.includes(keyOf(rule)) });
  };
  /** The tree with one leaf cut off, after the repair that removes loops. */
  const repaired = (dropped) => {
    const instance = analysis.samples[0].copy();
    instance.set(next, instance.sets(next).with(3, [4]));
    without(dropped)
      .rules.find(({ text }) => text === 'next has no loops')
      .mend(instance, seededRandom(1));
    return arcsOf(instance.sets(next));
  };
  expect(isConnected(9, repaired(''))).toBe(true);
  expect(isConnected(9, repaired('next is connected'))).toBe(false);
  const variations = (dropped) => {
    const own = without(dropped);
    const variation = {
      sample: own.samples[0],
      asked: new Map([[n, 20]]),
      firm: new Set([n]),
      change: 0.6,
      tightness: 1,
    };
    return range(20).map((seed) => arcsOf(vary(freedomOf(own), variation, seededRandom(seed)).sets(next)));
  };
  const pointsForwards = (arcs) => arcs.every(([from, to]) => from < to);
  const isWhole = (arcs) => isConnected(20, arcs);
  expect(variations('').every((arcs) => pointsForwards(arcs) && isWhole(arcs))).toBe(true);
  const turned = variations('next points forwards');
  expect(turned.every(pointsForwards)).toBe(false);
  expect(turned.every((arcs) => isAcyclic(20, arcs) && isWhole(arcs))).toBe(true);
});
