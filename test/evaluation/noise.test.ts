import { describe, expect, test } from 'vitest';
import { evaluateCandidate, Noise } from '../../src/evaluation/index.js';
import { seededRandom } from '../../src/support/random.js';
import { finds, hangs, oracle, proves, refutes, request, simulatedRunner, solver } from './simulated.js';

// The band is 10 to 1000 s. With this noise, margins under 22% are in doubt, and those under 7% too small.
const judge = (goal, noise = 0.1, runner = simulatedRunner()) => evaluateCandidate({ ...request(goal), noise }, runner);
const graded = (timelines, more = {}) => judge({ kind: 'graded', solver: solver('s', timelines), ...more });
const compared = (favoured, base) =>
  judge({ kind: 'discriminating', favoured: solver('f', favoured), base: solver('b', base) });
const summary = ({ status, runs }) => [status, runs.length];

describe('a graded instance', () => {
  test.each([
    ['far from both limits is timed once', [100], 'graded', 1],
    ['just outside the band is not timed again', [9.9], 'too-easy-unsat', 1],
    ['too near a limit to be kept is not timed again', [10.3], 'inconclusive', 1],
    ['near the start is kept when a second timing agrees', [11.5, 11], 'graded', 2],
    ['near the start is dropped when it does not', [11.5, 9], 'inconclusive', 2],
    ['near the start is dropped when the second is at the very edge', [11.5, 10.1], 'inconclusive', 2],
    ['near the limit is dropped when the second times out', [900, 1100], 'inconclusive', 2],
  ])('%s', async (_, times, status, runs) => {
    expect(summary(await graded(times.map(refutes)))).toEqual([status, runs]);
  });

  test('is repeated with the same seed, and without running the oracle again', async () => {
    const { runs } = await graded([], { solver: solver('s', finds(11.5, 5), false), oracle: oracle(proves(50)) });
    expect(runs.map(({ role, seed, repeat }) => [role, seed, repeat])).toEqual([
      ['oracle', 7, undefined],
      ['solver', 7, undefined],
      ['solver', 7, true],
    ]);
  });

  test('whose repeat contradicts it is a wrong answer', async () => {
    expect((await graded([refutes(11.5), proves(11.5)])).status).toBe('wrong-answer');
  });

  test('has no lower limit to be near when the band starts at 0', async () => {
    expect(summary(await graded(refutes(0.001), { minSeconds: 0 }))).toEqual(['graded', 1]);
  });
});

test.each([
  ['a clear win', [proves(20)], [proves(100)], 'discriminating', 2],
  ['a win over a solver that was cut off', [proves(0.1)], [hangs], 'discriminating', 2],
  ['a narrow win that repeats', [proves(100)], [proves(120)], 'discriminating', 4],
  ['a narrow win that does not', [proves(100), proves(125)], [proves(120)], 'inconclusive', 4],
  ['a base solver that is barely slow enough, once', [proves(1)], [proves(11.5), proves(9)], 'inconclusive', 4],
  ['a better solution that came just in time, once', [finds(900, 4), hangs], [finds(1, 5)], 'inconclusive', 3],
  ['a better solution that came early', [finds(100, 4)], [finds(1, 5)], 'discriminating', 2],
])('%s', async (_, favoured, base, status, runs) => {
  expect(summary(await compared(favoured, base))).toEqual([status, runs]);
});

test('a timeout for want of a core is no win and no verdict on the instance', async () => {
  const runner = simulatedRunner();
  const starving = {
    ...runner,
    solve: async (asked) => ({ ...(await runner.solve(asked)), ...(asked.solver.label === 'b' && { starved: true }) }),
  };
  const goal = { kind: 'discriminating', favoured: solver('f', proves(20)), base: solver('b', hangs) };
  expect(await evaluateCandidate(request(goal), starving)).toMatchObject({ status: 'inconclusive', penalty: 0 });
});

test.each([0.05, 0.2])(
  'a noise of %d is learnt, and confirming raises the share that is in the band again',
  async (level) => {
    const random = seededRandom(1, level);
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const timed = (seconds) => seconds * Math.exp((level / Math.SQRT2) * normal());
    const noise = new Noise();
    const tally = { single: [0, 0], confirmed: [0, 0] };
    for (let instance = 0; instance < 3000; instance++) {
      const seconds = 5 * 16 ** random();
      const [first, second, later] = [timed(seconds), timed(seconds), timed(seconds)];
      const goal = { kind: 'graded', solver: solver('s', [first, second].map(refutes)), maxSeconds: 40 };
      const { status, runs } = await judge(goal, noise.level);
      noise.observe(runs);
      const inBand = (time) => time >= 10 && time <= 40;
      if (inBand(first)) tally.single[Number(!inBand(later))]++;
      if (status === 'graded') tally.confirmed[Number(!inBand(later))]++;
    }
    expect(noise.level / level).toBeGreaterThan(0.7);
    expect(noise.level / level).toBeLessThan(1.3);
    const failures = ([again, moved]) => moved / (again + moved);
    expect(failures(tally.confirmed)).toBeLessThan(failures(tally.single) / 2);
    expect(tally.confirmed[0]).toBeGreaterThan(0.75 * tally.single[0]);
  },
);
