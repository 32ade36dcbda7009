import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate, finds, hangs, oracle, proves, refutes, solver } from './simulated.js';

const compare = (favoured, base, goal = {}, sense?) =>
  evaluate({ kind: 'discriminating', favoured: solver('f', favoured), base: solver('b', base), ...goal }, sense);

describe('one run each', () => {
  it('rewards a win on time with the ratio of the scores', async () => {
    const result = await compare(proves(25), proves(100));
    expect(result).toMatchObject({ status: 'discriminating', seconds: 100, censored: false });
    expect(result.scores).toEqual({ favoured: 0.8, base: 0.2 });
    expect([result.penalty, result.advantage]).toEqual([-4, Math.log(4)]);
    expect(result.difficulty).toBeCloseTo(0.5);
    expect(result.runs).toMatchObject([
      { role: 'favoured', seed: 7, check: 'valid' },
      { role: 'base', seed: 7, check: 'valid' },
    ]);
  });

  it('gives a loss on time a ratio below 1', async () => {
    expect(await compare(proves(100), proves(25))).toMatchObject({ status: 'base-wins', penalty: -0.25 });
  });

  it('does not take an exact tie for a win', async () => {
    expect(await compare(proves(50), proves(50))).toMatchObject({ status: 'base-wins', penalty: -1, advantage: 0 });
    expect(await compare(finds(1, 5), finds(900, 5))).toMatchObject({ status: 'base-wins', penalty: -1 });
  });

  it('gives a win on quality a large penalty and a finite advantage', async () => {
    const result = await compare(finds(900, 4), finds(1, 5));
    expect(result).toMatchObject({ status: 'discriminating', penalty: -9999, advantage: Math.LN2, censored: true });
  });

  it('skips the base solver when the favoured one has no answer', async () => {
    const result = await compare(hangs, proves(50));
    expect(result).toMatchObject({ status: 'favoured-too-difficult', penalty: 0, censored: true, runs: [{}] });
    expect(result.advantage).toBeUndefined();
  });

  it('skips the base solver on an unwanted type', async () => {
    expect(await compare(refutes(1), hangs, { types: 'sat' })).toMatchObject({ status: 'unwanted-type', runs: [{}] });
  });

  it('finds a quick solution of a decision problem too easy, without a check', async () => {
    const result = await compare(finds(0.1), finds(0.2), {}, 'satisfy');
    expect(result).toMatchObject({ status: 'base-too-easy', penalty: 0, checks: 0, advantage: Math.LN2 });
    expect(result.difficulty).toBeLessThan(0);
  });

  it('counts a memory-out as a timeout', async () => {
    const result = await compare(proves(500), { end: [3, 'memory-limit'] });
    expect(result).toMatchObject({ status: 'discriminating', seconds: 1000, runs: [{}, { stop: 'memory-limit' }] });
  });
});

describe('a base solver that has lost or won', () => {
  it('is stopped at ten times the favoured time, and scored as if it had finished then', async () => {
    const result = await compare(proves(5), hangs);
    expect(result).toMatchObject({ status: 'discriminating', seconds: 50, censored: true });
    expect(result.penalty).toBeCloseTo(-10);
    expect(result.runs[1]).toMatchObject({ stop: 'stopped', limitSeconds: 50 });
  });

  it('always gets twice the minimum time', async () => {
    expect((await compare(proves(0.1), hangs)).seconds).toBe(20);
  });

  it("gets the whole limit and the paper's penalty under a large maxRatio", async () => {
    expect(await compare(proves(5), hangs, { maxRatio: 9999 })).toMatchObject({ seconds: 1000, penalty: -9999 });
  });

  it('is stopped when it passes an objective that the favoured solver could not prove', async () => {
    const result = await compare(finds(1, 5), {
      steps: [
        [1, 5],
        [2, 4],
        [3, 3],
      ],
    });
    expect(result).toMatchObject({ status: 'base-wins', penalty: 0, runs: [{}, { seconds: 2, check: 'valid' }] });
  });
});

describe('faults', () => {
  it.each([
    ['crashes', { end: [15, 'error'] }, 'solver-error'],
    ['leaves without a word', { end: [15, 'exited'] }, 'solver-error'],
    ['gives an invalid solution and hangs', { ...finds(1, 9), check: 'invalid' }, 'wrong-answer'],
    ['gives an invalid solution that would beat the optimum', { ...proves(1, 4), check: 'invalid' }, 'wrong-answer'],
    ['calls the instance unsatisfiable at once', refutes(1), 'wrong-answer'],
    ['proves a worse optimum', proves(30, 6), 'wrong-answer'],
  ])('a base solver that %s is a fault, not a win', async (_, base, status) => {
    expect(await compare(proves(5), base)).toMatchObject({ status, penalty: 0, faults: [{ solver: 'b' }] });
  });

  it.each([
    ['an invalid solution', { ...proves(5), check: 'invalid' }, hangs],
    ['a false optimum of 0', proves(5, 0), finds(30, -1)],
    ['a false refutation', refutes(5), finds(30, 5)],
  ])('a favoured solver does not win with %s', async (_, favoured, base) => {
    expect(await compare(favoured, base)).toMatchObject({ status: 'wrong-answer', faults: [{ solver: 'f' }] });
  });

  it('an oracle exposes a false proof that the base solver cannot', async () => {
    const result = await compare(refutes(5), hangs, { oracle: oracle(proves(100)) });
    expect(result).toMatchObject({ status: 'wrong-answer', faults: [{ solver: 'f' }] });
  });
});

describe('incomplete solvers', () => {
  const local = (timeline) => solver('local', timeline, false);

  it('an instance is too easy for one that reaches the proved optimum early', async () => {
    const result = await compare(proves(0.1), [], { base: local(finds(2, 5)) });
    expect(result).toMatchObject({ status: 'base-too-easy', seconds: 2, runs: [{}, { stop: 'stopped' }] });
  });

  it('score nothing against a proof, whether they reach the optimum late or are stopped first', async () => {
    for (const seconds of [30, 900]) {
      const result = await compare(proves(5), [], { base: local(finds(seconds, 5)) });
      expect(result).toMatchObject({ status: 'discriminating', penalty: -9999, seconds: Math.min(seconds, 50) });
    }
  });

  it('lose to a proof without an oracle, and are timed to the optimum with one', async () => {
    const favoured = local(finds(20, 5));
    expect(await compare([], proves(80), { favoured })).toMatchObject({ status: 'base-wins', penalty: 0 });
    const timed = await compare([], proves(80), { favoured, oracle: oracle(proves(2000)) });
    expect(timed).toMatchObject({ status: 'discriminating', penalty: -4 });
  });
});

describe('paired runs', () => {
  it('sum the scores of all pairs, also when both fail in one and the base scores nothing', async () => {
    const result = await compare([hangs, proves(500), proves(500)], hangs, { runsPerInstance: 3 });
    expect(result).toMatchObject({ status: 'discriminating', penalty: -9999, scores: { favoured: 2, base: 0 } });
    const seeds = result.runs.map(({ seed }) => seed);
    expect(seeds.slice(0, 3)).toEqual(seeds.slice(3));
  });

  it('accept exactly what the paper accepts when every run goes to its end', async () => {
    const time = fc.constantFrom(1, 4, 12, 30, 90, 400, 990, 5000);
    const side = fc.record({ time, objective: fc.constantFrom(undefined, 5, 6) });
    const timeline = ({ time, objective }) =>
      time <= 1000 ? { steps: [[time, 5]], proof: time } : objective ? finds(3, objective) : hangs;
    const quality = ({ time, objective }) => (time <= 1000 ? 100 : objective ? 10 - objective : 0);
    const points = (a, b) => {
      if (quality(a) === 0 || quality(a) !== quality(b)) return Number(quality(a) > quality(b));
      return a.time > 1000 ? 0.5 : b.time / (a.time + b.time);
    };
    const upperMedian = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
    let accepted = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(side, side), { minLength: 1, maxLength: 5 }), async (pairs) => {
        const lead = pairs.reduce((total, [f, b]) => total + points(f, b) - points(b, f), 0);
        const expected =
          upperMedian(pairs.map(([f]) => Number(quality(f) === 0))) === 0 &&
          upperMedian(pairs.map(([, b]) => b.time)) >= 10 &&
          lead > 1e-9;
        const [favoured, base] = [0, 1].map((role) => pairs.map((pair) => timeline(pair[role])));
        const result = await compare(favoured, base, { runsPerInstance: pairs.length });
        expect(result.status === 'discriminating').toBe(expected);
        expect([result.penalty, result.advantage ?? 0, result.difficulty ?? 0].every(Number.isFinite)).toBe(true);
        accepted += Number(expected);
      }),
      { seed: 1, numRuns: 3000 },
    );
    expect(accepted).toBeGreaterThan(500);
  });
});
