import { expect, test } from 'vitest';
import { findingsOf, passedIn, readVerification } from '../../src/verification/index.js';
import { scratch } from '../support/scratch.js';

function verification(before: number[], after: (number | undefined)[]) {
  const instances = before.map((seconds, index) => ({
    file: `${index}.dzn`,
    sha256: `${index}`,
    experiment: 0,
    seed: 1,
    before: { status: 'graded', seconds },
  }));
  const plan = { type: 'plan', format: 1, source: 'run', experiments: [], instances, lost: [] };
  const results = after.flatMap((seconds, instance) =>
    seconds
      ? [{ type: 'result', instance, status: seconds < 1 ? 'too-easy-sat' : 'graded', seconds, runs: [], faults: [] }]
      : [],
  );
  return scratch({
    'verification.jsonl': [plan, ...results.reverse()].map((line) => `${JSON.stringify(line)}\n`).join(''),
  });
}

test('the ratio is a geometric mean, and the correlation is of ranks', () => {
  // The ratios multiply to 16. One swap of neighbours among four gives 1 - 6 * 2 / (4 * 15).
  const found = readVerification(verification([1, 2, 4, 8, 9], [0.5, 16, 4, 32]));
  expect(found).toMatchObject({
    kept: 3,
    unfinished: 1,
    timeRatio: expect.closeTo(2),
    rankCorrelation: expect.closeTo(0.8),
  });
  expect(findingsOf(found)).toBe(
    '3 of 4 instances keep their verdict (75%). New times are 2.00 times the old, with a rank correlation of 0.80.',
  );
  expect(findingsOf(readVerification(verification([1], [])))).toBe('0 of 0 instances keep their verdict.');
});

test('the last verification to judge an instance decides whether it has passed', () => {
  const both = [verification([2, 2, 2, 2], [2, 2, 0.5]), verification([2, 2, 2, 2], [undefined, 0.5, 2])];
  expect([...passedIn(both)]).toEqual(['0', '2']);
});
