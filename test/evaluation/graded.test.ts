import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { definitionOf, penaltyOf } from '../../src/evaluation/index.js';
import { evaluate, finds, hangs, oracle, proves, refutes, solver } from './simulated.js';

const graded = (timelines, goal = {}, sense?) =>
  evaluate({ kind: 'graded', solver: solver('s', timelines), ...goal }, sense);
const incomplete = (timelines, goal, sense?) => graded([], { solver: solver('s', timelines, false), ...goal }, sense);

describe('a complete solver', () => {
  it('makes an instance graded with a checked proof inside the band', async () => {
    const result = await graded(proves(100));
    expect(result).toMatchObject({ status: 'graded', penalty: -1, instanceType: 'sat', seconds: 100, censored: false });
    expect(result.difficulty).toBeCloseTo(0.5);
    expect(result.runs).toMatchObject([{ role: 'solver', solver: 's', seed: 7, check: 'valid' }]);
    expect(result.cpuSeconds).toBe(100.5);
  });

  it.each([
    ['an unproved solution at the limit', finds(50, 5), 'minimize', 'too-difficult'],
    ['no answer', hangs, 'satisfy', 'too-difficult'],
    ['a memory-out, however early', { end: [1, 'memory-limit'] }, 'minimize', 'too-difficult'],
    ['a quick solution of a decision problem', finds(0.2), 'satisfy', 'too-easy-sat'],
    ['a quick optimum', proves(1), 'maximize', 'too-easy-sat'],
    ['a quick refutation', refutes(1), 'minimize', 'too-easy-unsat'],
  ])('%s is rejected without a check', async (_, timeline, sense, status) => {
    expect(await graded(timeline, {}, sense)).toMatchObject({ status, penalty: 0, checks: 0, faults: [] });
  });

  it('needs no objective for a decision problem that ends as complete, also under an oracle', async () => {
    const timeline = { steps: [[20]], proof: 20 };
    expect((await graded(timeline, { oracle: oracle(hangs) }, 'satisfy')).status).toBe('graded');
  });

  it('accepts an unsatisfiable instance, and the very ends of the band', async () => {
    expect(await graded(refutes(10))).toMatchObject({ status: 'graded', instanceType: 'unsat', difficulty: 0 });
    expect(await graded(refutes(1000))).toMatchObject({ status: 'graded', difficulty: 1 });
  });

  it('has a finite difficulty when the band starts at 0', async () => {
    expect(await graded(refutes(0), { minSeconds: 0 })).toMatchObject({ status: 'graded', difficulty: 0 });
    expect((await graded(refutes(100), { minSeconds: 0 })).difficulty).toBeCloseTo(0.5);
  });

  it('marks a timeout as censored at the top of the band', async () => {
    expect(await graded(hangs)).toMatchObject({ difficulty: 1, censored: true });
  });

  it.each(['minimize', 'maximize'])('is stopped at its first solution if we want unsat and %s', async (sense) => {
    const result = await graded(proves(800), { types: 'unsat', runsPerInstance: 3 }, sense);
    expect(result).toMatchObject({
      status: 'unwanted-type',
      runs: [{ stop: 'stopped', seconds: 400, check: 'valid' }],
    });
  });

  it('finds an unsatisfiable instance unwanted if we want sat', async () => {
    expect((await graded(refutes(50), { types: 'sat' })).status).toBe('unwanted-type');
  });
});

describe('faults', () => {
  it.each([
    ['a crash', { end: [50, 'error'] }, 'solver-error', /segmentation fault/],
    ['a crash after a solution', { ...finds(20, 5), end: [50, 'error'] }, 'solver-error', /segmentation fault/],
    ['a silent exit', { end: [50, 'exited'] }, 'solver-error', /neither a solution nor a proof/],
    ['an invalid solution', { ...proves(50), check: 'invalid' }, 'wrong-answer', /not valid/],
    ['a check that fails to run', { ...proves(50), check: 'unchecked' }, 'solver-error', /could not be checked/],
  ])('%s is never accepted, nor called too difficult', async (_, timeline, status, reason) => {
    const result = await graded(timeline);
    expect(result).toMatchObject({ status, penalty: 0, faults: [{ kind: status, solver: 's', output: 'raw output' }] });
    expect(result.faults[0].reason).toMatch(reason);
  });

  it.each([
    ['a crash', { end: [50, 'error'] }, 'solver-error'],
    [
      'an invalid solution, which only the check after the verdict finds',
      { ...proves(50), check: 'invalid' },
      'wrong-answer',
    ],
  ])('a goal is shown %s, and may accept the instance for it', async (_, timeline, kind) => {
    const judgeFaults = vi
      .spyOn(definitionOf('graded'), 'judgeFaults')
      .mockReturnValue({ status: 'graded', penalty: -1 });
    onTestFinished(() => judgeFaults.mockRestore());
    expect(await graded(timeline)).toMatchObject({ status: 'graded', penalty: -1, faults: [{ kind }] });
    expect(judgeFaults.mock.calls).toMatchObject([[[{ kind, solver: 's' }], { kind: 'graded' }, {}]]);
  });

  it('runs that contradict each other are a wrong answer even when too easy', async () => {
    const result = await graded([refutes(1), proves(1)], { runsPerInstance: 3 });
    expect(result).toMatchObject({ status: 'wrong-answer', faults: [{ seed: 7, solution: 'valid' }] });
  });
});

describe('several runs', () => {
  it('stop once the median is known to be outside the band', async () => {
    expect((await graded(proves(1), { runsPerInstance: 5 })).runs).toHaveLength(3);
    expect((await graded(hangs, { runsPerInstance: 4 })).runs).toHaveLength(2);
  });

  it('have different seeds, and one check for equal solutions', async () => {
    const { runs, checks } = await graded(proves(50), { runsPerInstance: 3 });
    expect(new Set(runs.map(({ seed }) => seed)).size).toBe(3);
    expect([checks, ...runs.map(({ check }) => check)]).toEqual([1, 'valid', 'valid', 'valid']);
  });

  it('give the verdict of the median of all runs, whatever is skipped', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(1, 9, 10, 500, 2000), { minLength: 1, maxLength: 6 }),
        async (times) => {
          const median = times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)];
          const expected = median < 10 ? 'too-easy-unsat' : median > 1000 ? 'too-difficult' : 'graded';
          const result = await graded(times.map(refutes), { runsPerInstance: times.length });
          expect(result.status).toBe(expected);
          if (expected === 'graded') expect(result.seconds).toBe(median);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('an oracle beside a complete solver', () => {
  it('confirms a proof before the instance is accepted, and only then', async () => {
    const confirmed = await graded(proves(50), { oracle: oracle(proves(3000)) });
    expect(confirmed).toMatchObject({ status: 'graded', runs: [{}, { role: 'oracle', check: 'valid' }] });
    expect((await graded(proves(1), { oracle: oracle(proves(3000)) })).runs).toHaveLength(1);
  });

  it.each([
    ['a false optimum', proves(50, 6), 'minimize'],
    ['a false optimum of 0', proves(50, 0), 'maximize'],
    ['a false refutation', refutes(50), 'minimize'],
  ])('exposes %s, and stops as soon as it has', async (_, timeline, sense) => {
    const result = await graded(timeline, { oracle: oracle(proves(3000, 5)) }, sense);
    expect(result).toMatchObject({ status: 'wrong-answer', faults: [{ solver: 's' }], runs: [{}, { seconds: 1500 }] });
  });

  it('is at fault when its own solution is invalid', async () => {
    const result = await graded(refutes(50), { oracle: oracle({ ...proves(30), check: 'invalid' }) });
    expect(result).toMatchObject({ status: 'wrong-answer', faults: [{ solver: 'oracle' }] });
  });

  it('leaves the instance undecided when it runs out of time', async () => {
    const result = await graded(proves(50), { oracle: oracle(finds(9, 5)) });
    expect(result).toMatchObject({ status: 'oracle-undecided', penalty: 0 });
  });
});

describe('an incomplete solver', () => {
  const descent = {
    steps: [
      [1, 9],
      [40, 5],
    ],
  };

  it.each(['all', 'sat'])("is timed to the oracle's optimum and stopped there, with types %s", async (types) => {
    const result = await incomplete(descent, { oracle: oracle(proves(3000)), types });
    expect(result).toMatchObject({ status: 'graded', seconds: 40 });
    expect(result.runs).toMatchObject([{ check: 'valid' }, { stop: 'stopped', seconds: 40, check: 'valid' }]);
  });

  it.each([
    ['reaches the optimum early', proves(3000, 9), { ...finds(1, 9) }, 'too-easy-sat', 2],
    ['never reaches it', proves(3000, 4), descent, 'too-difficult', 2],
    ['is not run without an optimum', finds(1, 5), descent, 'oracle-undecided', 1],
    ['is not run on an unsatisfiable instance', refutes(1), hangs, 'unwanted-type', 1],
    ['refutes the oracle', proves(3000, 6), descent, 'wrong-answer', 2],
  ])('%s', async (_, oracleTimeline, timeline, status, runs) => {
    const result = await incomplete(timeline, { oracle: oracle(oracleTimeline) });
    expect([result.status, result.runs.length]).toEqual([status, runs]);
  });

  it('needs an oracle for optimisation only', async () => {
    expect((await incomplete(finds(50), {}, 'satisfy')).status).toBe('graded');
    await expect(incomplete(descent, {})).rejects.toThrow(/needs an oracle/);
  });
});

it('a generator without a candidate is dropped at once, unless it only ran out of time', () => {
  const statuses = ['generator-unsat', 'generator-too-large', 'generator-exhausted', 'generator-timeout'] as const;
  expect(statuses.map(penaltyOf)).toEqual([Infinity, Infinity, Infinity, 1]);
});

describe('giving up in the middle of the band', () => {
  const impatient = (timelines, goal = {}, more = {}) =>
    evaluate({ kind: 'graded', solver: solver('s', timelines), ...goal }, undefined, { giveUpAt: 0.5, ...more });

  it.each([proves(101), finds(5, 5), hangs])(
    'says nothing about an instance but how long it took: %j',
    async (timeline) => {
      const result = await impatient(timeline);
      expect(result).toMatchObject({ status: 'abandoned', penalty: 0, difficulty: 0.5, censored: true, checks: 0 });
      expect(result.cpuSeconds).toBeCloseTo(100);
      expect(result.runs).toMatchObject([{ stop: 'stopped' }]);
    },
  );

  it.each([
    [proves(99), {}],
    [proves(1), {}],
    [{ end: [1, 'memory-limit'] }, {}],
    [{ end: [1, 'error'] }, {}],
    [finds(5, 5), { types: 'unsat' }],
    [[proves(50), proves(900), proves(800)], { runsPerInstance: 3 }],
  ])('changes no verdict that the first run reaches or opens before then: %j', async (timelines, goal) => {
    const verdict = ({ status, seconds, difficulty, margin }) => ({ status, seconds, difficulty, margin });
    expect(verdict(await impatient(timelines, goal))).toEqual(verdict(await graded(timelines, goal)));
  });

  it('gives a second timing all the time', async () => {
    const { status, runs } = await impatient([proves(11), proves(200)], {}, { noise: 0.1 });
    expect([status, runs[1].limitSeconds]).toEqual(['graded', 1000]);
  });
});
