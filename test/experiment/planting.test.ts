import { expect, test } from 'vitest';
import { PlantingPolicy } from '../../src/experiment/run/planting.js';

const KINDS = {
  s: { instanceType: 'sat', cpuSeconds: 1 },
  // One is refuted at once, and the other only after a long search.
  u: { instanceType: 'unsat', cpuSeconds: 0.1 },
  x: { instanceType: 'unsat', cpuSeconds: 20 },
  '?': { cpuSeconds: 30 },
  // These were asked to have a solution, which took four seconds. One was found, or none was.
  S: { instanceType: 'sat', hasKnownSolution: true, generatorSeconds: 4 },
  U: { instanceType: 'unsat', hasKnownSolution: false, generatorSeconds: 4 },
};

test.each([
  ['too few are decided', 'xxxxx??????', false],
  ['most are satisfiable', 'sssx'.repeat(20), false],
  ['many are unsatisfiable but drawing again is cheap', 'ususus', false],
  ['cheap refutations have added up', 'us'.repeat(60), true],
  ['unsatisfiable ones take long', 'xsxsxs', true],
  ['none is satisfiable', 'uuuuuu', true],
  ['asking is the only way to a solution', `uuuuuu${'SSSu'.repeat(20)}`, true],
  ['it has asked three times in a row', 'uuuuuuSSS', false],
  ['asking saves more than it costs', 'xsxsxsSSSsSS', true],
  ['asking costs more than it saves', `${'us'.repeat(60)}S`, false],
  ['asking finds no solution', 'uuuuuuU', false],
  ['as much time has been wasted again', `uuuuuuU${'u'.repeat(40)}`, true],
])('when %s (%s), a run asks for solutions: %s', (_, letters, asks) => {
  const journal = [...letters].map((letter) => KINDS[letter]);
  const running = new PlantingPolicy();
  for (const at of journal.keys()) running.isAsking(journal.slice(0, at));
  expect([running.isAsking(journal), new PlantingPolicy().isAsking(journal)]).toEqual([asks, asks]);
});
