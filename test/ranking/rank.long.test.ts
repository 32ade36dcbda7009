import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { rankSolvers, readRanking } from '../../src/ranking/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';

vi.stubEnv('AUTOIG_MINIZINC', 'none');

const project = () =>
  scratch({ 'model.mzn': SCRIPTED_MODEL, 'data/a.dzn': 'n = 5;', 'data/b.dzn': 'n = 9;', 'data/copy.dzn': 'n = 9;' });
const scores = ({ standings }) => Object.fromEntries(standings.map(({ solver, score }) => [solver, score]));

it('ranks data files, counts faults as unsolved, and saves what repeats them', async () => {
  const cwd = project();
  const liars = ['false-optimum', 'infeasible-solution'].map((script) => scriptedSolver(script).name);
  const unproved = scriptedSolver('solution({ x: args.includes("--good") ? 2 : 1, y: 1 });').name;
  const solvers = ['Chuffed', unproved, `${unproved} --good`, ...liars].join(',');
  const flags = ['--problem', 'model.mzn', '--solvers', solvers, '--max-time', '1m', '--jobs', '1', '--out', 'out'];
  const { stdout, stderr, exitCode } = await autoig(cwd, 'rank', 'data', ...flags);
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/complete score, 2 instances.*\n1 +chuffed +8\.00 /s);

  const ranking = readRanking(join(cwd, 'out'));
  expect(scores(ranking)).toEqual({
    chuffed: 8,
    'scripted --good': 6,
    scripted: 4,
    'false-optimum': 0,
    'infeasible-solution': 0,
  });
  expect(ranking.faults.map(({ kind }) => kind)).toEqual(Array(4).fill('wrong-answer'));
  expect(ranking.faults[0].reason).toBe('it called the objective 0 optimal, but chuffed found 4');
  expect(readFileSync(join(cwd, 'out', ranking.faults[0].folder, 'output.txt'), 'utf8')).toContain('==========');
  const table = readFileSync(join(cwd, 'out/results.csv'), 'utf8');
  expect(table).toMatch(/,seconds,objective,score,claimedOutcome,claimedSeconds,claimedObjective\r?\n/);
  expect(table).toMatch(/a\.dzn,,false-optimum,wrong-answer,60,,0,optimal,(?!60,)[\d.]+,0\r?\n/);
  expect(table).toMatch(/a\.dzn,,infeasible-solution,wrong-answer,60,,0,optimal,[\d.]+,5\r?\n/);
  expect(table).toMatch(/a\.dzn,,chuffed,optimal,[\d.]+,4,4,,,\r?\n/);
  expect(existsSync(join(cwd, 'out/report.html'))).toBe(true);
  expect((await autoig(cwd, 'repeat', join('out', ranking.faults[1].folder))).stdout).toMatch(/solution +invalid/);

  const purse = JSON.parse((await autoig(cwd, 'rank', 'out', '--scoring', 'purse', '--json')).stdout);
  expect(purse.standings.reduce((total, { score }) => total + score, 0)).toBeCloseTo(4000);
});

it('goes on after an interruption, a torn line and a move, repeating no finished run', async () => {
  const cwd = project();
  const [first, second] = [scriptedSolver('honest'), scriptedSolver('honest')];
  const out = join(cwd, 'out');
  const solvers = [{ name: first.name }, { name: second.name }];
  const settings = { problem: join(cwd, 'model.mzn'), solvers, maxTime: 60, jobs: 1, out };
  const controller = new AbortController();
  const onProgress = ({ finished }) => finished === 3 && controller.abort();
  await expect(rankSolvers([join(cwd, 'data')], settings, { signal: controller.signal, onProgress })).rejects.toThrow();
  expect(readRanking(out)).toMatchObject({ unfinished: 1, instances: [{ name: 'a.dzn' }] });

  await expect(rankSolvers([join(cwd, 'data')], { ...settings, maxTime: 30 })).rejects.toThrow(/already here/);
  await expect(rankSolvers([out], { maxTime: 30 })).rejects.toThrow(/--max-time cannot change/);
  appendFileSync(join(out, 'ranking.jsonl'), '{"type":"run","inst');
  const moved = join(cwd, 'moved é');
  renameSync(out, moved);

  writeFileSync(join(moved, 'instances/b.dzn'), 'n = 8;');
  await expect(rankSolvers([moved], {})).rejects.toThrow(/b\.dzn.*has changed/);
  writeFileSync(join(moved, 'instances/b.dzn'), 'n = 9;');
  const { ranking } = await rankSolvers([join(cwd, 'data')], { ...settings, out: moved });
  expect(ranking.standings.map(({ proved }) => proved)).toEqual([2, 2]);
  expect(ranking.solvers.map(({ label }) => label)).toEqual(
    [first, second].map(({ folder }) => `honest (${basename(folder)})`),
  );
  expect([first.pids().length, second.pids().length]).toEqual([2, 2]);

  for (const gone of [first.name, join(cwd, 'data')]) rmSync(gone, { recursive: true });
  expect((await rankSolvers([moved], {})).ranking).toEqual(ranking);
});

it('samples each run, counts a shared instance once, and takes its solvers and limit from the runs', async () => {
  const cwd = scratch({ 'model.mzn': SCRIPTED_MODEL, 'gen.essence': 'given top : int(4..4)\nfind n : int(2..top)\n' });
  const common = [
    '--problem',
    'model.mzn',
    '--generator',
    'gen.essence',
    '--min-time',
    '0',
    '--count',
    '3',
    '--jobs',
    '1',
  ];
  await autoig(cwd, 'graded', '--solver', 'chuffed', ...common, '--max-time', '50', '--out', 'one');
  await autoig(cwd, 'graded', '--solver', 'builtin', ...common, '--max-time', '70', '--out', 'two');
  const runs = [join(cwd, 'one'), join(cwd, 'two')];

  const { ranking } = await rankSolvers(runs, { jobs: 1, out: join(cwd, 'all') });
  expect(ranking).toMatchObject({
    limitSeconds: 70,
    solvers: [{ label: 'chuffed' }, { label: 'builtin' }],
    problems: [{ name: 'model', instances: 3 }],
    sources: [{ name: 'one', instances: 3 }],
  });
  const solvers = [{ name: 'chuffed' }, { name: 'builtin' }];
  const sampled = await rankSolvers([runs[1]], { solvers, sample: 1, jobs: 1, out: join(cwd, 'sampled') });
  expect(sampled.ranking.sources).toMatchObject([{ name: 'two', instances: 1 }]);
});

it('refuses a missing Slurm before any work, but scores a finished ranking without it', async () => {
  const cwd = project();
  const [inputs, out] = [[join(cwd, 'data/a.dzn')], join(cwd, 'out')];
  const solvers = [{ name: scriptedSolver('honest').name }, { name: scriptedSolver('honest').name }];
  const settings = { problem: join(cwd, 'model.mzn'), solvers, maxTime: 60, jobs: 1, out };
  const { PATH } = process.env;
  const onSlurm = async (paths, more = {}) => {
    vi.stubEnv('PATH', cwd);
    return rankSolvers(paths, { ...more, executor: 'slurm' }).finally(() => vi.stubEnv('PATH', PATH));
  };
  await expect(onSlurm(inputs, settings)).rejects.toThrow("needs Slurm's sbatch");
  expect(existsSync(out)).toBe(false);

  const controller = new AbortController();
  const stopped = rankSolvers(inputs, settings, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(stopped).rejects.toThrow();
  await expect(onSlurm([out])).rejects.toThrow("needs Slurm's sbatch");
  expect(existsSync(join(out, 'slurm'))).toBe(false);

  const { ranking } = await rankSolvers([out], {});
  expect((await onSlurm([out])).ranking).toEqual(ranking);
});

it('a stray quote in the list of solvers is bad input', async () => {
  const { exitCode, stderr } = await autoig(project(), 'rank', 'data', '--solvers', 'chuffed,"');
  expect(exitCode).toBe(2);
  expect(stderr).toContain('--solvers: " names no solver');
});

it.each([
  ['data', undefined, 'chuffed,builtin', /a data file needs its model/],
  ['data', 'model.mzn', 'chuffed', /at least two solvers/],
  ['data', 'model.mzn', 'chuffed,CHUFFED', /chuffed is named twice/],
  ['data', 'model.mzn', 'chuffed,chufed', /chufed/],
  ['bad.dzn', 'model.mzn', 'chuffed,builtin', /bad\.dzn:1: model\.mzn refuses this data/],
  ['model.mzn', 'model.mzn', 'chuffed,builtin', /expected a run, a data file/],
  ['nowhere', 'model.mzn', 'chuffed,builtin', /nowhere: no such run or data file/],
])('refuses %s with %s and %s before any work', async (input, model, names, message) => {
  const cwd = project();
  writeFileSync(join(cwd, 'bad.dzn'), 'n = true + "x";');
  const solvers = names.split(',').map((name) => ({ name }));
  const ranked = rankSolvers([join(cwd, input)], {
    problem: model && join(cwd, model),
    solvers,
    out: join(cwd, 'out'),
  });
  await expect(ranked).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});
