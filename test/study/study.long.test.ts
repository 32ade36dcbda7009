// Studies with real processes. The solvers follow scripts, and note each instance that they are given.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readRun, readStudy, resumeStudy, runStudy } from '../../src/index.js';
import { readRanking } from '../../src/ranking/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, SCRIPTS, scriptedSolver } from '../support/scripted-solvers.js';

const GENERATOR = 'given low : int(10..1000)\nfind n : int(low..low + 100000)\n';
const FILES = { 'problems/good/model.mzn': SCRIPTED_MODEL, 'problems/good/gen.essence': GENERATOR };
const REAL = { 'problems/good/a.dzn': 'n = 3;\n', 'problems/good/b.dzn': 'n = 4;\n' };

/** An honest solver. It does not answer while the file `hold` exists, so that a test can kill the study in that run. */
function solver(label, cwd) {
  const [hold, held] = ['hold', 'held'].map((name) => JSON.stringify(join(cwd, name)));
  const wait = `const fs = await import('node:fs'); if (fs.existsSync(${hold})) { fs.writeFileSync(${held}, ''); await sleep(20); process.exit(); }`;
  return scriptedSolver(`${wait} ${SCRIPTS.honest}`, { name: label, id: `org.example.${label}` });
}

const linesOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []);
const resultsIn = (folder) =>
  ['journal.jsonl', 'ranking.jsonl'].flatMap((name) =>
    linesOf(join(folder, name)).filter((line) => /^\{"type":"(evaluation|run)"/.test(line)),
  );

function solverRuns({ parts }) {
  const ofPart = ({ stage, directory }) =>
    stage === 'generated' || stage === 'real'
      ? resultsIn(directory).length
      : readRun(directory).evaluations.flatMap(({ runs }) => runs).length;
  return parts.filter(({ exists }) => exists).reduce((total, part) => total + ofPart(part), 0);
}

test('a study that is killed in each stage, and then extended, repeats no finished solver run', async () => {
  const cwd = scratch({ ...FILES, ...REAL });
  const [one, two, three] = ['one', 'two', 'three'].map((label) => solver(label, cwd));
  const settings = { problems: 'problems', minTime: 0, maxTime: 60, budget: 3, sample: 2, jobs: 1, confirm: 'off' };
  const solvers = [one, two].map(({ name }, at) => ({ name, label: ['one', 'two'][at] }));
  writeFileSync(join(cwd, 'study.yaml'), JSON.stringify({ ...settings, solvers, out: 'out' }));

  const stages = ['graded-two', 'ranking-generated', 'ranking-real', 'one-beats-two'];
  const kept = new Map();
  for (const [at, stage] of stages.entries()) {
    const folder = join(cwd, 'out/good', stage);
    const running = at % 2 === 0 ? autoig(cwd, 'study', 'study.yaml') : autoig(cwd, 'resume', 'out');
    await vi.waitUntil(() => resultsIn(folder).length > 0, { timeout: 200_000, interval: 5 });
    writeFileSync(join(cwd, 'hold'), '');
    await vi.waitUntil(() => existsSync(join(cwd, 'held')), { timeout: 200_000, interval: 5 });
    running.kill('SIGKILL');
    await running;
    for (const name of ['hold', 'held']) rmSync(join(cwd, name));
    kept.set(stage, resultsIn(folder));
  }
  const finished = await autoig(cwd, 'resume', 'out');
  expect(finished.stdout, finished.stderr).toMatch(/^6 parts in .*no part can use more time/);
  for (const [stage, lines] of kept)
    expect(resultsIn(join(cwd, 'out/good', stage)).slice(0, lines.length)).toEqual(lines);
  const calls = () => [one, two, three].flatMap(({ pids }) => pids()).length;
  // Each kill loses the run that was held, and in a discriminating evaluation also the other solver's run before it.
  const lost = calls() - solverRuns(readStudy(join(cwd, 'out')));
  expect([stages.length, stages.length + 1]).toContain(lost);

  // The study holds all that it needs, so it can be moved and extended when the generator is gone.
  renameSync(join(cwd, 'out'), join(cwd, 'moved'));
  writeFileSync(join(cwd, 'problems/good/model.mzn'), 'this is no longer the model');
  rmSync(join(cwd, 'problems/good/gen.essence'));
  const before = readRanking(join(cwd, 'moved/good/ranking-generated'));
  const { study, ending } = await resumeStudy(join(cwd, 'moved'), {
    solvers: [{ name: three.name, label: 'three' }],
    pairs: [['three', 'one']],
  });
  expect([ending, ...new Set(study.parts.map(({ status }) => status))]).toEqual(['finished', 'finished']);
  expect(study.parts.filter(({ stage }) => stage === 'discriminating').map(({ folder }) => folder)).toEqual(
    ['one-beats-two', 'one-beats-three', 'two-beats-one', 'three-beats-one'].map((name) => `good/${name}`),
  );
  expect(calls() - solverRuns(study)).toBe(lost);
  const after = readRanking(join(cwd, 'moved/good/ranking-generated'));
  expect([before, after].map(({ sources }) => sources.map(({ instances }) => instances))).toEqual([
    [2, 2],
    [2, 2, 2],
  ]);
  const times = ({ instances }) =>
    instances.slice(0, 4).map(({ results }) => results.slice(0, 2).map((r) => r.seconds));
  expect(times(after)).toEqual(times(before));
  expect(readRanking(join(cwd, 'moved/good/ranking-real')).standings).toHaveLength(3);

  const changed = await autoig(cwd, 'study', 'moved', '--max-time', '5');
  expect([changed.exitCode, changed.stderr]).toEqual([2, expect.stringContaining('"maxTime" was 60')]);
  expect((await autoig(cwd, 'rank', 'moved')).stderr).toContain('this is a whole study');
});

test('a problem or a solver that fails is reported and ends nothing, and a mended problem is tried again', async () => {
  const cwd = scratch({
    ...FILES,
    'problems/broken/model.mzn': 'int: n;\nvar 1..n x;\n',
    'problems/broken/gen.essence': GENERATOR,
    'problems/refusing/model.mzn': `${SCRIPTED_MODEL}constraint assert(n < 0, "never");\n`,
    'problems/refusing/gen.essence': GENERATOR,
  });
  const solvers = [
    { name: solver('one', cwd).name, label: 'one' },
    { name: solver('two', cwd).name, label: 'two' },
    { name: scriptedSolver('crashing').name, label: 'crashing' },
  ];
  const out = join(cwd, 'out');
  const limits = { minTime: 0, maxTime: 60, count: 1, budget: 9, jobs: 1, confirm: 'off' };
  const first = await runStudy({ problems: [join(cwd, 'problems')], solvers, pairs: [], ...limits, out });
  const partOf = ({ study }, folder) => study.parts.find((part) => part.folder === folder);
  expect(partOf(first, 'broken/graded-one').reason).toMatch(/broken.model.mzn:2/);
  expect(partOf(first, 'broken/ranking-generated').status).toBe('skipped');
  expect(partOf(first, 'refusing/graded-two').reason).toContain('refused each of the first');
  expect(partOf(first, 'good/graded-crashing').reason).toContain('trail is empty');
  expect(readRanking(join(out, 'good/ranking-generated')).solvers.map(({ label }) => label)).toEqual(['one', 'two']);
  expect(readFileSync(first.report, 'utf8').includes('refused each of the first')).toBe(true);

  writeFileSync(join(cwd, 'problems/refusing/model.mzn'), SCRIPTED_MODEL);
  const second = await resumeStudy(out);
  expect(partOf(second, 'refusing/ranking-generated')).toMatchObject({ status: 'finished', instances: 2 });
  expect(readdirSync(join(out, 'refusing'))).toContain('graded-one-failed');
});

test('a dry run prints the plan and writes nothing, and a study stops when its time is up', async () => {
  const cwd = scratch({ ...FILES, ...REAL, 'problems/bare/model.mzn': SCRIPTED_MODEL });
  const solvers = ['one', 'two'].map((label) => solver(label, cwd).name).join();
  const flags = ['--problems', 'problems', '--solvers', solvers, '--min-time', '0', '--max-time', '2', '--out', 'out'];
  const { stdout } = await autoig(cwd, 'study', ...flags, '--wall-time', '100s', '--jobs', '2', '--dry-run');
  expect(stdout).toMatch(/^1 of 2 problems cannot be studied/);
  expect(stdout).toMatch(/bare fails: .*neither data files nor a generator/);
  expect(stdout).toContain('at most 100s with 2 jobs, which is 3m20s of CPU time');
  expect(stdout).toMatch(/rankings on real instances +1 /);
  expect(readdirSync(cwd)).toEqual(['problems']);

  const args = ['study', ...flags, '--wall-time', '6s', '--count', '5000', '--jobs', '1'];
  expect((await autoig(cwd, ...args)).stdout).toMatch(
    /the wall time is up[\s\S]*to go on .* resume out --wall-time 6s/,
  );
  expect((await autoig(cwd, ...args)).exitCode).toBe(0);
  expect(readStudy(join(cwd, 'out')).limitSeconds).toBe(6);
});
