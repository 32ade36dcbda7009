import { expect, test } from 'vitest';
import { goalForPurpose } from '../../src/evaluation/goals/compared.js';
import { evaluateCandidate } from '../../src/evaluation/index.js';
import { evaluate, finds, hangs, proves, refutes, request, simulatedRunner, solver } from '../evaluation/simulated.js';

const goal = (first, second, complete = true) => ({
  kind: 'compared',
  first: solver('old', first),
  second: solver('new', second, complete),
  runsPerInstance: 2,
});
const crashes = { end: [1, 'error'] };
const timing = (seconds, censored = false) => ({ seconds, censored });

test('both sides get the same seeds, in alternating order, and either may lead', async () => {
  const orders = new Set();
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const { runs, status } = await evaluate(goal(proves(20), proves(30)), 'minimize', { seed });
    expect([status, runs[0].seed, runs[2].seed]).toEqual(['compared', runs[1].seed, runs[3].seed]);
    expect(runs[0].seed).not.toBe(runs[2].seed);
    orders.add(runs.map(({ role }) => role).join(' '));
  }
  expect([...orders].sort()).toEqual(['first second second first', 'second first first second']);
});

test.each([
  ['both are quick', proves(2), proves(9), 'too-easy-sat', [timing(2), timing(9)]],
  ['one is slow enough', proves(2), proves(30), 'compared', [timing(2), timing(30)]],
  ['one is cut off', refutes(20), hangs, 'compared', [timing(20), timing(1000, true)]],
  ['neither proves, and one is ahead', finds(50, 4), finds(9, 7), 'too-difficult', [timing(50), timing(1000, true)]],
  ['neither proves, and they are level', finds(50, 4), finds(9, 4), 'too-difficult', [timing(50), timing(9)]],
  ['neither gets anywhere', hangs, hangs, 'too-difficult', undefined],
])('when %s, the verdict is the same whichever side that is', async (_, one, other, status, times) => {
  const [forwards, backwards] = [await evaluate(goal(one, other)), await evaluate(goal(other, one))];
  expect([forwards.status, backwards.status, forwards.difficulty]).toEqual([status, status, backwards.difficulty]);
  const [own, mirrored] = [forwards.timings?.[0], backwards.timings?.[0]];
  expect([own && [own.first, own.second], mirrored && [mirrored.second, mirrored.first]]).toEqual([times, times]);
  expect(forwards.runs).toHaveLength(status === 'compared' ? 4 : 2);
});

test('an incomplete solver is compared by the time to the best objective, and not to a proof', async () => {
  const { timings, status } = await evaluate(goal(proves(80, 5), finds(20, 5), false));
  expect([status, timings[0]]).toEqual(['compared', { first: timing(40), second: timing(20), byObjective: true }]);
});

test.each([
  ['different optima', proves(2, 5), proves(2, 4), 'disagreement'],
  ['a solution against a refutation', refutes(2), proves(2), 'disagreement'],
  ['one crash', proves(2), crashes, 'disagreement'],
  ['one invalid solution of an easy instance', proves(2), { ...proves(2), check: 'invalid' }, 'disagreement'],
  ['two crashes', crashes, crashes, 'solver-error'],
  ['two invalid solutions', { ...proves(2), check: 'invalid' }, { ...proves(2), check: 'invalid' }, 'wrong-answer'],
])('%s give the same status in either order', async (_, one, other, status) => {
  for (const pair of [
    goal(one, other),
    goal(other, one),
    goalForPurpose({ ...goal(one, other), maxSeconds: 9 }, 'climb'),
  ])
    expect((await evaluate(pair)).status).toBe(status);
});

test('each of two models is solved and checked by itself, and data that one refuses is no disagreement', async () => {
  const asked = request(goal(proves(2), proves(2)));
  const against = { ...asked.problem, path: '/other.mzn' };
  const [runner, seen] = [simulatedRunner(), []];
  const watching = (name) => (call) => {
    seen.push(`${name} ${call.solver.label} ${call.problem.path}`);
    return runner[name](call);
  };
  await evaluateCandidate({ ...asked, against }, { solve: watching('solve'), check: watching('check') });
  expect(seen.sort()).toEqual([
    'check new /other.mzn',
    'check old /model.mzn',
    'solve new /other.mzn',
    'solve old /model.mzn',
  ]);
  expect((await evaluate(goal(proves(2), crashes), 'minimize', { against })).status).toBe('solver-error');
});
