import { describe, expect, test } from 'vitest';
import { secondsToReach } from '../../src/evaluation/answers.js';
import { seededRandom } from '../../src/support/random.js';
import { ProgramOutput } from '../../src/targets/running/program-output.js';
import { SolutionText } from '../../src/targets/running/solution-text.js';
import { Transcript } from '../../src/targets/running/transcript.js';

function runOf(solutions, stopAtObjective = undefined) {
  const transcript = new Transcript({ problem: { sense: 'minimize' }, limits: { seconds: 1e12 }, stopAtObjective });
  for (const solution of solutions) transcript.add({ kind: 'solution', text: `${solution.objective}`, ...solution });
  return transcript.result({ stop: 'exited', seconds: 1e11, cpuSeconds: 0 });
}

/** Objective values fall at random, and then the best one is repeated. */
function descent(count: number, secondsOf: (index: number) => number) {
  const random = seededRandom(count);
  let objective = 10 * count;
  return Array.from({ length: count }, (_, index) => {
    if (index < 0.9 * count) objective -= Math.floor(3 * random());
    return { seconds: secondsOf(index), objective };
  });
}

test('a trace of 1,000 solutions is kept whole', () => {
  const solutions = descent(1000, (index) => index / 1e4);
  expect(runOf(solutions).trace).toEqual(solutions);
  expect(runOf(solutions)).not.toHaveProperty('solutionCount');
});

describe.each([
  ['just too many', 1001, (index) => index / 1e4],
  ['an even flood', 50_000, (index) => index / 100],
  ['bursts', 20_000, (index) => Math.floor(index / 700) ** 3],
  ['ever slower solutions', 20_000, (index) => 1e-3 * 1.001 ** index],
])('a thinned trace of %s', (_, count, secondsOf) => {
  const solutions = descent(count, secondsOf);
  const target = solutions[Math.floor(count / 3)].objective;
  const run = runOf(solutions, target);
  const exact = (objective) => secondsToReach('minimize', { trace: solutions }, objective);

  test('has at most 1,000 of its solutions, in order, with the first and the last', () => {
    expect(run).toMatchObject({ solutionCount: count, solution: `${solutions.at(-1).objective}` });
    expect(run.trace.length).toBeLessThanOrEqual(1000);
    expect([run.trace[0], run.trace.at(-1)]).toEqual([solutions[0], solutions.at(-1)]);
    expect(run.trace).toEqual(run.trace.toSorted((a, b) => a.seconds - b.seconds || b.objective - a.objective));
  });

  test('has the exact times of the target and the best value, and any other at most 2% or 10 ms late', () => {
    for (const objective of [target, run.objective])
      expect(secondsToReach('minimize', run, objective)).toBe(exact(objective));
    for (const { objective } of solutions.filter((_, index) => index % 199 === 0)) {
      const seconds = secondsToReach('minimize', run, objective);
      expect(seconds).toBeGreaterThanOrEqual(exact(objective));
      expect(seconds).toBeLessThanOrEqual(Math.max(0.01, 1.02 * exact(objective)));
    }
  });
});

test('the bound holds however long a run is', () => {
  expect(runOf(descent(5000, (index) => 1e-3 * 1.006 ** index)).trace.length).toBeLessThanOrEqual(1000);
});

test('the text of a solution is kept exactly, and dropped once it is too long', () => {
  const lines = Array.from({ length: 1024 }, (_, index) => (index % 4 === 3 ? '' : `line ${index}`));
  const whole = lines.map((line) => `${line}\n`).join('');
  const text = new SolutionText(whole.length);
  for (const line of lines) text.add(line);
  expect([text.isTooLong, text.text()]).toEqual([false, whole]);
  text.add('');
  expect([text.isTooLong, text.text()]).toEqual([true, '']);
});

test.each([
  ['cost 9,a,b,cost 8,c,d', 'c\nd\n'],
  ['cost 9,a,b,cost 8,c', undefined],
  ['cost 9,a,cost 9,a,b,cost 8,c,d', undefined],
  ['cost 9,a,b,cost 8', undefined],
])('a program that is stopped after "%s" has the solution %j', (lines, solution) => {
  const output = new ProgramOutput(
    { patterns: { objective: '^cost (.*)', solution: '^(\\w)$' } },
    'minimize',
    () => {},
  );
  for (const line of lines.split(',')) output.read(line, 1);
  expect(output.solution(8, false)).toBe(solution);
});
