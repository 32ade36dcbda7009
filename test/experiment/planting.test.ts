import { expect, test } from 'vitest';
import { PlantingPolicy } from '../../src/experiment/run/planting.js';

const KINDS = {
  s: { instanceType: 'sat' },
  u: { instanceType: 'unsat' },
  '?': {},
  // These were asked to have a solution: one was found, or none was and the candidate is unsatisfiable or undecided.
  S: { instanceType: 'sat', hasKnownSolution: true },
  U: { instanceType: 'unsat', hasKnownSolution: false },
  '!': { hasKnownSolution: false },
};

test.each([
  ['too few are decided', 'uuuuu??????', false],
  ['most are satisfiable', 'sssu'.repeat(20), false],
  ['many are unsatisfiable', 'ususus', true],
  ['the latest are unsatisfiable', `${'s'.repeat(50)}uuuuu`, true],
  ['asking helps', `uuuuuu${'SSU'.repeat(20)}`, true],
  ['asking leaves as many unsatisfiable', `ususus${'SU'.repeat(6)}`, false],
  ['asking finds no solution', `uuuuuu${'!'.repeat(12)}`, false],
  ['asking did not help before', `uuuuuu${'U'.repeat(12)}${'u'.repeat(20)}`, false],
])('when %s (%s), a run asks for solutions: %s', (_, letters, asks) => {
  const journal = [...letters].map((letter) => KINDS[letter]);
  const running = new PlantingPolicy();
  for (const at of journal.keys()) running.isAsking(journal.slice(0, at));
  expect([running.isAsking(journal), new PlantingPolicy().isAsking(journal)]).toEqual([asks, asks]);
});
