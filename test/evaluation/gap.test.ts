import { expect, test } from 'vitest';
import { gapsOf } from '../../src/evaluation/index.js';
import { evaluate, finds, hangs, proves, solver } from './simulated.js';

const compare = (favoured, base, goal = {}, more = {}) =>
  evaluate(
    { kind: 'discriminating', favoured: solver('f', favoured), base: solver('b', base), ...goal },
    'minimize',
    more,
  );

test('a better objective and a speed-up have the same penalty, and gaps of different kinds', async () => {
  const better = await compare(finds(900, 98), finds(1, 100));
  const faster = await compare(proves(20), hangs, { widest: 'time' });
  expect([better.penalty, faster.penalty]).toEqual([-9999, -9999]);
  expect(gapsOf(better)).toEqual({ objective: { value: 0.02 } });
  expect(gapsOf(faster)).toEqual({ time: { value: 50, isLowerBound: true }, objective: { value: 1 } });
});

test('a base solver that is stopped once it is beaten gives a lower bound, and the widest search lets it finish', async () => {
  const stopped = await compare(proves(12), proves(600), { maxRatio: 4 });
  expect(gapsOf(stopped)).toEqual({ time: { value: 4, isLowerBound: true } });
  const finished = await compare(proves(12), proves(600), { maxRatio: 4, widest: 'time' });
  expect(gapsOf(finished)).toEqual({ time: { value: 50 } });
});

test('of several seeds, the gap is the median of the pairs', async () => {
  const base = [proves(900), proves(40), proves(60)];
  const result = await compare(proves(20), base, { runsPerInstance: 3, widest: 'time' });
  expect(gapsOf(result).time).toEqual({ value: 3 });
});

test('the closeness grows with the gap that is to be widened, and with no other', async () => {
  const closeness = async (...given) => (await compare(...given)).closeness;
  const inTime = await Promise.all([40, 400].map((end) => closeness(proves(20), proves(end), { widest: 'time' })));
  expect(inTime[1] - inTime[0]).toBeCloseTo(Math.log(10));
  const objective = { widest: 'objective' };
  expect(await closeness(finds(1, 50), finds(1, 100), objective)).toBeGreaterThan(
    await closeness(finds(1, 98), finds(1, 100), objective),
  );
  expect(await closeness(proves(20), proves(400), objective)).toBe(0);
});

test('a step that seems to be an improvement is timed again, and counts for the worse of the two', async () => {
  const step = (retimeAbove) =>
    compare(proves(20), [proves(400), proves(40)], { widest: 'time' }, { isSearching: true, retimeAbove });
  const [lucky, unremarkable] = await Promise.all([step(1), step(5)]);
  expect([lucky.status, lucky.runs.length, unremarkable.runs.length]).toEqual(['unconfirmed', 4, 2]);
  expect(lucky.closeness).toBeCloseTo(Math.log(2), 2);
  expect(lucky.runs[2].seed).not.toBe(lucky.runs[0].seed);
});

test('a search for a gap in time spares the base solver when the favoured one does not finish', async () => {
  const result = await compare(finds(1, 4), proves(50), { widest: 'time' }, { isSearching: true });
  expect(result).toMatchObject({ status: 'favoured-too-difficult', runs: [{ role: 'favoured' }] });
});
