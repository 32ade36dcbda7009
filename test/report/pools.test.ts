import { join } from 'node:path';
import { expect, test } from 'vitest';
import { poolsOf } from '../../src/report/pools.js';
import { readSources } from '../../src/report/sources.js';
import { scratch } from '../support/scratch.js';
import { syntheticRanking, syntheticRun } from './synthetic.js';

const FIRST = { problem: 'macc', solvers: ['a', 'b'], times: [[1, 3]], sources: ['run'] };
const builds = (version: string) => ['a', 'b'].map((label) => ({ choice: label, label, version, build: 'wasm' }));

function poolsWith(changes: object) {
  const folder = scratch();
  const second = { ...FIRST, problem: 'racp', ...changes };
  return poolsOf(readSources([FIRST, second].map((one, at) => syntheticRanking(join(folder, `${at}`), one))).rankings);
}

test('scores are added up by solver, whatever the order of the solvers', () => {
  const [pool, ...others] = poolsWith({ solvers: ['b', 'a'], times: [[10, 1]] });
  expect(others).toEqual([]);
  expect(pool.parts).toMatchObject([
    {
      origin: 'generated',
      standings: [
        { solver: 'a', rank: 1, score: 1.75, interval: [1.5, 2], solved: 2 },
        { solver: 'b', rank: 2, score: 0.25, interval: [0, 0.5], solved: 1 },
      ],
    },
  ]);
});

test.each([
  ['other solvers', { solvers: ['a', 'c'] }],
  ['another build', { plan: { solvers: builds('2.0') } }],
  ['another limit', { plan: { limitSeconds: 20 } }],
  ['another scoring', { plan: { preferences: { scoring: 'purse', wholeSeconds: false } } }],
  ['the same instance', { problem: 'macc' }],
])('a ranking with %s is not added to the first', (_, changes) => {
  expect(poolsWith(changes).map(({ rankings }) => rankings.length)).toEqual([1, 1]);
});

test('different models with the same file name are different problems, in runs and in rankings', () => {
  const folder = scratch();
  const [other, problem] = ['0'.repeat(64), 'model'];
  const { runs, rankings } = readSources([
    syntheticRun(join(folder, '1'), { problem }),
    syntheticRun(join(folder, '2'), { problem, header: { models: { 'models/problem/model.mzn': other } } }),
    syntheticRanking(join(folder, '3'), { ...FIRST, problem, plan: { files: { 'models/1/model.mzn': other } } }),
    syntheticRanking(join(folder, '4'), { ...FIRST, problem }),
  ]);
  const labels = [...runs, ...rankings.flatMap(({ instances }) => instances)].map((one) => one.problem);
  expect(labels).toEqual(['model', 'model (2)', 'model (2)', 'model']);
});
