import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rankChallengeResults, readRanking, writeRanking } from '../../src/ranking/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const results = {
  solvers: ['quick-free', '=slow-free', 'other-par'],
  free_solvers: [true, true, false],
  problems: ['packing', 'puzzle'],
  kind: ['MAX', 'SAT'],
  instances: [[0, 1], [2]],
  benchmarks: ['small', 'large', 'void'],
  results: [
    ['SC', 'S', 'ERR'],
    ['SC', 'S', 'C'],
    ['UNK', 'UNK', 'UNK'],
  ],
  times: [
    [1900, 60000, ' '],
    [3100, 60000, 20000],
    [60000, 60000, 60000],
  ],
  objectives: [
    [7, 12, ' '],
    [7, 10, ' '],
    [' ', ' ', ' '],
  ],
  step_obj: [
    [[7], [12], []],
    [[7], [10], []],
    [[], [], []],
  ],
  step_times: [
    [[1000], [4000], []],
    [[2000], [20000], []],
    [[], [], []],
  ],
};

function rank(options = {}, text = JSON.stringify({ results })) {
  const file = join(scratch({ 'results.json': text }), 'results.json');
  return rankChallengeResults({ file, class: 'free', scoring: 'complete', wholeSeconds: true, seed: 1, ...options });
}

const totals = ({ standings }) => standings.map(({ solver, score }) => [solver, Number(score.toFixed(3))]);

it('scores one class, by problem too', () => {
  const ranking = rank();
  expect(totals(ranking)).toEqual([
    ['quick-free', 1.75],
    ['=slow-free', 1.25],
  ]);
  expect(ranking.problems[1]).toEqual({ name: 'puzzle', instances: 1, scores: { 'quick-free': 0, '=slow-free': 1 } });
  expect(totals(rank({ wholeSeconds: false }))[0]).toEqual(['quick-free', 1.62]);
  expect(totals(rank({ class: 'all' })).map(([, score]) => score)).toEqual([4.25, 3.75, 0]);
});

it('charges a crash the whole limit in the area score', () => {
  // quick: (0.75 + 0.475) + (3 + 15) + 60. slow: (1.5 + 0.775) + (5 + 30 + 15) + 20.
  expect(totals(rank({ scoring: 'area' }))).toEqual([
    ['=slow-free', 72.275],
    ['quick-free', 79.225],
  ]);
});

it('saves a ranking that reads back, with names that stay text in a spreadsheet', () => {
  const [ranking, directory] = [rank(), scratch()];
  writeRanking(directory, ranking);
  expect(readRanking(directory)).toEqual(ranking);
  expect(readFileSync(join(directory, 'ranking.csv'), 'utf8')).toContain("2,'=slow-free,1.25,");
  expect(readFileSync(join(directory, 'results.csv'), 'utf8')).toContain(
    'packing,small,,quick-free,optimal,1.9,7,0.75',
  );
});

it('the command scores the free class, saves it with a report, and takes no other input', async () => {
  const cwd = scratch({ 'results.json': JSON.stringify({ results }) });
  const { stdout } = await autoig(cwd, 'rank', '--results', 'results.json', '--whole-seconds', '--out', 'out');
  expect(stdout).toMatch(/3 instances, limit 60s, whole seconds.*1 +quick-free +1\.75 .*too few instances/s);
  expect(readFileSync(join(cwd, 'out/report.html'), 'utf8')).toContain('quick-free');
  expect((await autoig(cwd, 'rank', 'out', '--results', 'results.json')).exitCode).toBe(2);
});

it.each([
  [{}, '{\n"results": {,}}', /results.json:2: this is not JSON/],
  [{}, '{"results": {}}', /not a MiniZinc Challenge results file: results.solvers/],
  [{}, JSON.stringify({ results: { ...results, times: [[1]] } }), /tables do not match/],
  [{ class: 'local' }, undefined, /the local class has no entries/],
  [{ scoring: 'area' }, JSON.stringify({ results: { ...results, step_obj: undefined } }), /needs step_obj/],
])('explains a file that it cannot score (%#)', (options, text, message) => {
  expect(() => rank(options, text)).toThrow(message);
});
