import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { dryResume } from '../../src/experiment/run/dry-run.js';
import { rankSolvers, readRun, resumeExperiment, runExperiment, verify } from '../../src/index.js';
import { readRankingJournal } from '../../src/ranking/records.js';
import { resolveSolver, SetUpError } from '../../src/targets/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { hideNativeMiniZinc, instanceOf, LIMITS, runner } from './support.js';

beforeEach(hideNativeMiniZinc);

/** It rebuilds itself in the middle of a run when it finds a file named `rebuild`. */
const SCRIPT = `if [ -e rebuild ]; then rm rebuild; echo '# rebuilt' >> x.sh; fi; echo yes; exit\n`;
const DESCRIPTION = 'name: x\ncommand: [sh, x.sh]\ninput: json\npatterns: { satisfiable: ^yes }\n';

/** Two builds of a program that needs no model. */
function project() {
  const builds = ['old, slow', 'new'].flatMap((build) => [
    [`${build}/x.sh`, SCRIPT],
    [`${build}/x.yaml`, DESCRIPTION],
  ]);
  const cwd = scratch({
    ...Object.fromEntries(builds),
    'g.essence': 'given top : int(90..90)\nfind n : int(1..top)\n',
  });
  const [older, newer] = ['old, slow', 'new'].map((build) => join(cwd, build, 'x.yaml'));
  const settings = { generator: join(cwd, 'g.essence'), minTime: 0, maxTime: 60, jobs: 1, confirm: 'off' } as const;
  const rebuildSoon = () => writeFileSync(join(cwd, 'new/rebuild'), '');
  return { cwd, older, newer, run: join(cwd, 'run'), settings, rebuildSoon };
}

test('a run, a ranking and a verification stop at a new build, and mix it in only when asked', async () => {
  const { cwd, older, newer, run, settings, rebuildSoon } = project();
  const changed = `${join(cwd, 'new/x.sh')} is no longer the same`;
  const onEvent = ({ type, evaluation }) => type === 'evaluation' && evaluation.number === 2 && rebuildSoon();
  await expect(runExperiment({ ...settings, solver: newer, count: 3, out: run }, { onEvent })).rejects.toThrow(changed);
  await expect(resumeExperiment(run)).rejects.toThrow('--mix-builds');
  await expect(dryResume(run, { settings: {}, places: {}, notes: [] }, {})).rejects.toThrow('--mix-builds');
  expect(readRun(run).evaluations).toHaveLength(2);
  expect((await resumeExperiment(run, { mixBuilds: true })).summary.accepted).toBe(3);
  expect((await resumeExperiment(run, { count: 4 })).summary.accepted).toBe(4);

  const onProgress = ({ finished }) => finished === 2 && rebuildSoon();
  const out = join(cwd, 'ranking');
  await expect(rankSolvers([run], { solvers: [older, newer], jobs: 1, out }, { onProgress })).rejects.toThrow(changed);
  await expect(rankSolvers([out])).rejects.toThrow('--mix-builds');
  expect(readRankingJournal(out).results).toHaveLength(3);
  const { ranking } = await rankSolvers([out], { mixBuilds: true });
  expect(ranking.solvers.map(({ label, mixed }) => [label, mixed])).toEqual([
    ['x (old, slow)', undefined],
    ['x (new)', true],
  ]);

  const first = join(run, 'verifications/1');
  await expect(verify(run, { jobs: 1 }, { onProgress })).rejects.toThrow(changed);
  await expect(verify(run, { out: first })).rejects.toThrow('--mix-builds');
  expect(await verify(run)).toMatchObject({ directory: join(run, 'verifications/2') });
  expect(await verify(run, { mixBuilds: true })).toMatchObject({
    directory: first,
    verification: { kept: 4, mixedBuilds: true },
  });
});

test('two builds keep their labels when they move, and a run without fingerprints resumes with another', async () => {
  const { cwd, older, newer, run, settings } = project();
  await runExperiment({ ...settings, favoured: newer, base: older, budget: 2, strategy: 'random', out: run });
  const edit = (file: string, from: RegExp, to: string) =>
    writeFileSync(join(run, file), readFileSync(join(run, file), 'utf8').replaceAll(from, to));
  renameSync(join(cwd, 'new'), join(cwd, 'moved'));
  edit('experiment.yaml', /\/new\//g, '/moved/');
  await resumeExperiment(run, { budget: 3 });

  edit('journal.jsonl', /,"fingerprint":"\w+"/g, '');
  appendFileSync(join(cwd, 'moved/x.sh'), '# rebuilt\n');
  const { evaluations } = (await resumeExperiment(run, { budget: 4 })).run;
  const labels = evaluations.map(({ runs }) => runs.map(({ solver }) => solver).join(' against '));
  expect(labels).toEqual(Array(4).fill('x (new) against x (old, slow)'));
});

test('a verification whose last files could not be written goes on without judging again', async () => {
  const { cwd, newer, run, settings } = project();
  await runExperiment({ ...settings, solver: newer, count: 2, out: run });
  const first = join(run, 'verifications/1');
  // A folder in a file's place makes writing fail, as a full disk does.
  const onProgress = () => mkdirSync(join(first, 'verification.csv'), { recursive: true });
  await expect(verify(run, {}, { onProgress })).rejects.toThrow('verification.csv');
  const journal = readFileSync(join(first, 'verification.jsonl'), 'utf8');
  renameSync(join(first, 'verification.csv'), join(first, 'report.html'));
  expect((await autoig(cwd, 'verify', 'run')).stderr).toContain('report.html');
  rmSync(join(first, 'report.html'), { recursive: true });

  expect((await verify(run)).directory).toBe(first);
  expect(readFileSync(join(first, 'verification.jsonl'), 'utf8')).toBe(journal);
  expect(readdirSync(join(run, 'verifications'))).toEqual(['1']);
});

const MODEL = 'include "all_different.mzn";\nint: n;\narray[1..n] of var 1..n: x;\nconstraint all_different(x);\n';

/** A solver whose library defines `all_different` by this body. Its program finds no solution. */
function solverWith(body: string, declarations = '') {
  const folder = scratch({
    'x.msc': JSON.stringify({
      id: 'x',
      name: 'x',
      version: '1',
      executable: ['sh', '-c', 'echo =====UNSATISFIABLE====='],
      mznlib: 'lib',
    }),
    'lib/fzn_all_different_int.mzn': `${declarations}predicate fzn_all_different_int(array[int] of var int: x) = ${body};`,
  });
  return resolveSolver({ name: join(folder, 'x.msc') });
}

test('a library that MiniZinc refuses only while flattening is a set-up error, and bad data is not', async () => {
  const solver = await solverWith(
    'own(array2d(1..1, index_set(x), x))',
    'predicate own(array[int, int] of var int: rows);\n',
  );
  const solve = async (data: string) =>
    runner.solve({ ...(await instanceOf(MODEL, data)), solver, seed: 1, limits: LIMITS });
  const error = await solve('n = 3;').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SetUpError);
  expect(error.message).toMatch(/^x 1 .* cannot compile .* with its library:\n.*type error/);
  expect(await solve('n = "three";')).toMatchObject({ stop: 'error', message: expect.stringContaining('type error') });
});

test('a ranking refuses a library that flattens no instance, and counts one that fails on some as faults', async () => {
  const cwd = scratch({ 'm.mzn': MODEL, 'data/a.dzn': 'n = 3;', 'data/b.dzn': 'n = 4;' });
  const rank = async (largest: number) => {
    const { choice } = await solverWith(`assert(length(x) <= ${largest}, "too long", x[1] != x[2])`);
    const settings = {
      problem: join(cwd, 'm.mzn'),
      solvers: [choice, { ...choice, flags: ['-s'] }],
      jobs: 1,
      maxTime: 60,
    };
    return rankSolvers([join(cwd, 'data')], { ...settings, out: join(cwd, String(largest)) });
  };
  await expect(rank(2)).rejects.toThrow(/cannot compile .*too long/s);
  expect(existsSync(join(cwd, '2'))).toBe(false);
  const { faults } = (await rank(3)).ranking;
  expect(faults.map(({ instance, kind }) => `${instance} ${kind}`)).toEqual(Array(2).fill('b.dzn solver-error'));
});
