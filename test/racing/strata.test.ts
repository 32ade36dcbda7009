import { expect, test } from 'vitest';
import { createTuner } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { drive, keysOf } from './drive.js';
import { sampledProblem } from './sampled-problem.js';

/** How many of the first `wanted` successes each sample gave, and every trial. Only eight samples have a line. */
function run(problem, wanted, options = {}, strategy = 'guided') {
  const { names, space, lines, evaluate } = problem;
  const tuner = createTuner(strategy, { space, lines: lines.slice(0, 8), budget: 600, seed: 1, ...options });
  const counts = names.map(() => 0);
  let found = 0;
  const untilFound = { ask: () => (found < wanted ? tuner.ask() : undefined), tell: tuner.tell.bind(tuner) };
  const trials = drive(
    untilFound,
    ({ configuration, seed }) => {
      const outcome = evaluate(configuration, seededRandom(seed));
      if (outcome.penalty < 0 && found++ < wanted) counts[names.indexOf(configuration.sample)]++;
      return outcome;
    },
    { jobs: 2 },
  );
  return { counts, trials };
}

const EVEN = { evenOver: 'sample' };

test('successes come from every sample about evenly, also from those without a line', () => {
  const { counts } = run(sampledProblem(10), 30, EVEN);
  // One sample in four hits the band so rarely that it may be passed over.
  expect(counts.filter((_, at) => at % 4 !== 3).filter((count) => count === 0)).toEqual([]);
  expect(Math.max(...counts)).toBeLessThanOrEqual(5);
  expect(Math.max(...run(sampledProblem(10), 30).counts)).toBeGreaterThan(8);
});

test('a sample that gives nothing does not hold up the others', () => {
  const { counts, trials } = run(sampledProblem(3, [1]), 40, EVEN);
  expect(counts).toEqual([expect.closeTo(20, -1), 0, expect.closeTo(20, -1)]);
  expect(trials.filter(({ configuration }) => configuration.sample === 's1').length).toBeLessThan(trials.length / 2);
});

test.each([
  ['irace', {}],
  ['guided', { coverage: 'none' }],
])('%s with %o takes no notice of the samples', (strategy, options) => {
  const keys = (more) => keysOf(run(sampledProblem(3), 8, { ...options, ...more }, strategy).trials);
  expect(keys(EVEN)).toEqual(keys({}));
});
