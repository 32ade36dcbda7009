import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { journalLine } from '../../src/store/index.js';
import { isRanking } from '../../src/study/parts.js';
import { StudySchedule } from '../../src/study/schedule.js';
import { dueSeconds } from '../../src/study/shares.js';
import { StudyState } from '../../src/study/state.js';
import { scratch } from '../support/scratch.js';

test('the shares are those of handing out one second at a time to the part that has had least for its weight', () => {
  const share = fc.record({ weight: fc.integer({ min: 1, max: 5 }), usedSeconds: fc.nat(200) });
  fc.assert(
    fc.property(fc.array(share, { minLength: 1, maxLength: 6 }), fc.nat(500), (shares, left) => {
      const given = shares.map(() => 0);
      const levelOf = (at) => (shares[at].usedSeconds + given[at] + 0.5) / shares[at].weight;
      for (let second = 0; second < left; second++)
        given[[...shares.keys()].sort((a, b) => levelOf(a) - levelOf(b))[0]]++;
      const due = dueSeconds(
        shares.map((one) => ({ ...one, owedSeconds: 0 })),
        left,
      );
      expect(sum(due)).toBeCloseTo(left, 6);
      for (const [at, seconds] of due.entries()) expect(Math.abs(seconds - given[at])).toBeLessThan(2);
    }),
    { seed: 1, numRuns: 200 },
  );
});

const [SET_UP, EVALUATION, SOLVER_RUN] = [8, 4, 3];

function studyState(solvers, directory = scratch(), turns = []) {
  const settings = {
    problems: [{ name: 'p', problem: 'racp' }],
    solvers: solvers.map((label) => ({ name: label, label })),
  };
  const start = { type: 'start', format: 1, autoig: '', created: '', builds: [], real: { p: 5 }, settings };
  writeFileSync(join(directory, 'study.jsonl'), [...turns, start].map(journalLine).join(''));
  return new StudyState(directory, true);
}

/** Plays a study on a clock of its own. `everyNth` says how many evaluations a part needs for each instance. */
function play(state, seconds, everyNth) {
  const schedule = new StudySchedule(state);
  const order = [];
  let left = seconds;
  const spend = (part, spent, facts) => {
    left -= spent;
    state.add({ type: 'turn', part: part.folder, seconds: spent, ...facts });
  };
  for (let part = schedule.next(left); part; part = schedule.next(left)) {
    order.push(part.folder.slice(2));
    const sample = isRanking(part) && schedule.sampleFor(part, left);
    spend(part, SET_UP, { setUpSeconds: SET_UP });
    let { instances, evaluations } = state.progressOf(part);
    if (sample) {
      const offered = state.offeredTo(part, sample);
      instances = Math.max(instances, offered);
      const runs = instances * part.solvers.length;
      state.progress.set(part, { exists: true, instances, evaluations: runs, ranked: part.solvers });
      spend(part, (runs - evaluations) * SOLVER_RUN, { ending: 'ranked', offered });
      continue;
    }
    do {
      if (++evaluations % everyNth(part) === 0) instances++;
      state.progress.set(part, { exists: true, instances, evaluations, ranked: [] });
      spend(part, EVALUATION);
    } while (left > 0 && state.standingOf(part).status === 'open' && schedule.mayGoOn(part, left, 0));
    spend(part, 0, { ending: instances >= 50 ? 'count' : 'wall-time' });
  }
  const of = (name) => state.parts.find(({ folder }) => folder === `p/${name}`);
  return { order, left, seconds: (name) => state.secondsOf(of(name)), progress: (name) => state.progressOf(of(name)) };
}

test('a short budget reaches every stage in the order of the paper, and is used up', () => {
  const { order, left, progress } = play(studyState(['a', 'b']), 600, () => 3);
  expect([...new Set(order)]).toEqual([
    'graded-a',
    'graded-b',
    'ranking-generated',
    'ranking-real',
    'a-beats-b',
    'b-beats-a',
  ]);
  expect(progress('ranking-real').instances).toBe(5);
  expect(progress('ranking-generated').instances).toBeGreaterThan(8);
  expect(Math.abs(left)).toBeLessThan(SET_UP + 10);
});

test('time moves from a run that has enough, and from one that finds nothing, to one that needs it', () => {
  const yields = { 'p/graded-a': 1, 'p/graded-b': Infinity };
  const even = play(studyState(['a', 'b', 'c']), 7200, () => 30);
  const uneven = play(studyState(['a', 'b', 'c']), 7200, ({ folder }) => yields[folder] ?? 30);
  expect(uneven.progress('graded-a').evaluations).toBe(50);
  expect(uneven.seconds('graded-b')).toBeLessThan(0.3 * uneven.seconds('graded-c'));
  expect(uneven.seconds('graded-c')).toBeGreaterThan(1.15 * even.seconds('graded-c'));
  expect(uneven.order.length).toBeLessThan(5 * new Set(uneven.order).size);
});

test('a run that finds nothing gets the time that no other part wants, without being set up again and again', () => {
  const { seconds, order, left } = play(studyState(['a', 'b']), 7200, ({ folder }) =>
    folder === 'p/b-beats-a' ? Infinity : 1,
  );
  expect(seconds('b-beats-a')).toBeGreaterThan(5000);
  expect(order.filter((name) => name === 'b-beats-a')).toHaveLength(1);
  expect(left).toBeLessThanOrEqual(0);
});

test('after a solver is added, its own runs come first and the rankings are made whole again', () => {
  const before = studyState(['a', 'b']);
  play(before, 1200, () => 3);
  const after = studyState(['a', 'b', 'c'], scratch(), before.journal.turns);
  for (const part of before.parts)
    after.progress.set(
      after.parts.find(({ folder }) => folder === part.folder),
      before.progressOf(part),
    );
  const { order, progress } = play(after, 600, () => 3);
  expect(order[0]).toBe('graded-c');
  expect(order).toEqual(expect.arrayContaining(['a-beats-c', 'c-beats-a', 'b-beats-c', 'c-beats-b']));
  for (const name of ['ranking-generated', 'ranking-real'])
    expect(progress(name).evaluations).toBe(3 * progress(name).instances);
});
