// What a worker rehearses, with a solver that only says how far it came.
import { basename } from 'node:path';
import { expect, test, vi } from 'vitest';
import { solveEmbedded } from '../../src/targets/worker/embedded.js';
import { warmUp } from '../../src/targets/worker/warm-up.js';

vi.mock('../../src/targets/worker/embedded.js', () => ({ solveEmbedded: vi.fn() }));

let routes = 0;

/** Returns the function that warms one worker up for a problem, and gives the names of those rehearsed. */
function worker() {
  const route = { kind: 'embedded', id: `solver ${++routes}`, ownFlags: [] };
  return async (name: string) => {
    const rehearsed = [];
    solveEmbedded.mockImplementation(async ({ problem }, _, report) => {
      rehearsed.push(basename(problem.path, '.mzn'));
      if (problem.path === 'huge') return { stop: 'time-limit', seconds: 2.5 };
      report({ kind: 'flattened', seconds: 0.9 });
      if (problem.path !== 'trivial') return { stop: 'exited', seconds: 1.2 };
      report({ kind: 'claim', claim: 'optimal' });
      return { stop: 'exited', seconds: 0.9 };
    });
    await warmUp({ problem: { path: name }, limits: {} }, route);
    return rehearsed.join(' ');
  };
}

test('a new worker, as in a Slurm job, has searched before its first run, and rehearses each later problem once', async () => {
  const warm = worker();
  expect([await warm('hard'), await warm('hard'), await warm('other'), await warm('other')]).toEqual([
    'hard hard hard',
    '',
    'other',
    '',
  ]);
});

test('when flattening outlasts the rehearsal, a model of our own warms the search', async () => {
  const warm = worker();
  expect([await warm('huge'), await warm('huge')]).toEqual(['huge warm-up warm-up warm-up', '']);
});

test('so it does once many instances have been too easy to', async () => {
  const warm = worker();
  const rounds = [];
  while (rounds.length < 5) rounds.push(await warm('trivial'));
  expect(rounds).toEqual(['trivial trivial', 'trivial', 'trivial', 'trivial warm-up warm-up warm-up', '']);
});
