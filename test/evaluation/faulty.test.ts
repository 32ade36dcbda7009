import { expect, test } from 'vitest';
import { evaluateCandidate, refutation } from '../../src/evaluation/index.js';
import { FALSE_OPTIMUM, refutingObjective, symptomOf } from '../../src/evaluation/symptom.js';
import { evaluate, finds, hangs, oracle, proves, refutes, request, simulatedRunner, solver } from './simulated.js';

const crashes = { end: [1, 'error'] };
const invalid = (timeline) => ({ ...timeline, check: 'invalid' });
const judged = (own, referee, more = {}) =>
  evaluate({ kind: 'faulty', minSeconds: 0, solver: solver('mine', own), oracle: oracle(referee), ...more });

test.each([
  ['both prove the same optimum', proves(1, 5), proves(1, 5), 'no-fault', []],
  ['both refute the instance', refutes(1), refutes(1), 'no-fault', []],
  ['the referee has a better solution', proves(1, 5), proves(1, 4), 'faulty', ['mine']],
  ['the referee solves what was refuted', refutes(1), proves(1, 4), 'faulty', ['mine']],
  ['the solution is invalid', invalid(proves(1, 5)), proves(1, 5), 'faulty', ['mine']],
  ["the referee's better solution is invalid", proves(1, 5), invalid(proves(1, 4)), 'oracle-fault', ['oracle']],
  ['the referee proves a worse optimum', proves(1, 5), proves(1, 6), 'oracle-fault', ['oracle']],
  ['the referee refutes what was solved', proves(1, 5), refutes(1), 'oracle-fault', ['oracle']],
  ['the referee crashes', proves(1, 5), crashes, 'oracle-fault', ['oracle']],
  ['the referee has no proof', proves(1, 5), finds(1, 5), 'oracle-undecided', []],
  ['the solver has no answer', hangs, proves(1, 5), 'too-difficult', []],
  ['the check breaks down', { ...proves(1, 5), check: 'unchecked' }, proves(1, 5), 'inconclusive', ['mine']],
  ['the solver fails before it has any FlatZinc', crashes, proves(1, 5), 'solver-error', ['mine']],
])('when %s', async (_, own, referee, status, blamed) => {
  const result = await judged(own, referee);
  expect([result.status, result.faults.map((fault) => fault.solver)]).toEqual([status, blamed]);
});

test("a program's crash counts only on data that the referee can read", async () => {
  const program = { ...solver('mine', crashes), program: { input: 'json' } };
  expect((await judged(crashes, proves(1), { solver: program })).status).toBe('faulty');
  expect((await judged(crashes, crashes, { solver: program })).status).toBe('solver-error');
});

test("an incomplete solver is stopped at the referee's optimum", async () => {
  const { status, runs } = await judged(hangs, proves(1, 5), { solver: solver('mine', finds(2, 5), false) });
  expect([status, runs.map(({ role, stop }) => [role, stop])]).toEqual([
    'no-fault',
    [
      ['oracle', 'exited'],
      ['solver', 'stopped'],
    ],
  ]);
});

test('free search varies with the seed unless the user has chosen, and a fault records it', async () => {
  const searches = async (choice) => {
    const seen = new Set();
    for (let seed = 1; seed <= 12; seed++) {
      const runner = simulatedRunner();
      const goal = { kind: 'faulty', solver: { ...solver('mine', invalid(proves(1))), choice } };
      const { faults } = await evaluateCandidate({ ...request(goal), seed }, runner);
      seen.add(faults[0].freeSearch ?? true);
    }
    return [...seen].sort();
  };
  expect(await searches({ name: 'mine' })).toEqual([false, true]);
  expect(await searches({ name: 'mine', freeSearch: false })).toEqual([false]);
});

test('a search for one symptom leaves out the checks that cannot show it', async () => {
  expect(await judged(invalid(proves(1, 5)), proves(1, 5), { symptom: FALSE_OPTIMUM })).toMatchObject({
    status: 'no-fault',
    checks: 0,
  });
});

test.each([-3, 12, 0.25, 1e21])(
  'the objective %d that refuted an optimum is read back from the reason',
  (objective) => {
    const witness = { claim: 'satisfiable', objective, solver: 'other --found 7' };
    const reason = refutation('maximize', { claim: 'optimal', objective: -9 }, witness);
    expect([symptomOf({ kind: 'wrong-answer', reason }), refutingObjective(reason)]).toEqual([
      FALSE_OPTIMUM,
      objective,
    ]);
  },
);

test('crashes have one symptom whatever their numbers and folders, but not across places, signals or words', () => {
  const symptom = (how, words) =>
    symptomOf({ kind: 'solver-error', reason: `the solver ${how}\nWARNING: old flag\n${words}` });
  const usual = symptom('was killed by SIGABRT', '/tmp/a1/sum.cpp:40: assertion failed: [1, -2] at 0x7ff3');
  expect(symptom('was killed by SIGABRT', '/tmp/b-2/sum.cpp:40: assertion failed: [7, 7, 9] at 0x10')).toBe(usual);
  expect([
    symptom('was killed by SIGABRT', '/tmp/a1/sum.cpp:41: assertion failed: [1, -2] at 0x7ff3'),
    symptom('was killed by SIGSEGV', '/tmp/a1/sum.cpp:40: assertion failed: [1, -2] at 0x7ff3'),
    symptom('was killed by SIGABRT', '/tmp/a1/sum.cpp:40: overflow: [1, -2] at 0x7ff3'),
  ]).not.toContain(usual);
});
