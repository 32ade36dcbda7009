import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { readRanking } from '../../src/ranking/index.js';
import { readRun } from '../../src/store/index.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, SCRIPTS, scriptedSolver } from '../support/scripted-solvers.js';
import { startCluster } from './slurm-cluster.js';

let cluster: Awaited<ReturnType<typeof startCluster>>;
beforeAll(async () => {
  cluster = await startCluster();
});
afterAll(() => cluster?.stop());

const COMMENT = `it's "$HOME"; & more`;
const until = (condition) => vi.waitUntil(condition, { timeout: 180_000, interval: 250 });
const active = (name?) => cluster.jobs('PENDING,RUNNING,SUSPENDED', name);
const statuses = (run) => readRun(run).evaluations.map(({ status }) => status);

function project(partition = 'solvers', variables = {}, options = []) {
  const slurm = { partition, pollTime: '500ms', options: [`--comment=${COMMENT}`, ...options] };
  const settings = { problem: 'model.mzn', generator: 'gen.essence', minTime: 0, maxTime: 300, memory: '1GB', jobs: 2 };
  const cwd = scratch({
    'model.mzn': SCRIPTED_MODEL,
    'gen.essence': 'given low : int(2..1000)\nfind n : int(low..low + 100000)\n',
    'cluster.yaml': JSON.stringify({ ...settings, executor: 'slurm', slurm }),
  });
  const env = {
    AUTOIG_MINIZINC: 'none',
    SQUEUE_PARTITION: 'unused',
    SBATCH_EXPORT: 'NONE',
    SBATCH_WAIT: '1',
    ...variables,
  };
  const autoig = (...args) =>
    cluster.run(process.execPath, [packagePath('bin/autoig.js'), ...args], { cwd, env, reject: false });
  return { cwd, autoig };
}

/** An honest solver that answers only once the gate is open. */
function gatedSolver(cwd) {
  const gate = join(cwd, 'gate');
  const wait = `const { existsSync } = await import('node:fs'); while (!existsSync(${JSON.stringify(gate)})) await sleep(0.1);`;
  const { name, pids } = scriptedSolver(`${wait} ${SCRIPTS.honest}`);
  return { name, open: () => writeFileSync(gate, ''), started: (count) => until(() => pids().length >= count), pids };
}

it('a graded run survives a cancelled job, a killed coordinator and a move, and solves nothing twice', async () => {
  const { cwd, autoig } = project();
  const solver = gatedSolver(cwd);
  const out = `run %j 'é' $x`;
  // The jobs can compile this model only if the shared data reaches them.
  writeFileSync(join(cwd, 'model.mzn'), `int: least; constraint y >= least;\n${SCRIPTED_MODEL}`);
  writeFileSync(join(cwd, 'shared.json'), '{ "least": 1 }');
  const flags = ['--solver', solver.name, '--data', 'shared.json', '--budget', '4', '--out', out];
  const first = autoig('run', 'cluster.yaml', ...flags);
  await solver.started(2);
  const [victim] = await active();
  expect(victim.comment).toBe(COMMENT);
  await cluster.run('scancel', [victim.id]);
  await solver.started(3);

  first.kill('SIGKILL');
  expect((await first).stderr).toMatch(/ended as CANCELLED without a result, and is submitted again/);
  expect(await active()).toHaveLength(2);
  solver.open();
  await until(async () => (await active()).length === 0);
  expect(statuses(join(cwd, out))).toEqual([]);

  const moved = join(cwd, 'moved');
  renameSync(join(cwd, out), moved);
  const { exitCode, stderr } = await autoig('resume', moved);
  expect(exitCode, stderr).toBe(0);
  expect(statuses(moved)).toEqual(Array(4).fill('graded'));
  expect(solver.pids()).toHaveLength(5);
  expect(readdirSync(join(moved, 'instances'))).toHaveLength(4);
  expect(existsSync(join(moved, 'slurm'))).toBe(false);
});

it('on another cluster, a resumed run adopts running jobs, replaces a suspended one, and cancels them on Ctrl-C', async () => {
  const { cwd, autoig } = project('solvers', { SBATCH_CLUSTERS: 'far' });
  const solver = gatedSolver(cwd);
  const first = autoig('run', 'cluster.yaml', '--solver', solver.name, '--budget', '2', '--out', 'run');
  await solver.started(2);
  first.kill('SIGKILL');
  await first;
  const [kept, suspended] = await active('far');

  const second = autoig('resume', 'run');
  await cluster.run('scontrol', ['--clusters=far', 'suspend', suspended.id]);
  await cluster.run('scontrol', ['--clusters=far', 'resume', suspended.id]);
  await solver.started(3);
  const ids = (await active('far')).map(({ id }) => id);
  expect([ids.length, ids.includes(kept.id), ids.includes(suspended.id)]).toEqual([2, true, false]);

  second.kill('SIGINT');
  expect((await second).exitCode).toBe(130);
  expect(await active('far')).toEqual([]);
  expect(statuses(join(cwd, 'run'))).toEqual([]);
});

it('under a limit of one job, one that runs out of time comes back with more', async () => {
  const { cwd, autoig } = project('solvers', { SBATCH_QOS: 'single' });
  const earlier = (await cluster.jobs()).map(({ id }) => id);
  const solver = gatedSolver(cwd);
  const run = autoig('run', 'cluster.yaml', '--solver', solver.name, '--budget', '2', '--out', 'run');
  await solver.started(1);
  const [first] = await active();
  await cluster.run('scontrol', ['update', `JobId=${first.id}`, 'EndTime=now+1']);
  await solver.started(2);
  solver.open();
  const { exitCode, stderr } = await run;
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toMatch(
    /QOSMaxSubmitJobPerUserLimit[\s\S]*ended as TIMEOUT, and is submitted again with twice the time/,
  );
  expect(statuses(join(cwd, 'run'))).toEqual(['graded', 'graded']);
  await until(async () => (await active()).length === 0);
  const jobs = (await cluster.jobs()).filter(({ id }) => ![...earlier, first.id].includes(id));
  const [once, twice] = jobs.map(({ time }) => Number.parseInt(time, 10)).sort((a, b) => a - b);
  expect([jobs.length, twice]).toEqual([2, 2 * once]);
});

it('a job that Slurm kills for its memory gives no verdict, and is no crash', async () => {
  const { cwd, autoig } = project('solvers', {}, ['--mem=20M']);
  const solver = gatedSolver(cwd);
  const { exitCode, stderr } = await autoig(
    'run',
    'cluster.yaml',
    '--solver',
    solver.name,
    '--budget',
    '1',
    '--out',
    '%j 5%',
  );
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toContain('ended as OUT_OF_MEMORY and the options fix its size');
  expect(readRun(join(cwd, '%j 5%')).evaluations).toMatchObject([{ status: 'inconclusive', faults: [] }]);
  await until(async () => (await active()).length === 0);
});

it('the embedded Chuffed is graded, ranked and verified on the cluster', async () => {
  const { cwd, autoig } = project();
  const before = (await cluster.jobs('COMPLETED,COMPLETING')).length;
  const graded = await autoig('run', 'cluster.yaml', '--solver', 'chuffed', '--budget', '2', '--out', 'run');
  expect(graded.exitCode, graded.stderr).toBe(0);
  expect(statuses(join(cwd, 'run'))).toEqual(['graded', 'graded']);

  const solvers = `chuffed,${scriptedSolver('false-optimum').name}`;
  const ranked = await autoig('rank', 'run', '--solvers', solvers, '--executor', 'slurm', '--out', 'ranking');
  expect(ranked.exitCode, ranked.stderr).toBe(0);
  expect(readRanking(join(cwd, 'ranking'))).toMatchObject({
    standings: [{ solver: 'chuffed', score: 2 }, { score: 0 }],
    faults: [{ kind: 'wrong-answer' }, { kind: 'wrong-answer' }],
  });

  const verified = await autoig('verify', 'run', '--executor', 'slurm', '--json');
  expect(JSON.parse(verified.stdout)).toMatchObject({ kept: 2, machine: { node: process.versions.node } });
  expect(readRun(join(cwd, 'run')).evaluations[0]).toMatchObject({
    machine: { cores: expect.any(Number) },
    runs: [{ waitSeconds: expect.any(Number) }],
  });
  await until(async () => (await active()).length === 0);
  expect(await cluster.jobs('COMPLETED,COMPLETING')).toHaveLength(before + 8);
});

it('a study runs every part in jobs, and after a kill adopts those that were under way', async () => {
  const { cwd, autoig } = project('solvers', { SBATCH_PARTITION: 'solvers' });
  const earlier = (await cluster.jobs()).map(({ id }) => id);
  const [one, two] = [gatedSolver(cwd), gatedSolver(cwd)];
  const solvers = [one, two].map(({ name }, at) => ({ name, label: `solver${at}` }));
  const limits = { minTime: 0, maxTime: 300, memory: '1GB', budget: 1, confirm: 'off' };
  const settings = { problems: '.', solvers, pairs: [], ...limits, executor: 'slurm', slurm: { pollTime: '500ms' } };
  writeFileSync(join(cwd, 'study.yaml'), JSON.stringify({ ...settings, out: scratch() }));
  const first = autoig('study', 'study.yaml');
  await one.started(1);
  first.kill('SIGKILL');
  await first;
  one.open();

  const { exitCode, stdout, stderr } = await autoig('study', 'study.yaml');
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/^3 parts in .* 3 finished/);
  // Each solver has one run for its graded instance, and two in the ranking.
  expect([one.pids().length, two.pids().length]).toEqual([3, 3]);
  expect((await cluster.jobs()).filter(({ id }) => !earlier.includes(id))).toHaveLength(6);
  await until(async () => (await active()).length === 0);
});

it('graded --executor slurm needs no experiment file', async () => {
  const { cwd, autoig } = project('solvers', { SBATCH_PARTITION: 'solvers' });
  const earlier = (await cluster.jobs()).map(({ id }) => id);
  const models = ['--problem', 'model.mzn', '--generator', 'gen.essence'];
  const limits = ['--min-time', '0', '--max-time', '300', '--memory', '1GB', '--budget', '1', '--jobs', '1'];
  const flags = ['--solver', scriptedSolver('honest').name, ...models, ...limits, '--out', 'run'];
  const { exitCode, stderr } = await autoig('graded', '--executor', 'slurm', ...flags);
  expect(exitCode, stderr).toBe(0);
  expect(statuses(join(cwd, 'run'))).toEqual(['graded']);
  expect((await cluster.jobs()).filter(({ id }) => !earlier.includes(id))).toHaveLength(1);
  await until(async () => (await active()).length === 0);
});

it.each([
  ['nowhere', {}, /invalid partition/i],
  ['solvers', { SBATCH_QOS: 'brief' }, /QOSMaxWallDurationPerJobLimit/],
])("a job for the partition %s with %j is bad input, in Slurm's words", async (partition, variables, reason) => {
  const { exitCode, stderr } = await project(partition, variables).autoig(
    'run',
    'cluster.yaml',
    '--solver',
    'chuffed',
    '--out',
    'run',
  );
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(reason);
  expect(stderr).not.toContain('trying again');
});

it('a job that can never start gets a warning, and is cancelled with the run', async () => {
  const run = project('unused').autoig('run', 'cluster.yaml', '--solver', 'chuffed', '--out', 'run');
  let stderr = '';
  run.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  await until(() => stderr.includes('cannot start as things are: PartitionDown'));
  run.kill('SIGTERM');
  await run;
  expect(await active()).toEqual([]);
});

it('a solver file runs in jobs', async () => {
  const { cwd, autoig } = project();
  const solver = packagePath('configs', 'solvers', 'minisat.yaml');
  const { exitCode, stderr } = await autoig(
    'run',
    'cluster.yaml',
    '--solver',
    solver,
    '--set',
    'low=2',
    '--budget',
    '1',
    '--out',
    'run',
  );
  expect(exitCode, stderr).toBe(0);
  expect(readRun(join(cwd, 'run')).evaluations).toMatchObject([
    { status: 'graded', runs: [{ solver: 'minisat', check: 'valid' }] },
  ]);
});
