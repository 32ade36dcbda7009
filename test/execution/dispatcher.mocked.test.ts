// The dispatcher against a queue in memory. Real Slurm judges it in the system tests.

import { cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { SlurmDispatcher } from '../../src/execution/slurm/dispatcher.js';
import { OUT_OF_MEMORY } from '../../src/execution/slurm/overrun.js';
import { loadTask, resourcesOf, saveResult, saveTask } from '../../src/execution/slurm/task.js';
import { packagePath } from '../../src/support/package.js';
import { SetUpError } from '../../src/targets/index.js';
import { proves, request, solver } from '../evaluation/simulated.js';
import { scratch } from '../support/scratch.js';

const cluster = vi.hoisted(() => ({ jobs: [], calls: [], failures: [] }));

vi.mock('execa', () => ({
  execa: vi.fn(async (command, args, { env }) => {
    cluster.calls.push({ command, args, env, at: performance.now() });
    const value = (name) => args.findLast((arg) => arg.startsWith(`--${name}=`))?.slice(name.length + 3);
    // Of several clusters, sbatch picks the last and scancel takes only one.
    const sites = (value('clusters') ?? (command === 'sbatch' ? env.SBATCH_CLUSTERS : undefined) ?? 'local').split(',');
    const failure = cluster.failures[0]?.command === command ? cluster.failures.shift() : undefined;
    if (command === 'sbatch' && (!failure || failure.takesEffect)) {
      const [spool, ...tasks] = args.slice(args.findIndex((arg) => arg.endsWith('job-main.js')) + 1);
      const job = { name: value('job-name'), id: cluster.calls.length, state: 'RUNNING', site: sites.at(-1) };
      cluster.jobs.push(...tasks.map((task, index) => ({ ...job, index, folder: join(spool, task) })));
    }
    if (failure) return { failed: true, stderr: '', ...failure };
    if (command === 'scancel') {
      for (const job of cluster.jobs)
        if (`${sites}` === job.site && args.includes(`${job.id}_${job.index}`)) job.state = 'CANCELLED';
    }
    const lines = sites.flatMap((site) => [
      ...(args.includes('--noheader') ? [] : [`CLUSTER: ${site}`, 'NAME|ARRAY_TASK_ID|ARRAY_JOB_ID|STATE|REASON']),
      ...cluster.jobs
        .filter((job) => job.state !== 'forgotten' && job.site === site)
        .map((job) => [job.name, job.index, job.id, job.state, job.reason].join('|')),
    ]);
    return { stdout: lines.join('\n') };
  }),
}));

/** While `virtual` is set, the dispatcher's sleeps move a clock forward in place of taking time. */
const clock = vi.hoisted(() => ({ virtual: false, ms: 0 }));

vi.mock('node:timers/promises', async (original) => {
  const real = await original();
  const setTimeout = (ms, ...rest) => {
    if (clock.virtual) clock.ms += ms;
    return real.setTimeout(clock.virtual ? 0 : ms, ...rest);
  };
  return { ...real, setTimeout };
});

/** Like an NFS client, this remembers that a file was missing until its folder is opened. */
vi.mock('node:fs', async (original) => {
  const real = await original();
  const missing = new Set<string>();
  const isThere = (path) => {
    if (String(path).endsWith('result.json') && !real.existsSync(path)) missing.add(path);
    return !missing.has(path);
  };
  return {
    ...real,
    existsSync: (path) => isThere(path) && real.existsSync(path),
    readFileSync: (path, ...rest) => real.readFileSync(isThere(path) ? path : `${path}.missing`, ...rest),
    readdirSync: (path, ...rest) => {
      missing.delete(join(path, 'result.json'));
      return real.readdirSync(path, ...rest);
    },
  };
});

// Should the mock ever fail to apply, no real Slurm command can be found.
vi.stubEnv('PATH', packagePath('test/execution'));

beforeEach(() => {
  expect(vi.isMockFunction(execa), 'this file must run in a process of its own').toBe(true);
  Object.assign(cluster, { jobs: [], calls: [], failures: [] });
});

const POLL_MS = 10;
const calls = (name) => cluster.calls.filter(({ command }) => command === name);
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 2 });
const submitted = (count) => until(() => cluster.jobs.length >= count).then(() => cluster.jobs[count - 1]);
const polls = (count, start = calls('squeue').length) => until(() => calls('squeue').length >= start + count);
const states = () => cluster.jobs.map(({ state }) => state);

function finish(job) {
  saveResult(job.folder, { seed: loadTask(job.folder).seed });
  job.state = 'COMPLETED';
}

const refusal = (reason) =>
  `sbatch: error: ${reason}\nsbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)`;
const requests = (name) => calls('sbatch').map(({ args }) => args.findLast((arg) => arg.startsWith(`--${name}=`)));

const newRun = () => join(scratch({ 'run/models/m.mzn': '', 'run/a.dzn': 'n = 1;' }), 'run');

function start(directory = newRun(), slurm = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const settings = { pollSeconds: POLL_MS / 1000, resultSeconds: 0.05, ...slurm };
  const executor = new SlurmDispatcher({ kind: 'slurm', directory, slurm: settings, onWarning });
  onTestFinished(() => executor.close());
  const task = request({ kind: 'graded', solver: solver('s', proves(50)), maxSeconds: 1200 });
  const problem = { ...task.problem, path: join(directory, 'models/m.mzn') };
  const evaluate = (seed, signal?) =>
    executor.evaluate(String(seed), { ...task, problem, instancePath: join(directory, 'a.dzn'), seed }, signal);
  return { executor, evaluate, warnings, directory };
}

/** A run as a killed coordinator leaves it: the files of its submitted jobs, and the jobs still running. */
async function killedRun(seeds) {
  const { executor, evaluate, directory } = start();
  for (const seed of seeds) evaluate(seed).catch(() => {});
  await submitted(seeds.length);
  cpSync(directory, `${directory}.kept`, { recursive: true });
  await executor.close();
  cpSync(`${directory}.kept`, directory, { recursive: true });
  for (const job of cluster.jobs) job.state = 'RUNNING';
  return directory;
}

it('submits waiting evaluations as one array, polls for all at once, and leaves nothing behind', async () => {
  const { executor, evaluate, directory } = start();
  const seeds = [...Array(20).keys()];
  const results = Promise.all(seeds.map((seed) => evaluate(seed)));
  await submitted(20);
  await polls(3);
  cluster.jobs.forEach(finish);
  expect((await results).map(({ seed }) => seed)).toEqual(seeds);
  expect(calls('sbatch')).toHaveLength(1);
  const times = calls('squeue').map(({ at }) => at);
  expect(Math.min(...times.slice(1).map((at, index) => at - times[index]))).toBeGreaterThanOrEqual(POLL_MS);
  for (const seed of seeds) executor.forget(String(seed));
  await executor.close();
  expect(existsSync(join(directory, 'slurm'))).toBe(false);
});

/** With the default intervals, on the virtual clock. `at` runs a step when that clock reaches a number of seconds. */
function startOnDefaults() {
  Object.assign(clock, { virtual: true, ms: 0 });
  const steps = [];
  const now = vi.spyOn(performance, 'now').mockImplementation(() => {
    while (steps[0]?.seconds <= clock.ms / 1000) steps.shift().step();
    return clock.ms;
  });
  onTestFinished(() => {
    clock.virtual = false;
    now.mockRestore();
  });
  const at = (seconds, step) => steps.push({ seconds, step });
  return { ...start(undefined, { pollSeconds: undefined }), at };
}

const secondsOf = (command) => calls(command).map(({ at }) => at / 1000);

it('by default asks squeue once a minute, and in between submits and collects without it', async () => {
  const { evaluate, at } = startOnDefaults();
  const collected = [];
  const run = (seed) => evaluate(seed).then(() => collected.push(clock.ms / 1000));
  at(15, () => finish(cluster.jobs[0]));
  at(130, () => finish(cluster.jobs[1]));
  await run(1);
  await run(2);
  expect(collected).toEqual([16, 131]);
  expect(secondsOf('sbatch')).toEqual([1, 17]);
  expect(secondsOf('squeue')).toEqual([2, 62, 122]);
});

it('does not wait a minute to learn that an sbatch which timed out submitted nothing', async () => {
  const { evaluate, at } = startOnDefaults();
  at(15, () => finish(cluster.jobs[0]));
  at(40, () => finish(cluster.jobs[1]));
  await evaluate(1);
  cluster.failures.push({ command: 'sbatch', stderr: 'Socket timed out on send/recv operation' });
  await evaluate(2);
  expect(secondsOf('sbatch')).toEqual([1, 17, 27]);
  expect(secondsOf('squeue')).toEqual([2, 18]);
});

it("stops at once on a job's set-up error, and tries again when an earlier process left one", async () => {
  const directory = await killedRun([1]);
  saveResult(cluster.jobs[0].folder, { setUpError: 'mended since' });
  const result = start(directory).evaluate(1);
  saveResult((await submitted(2)).folder, { setUpError: 'the solver has changed' });
  await expect(result).rejects.toThrow(new SetUpError('the solver has changed'));
  expect(cluster.jobs).toHaveLength(2);
});

it("derives its requests from the experiment, and keeps the user's text out of the script", async () => {
  const comment = '--comment=it\'s "$HOME" & more';
  const { evaluate, directory } = start(undefined, { partition: 'long', account: 'cp lab', options: [comment] });
  const result = evaluate(1);
  finish(await submitted(1));
  await result;
  const expected = [
    '--time=42',
    '--mem=1536M',
    '--partition=long',
    '--account=cp lab',
    comment,
    '--no-requeue',
    '--export=ALL',
  ];
  expect(calls('sbatch')[0].args).toEqual(expect.arrayContaining(expected));
  const script = readFileSync(join(directory, 'slurm/job.sh'), 'utf8');
  for (const text of ['HOME', 'cp lab', directory]) expect(script).not.toContain(text);
});

it.each(['PREEMPTED', 'NODE_FAIL', 'forgotten'])('submits a job again after it is %s', async (state) => {
  const { evaluate, warnings } = start();
  const result = evaluate(1);
  (await submitted(1)).state = state;
  finish(await submitted(2));
  expect(await result).toEqual({ seed: 1 });
  expect(warnings).toEqual([expect.stringContaining('submitted again')]);
});

it("gives up after the retries with the job's log, not with a verdict", async () => {
  const result = start(undefined, { retries: 1 }).evaluate(1);
  for (const attempt of [1, 2]) {
    const job = await submitted(attempt);
    writeFileSync(join(job.folder, 'log.txt'), 'node: not found');
    job.state = 'FAILED';
  }
  await expect(result).rejects.toThrow(/FAILED without a result, on attempt 2 of 2.\nnode: not found/);
});

it('gives no verdict on a candidate whose jobs all fail while others work, and stops when none works any more', async () => {
  const { evaluate } = start(undefined, { retries: 0 });
  const outcomes = [];
  for (const [index, works] of [true, false, false, true, false, false, false].entries()) {
    const result = evaluate(index).then(
      ({ status = 'result' }) => status,
      () => 'stop',
    );
    const job = await submitted(index + 1);
    if (works) finish(job);
    else job.state = 'FAILED';
    outcomes.push(await result);
  }
  const round = ['result', 'inconclusive', 'inconclusive'];
  expect(outcomes).toEqual([...round, ...round, 'stop']);
});

it('waits for a result that the file system shows late, however often it polls', async () => {
  const result = start(undefined, { resultSeconds: undefined }).evaluate(1);
  const job = await submitted(1);
  job.state = 'COMPLETED';
  await polls(12);
  finish(job);
  expect([await result, cluster.jobs.length]).toEqual([{ seed: 1 }, 1]);
});

it.each([true, false])('runs a task once when sbatch times out, and the job was taken: %s', async (takesEffect) => {
  cluster.failures.push(
    { command: 'sbatch', stderr: 'Socket timed out on send/recv operation', takesEffect },
    { command: 'squeue', stderr: 'Unable to contact slurm controller' },
  );
  const result = start(undefined, { retries: 0 }).evaluate(1);
  await submitted(1);
  await polls(3);
  finish(cluster.jobs[0]);
  expect([await result, cluster.jobs.length]).toEqual([{ seed: 1 }, 1]);
});

it('submits smaller arrays under a limit on queued jobs', async () => {
  cluster.failures.push({ command: 'sbatch', stderr: refusal('QOSMaxSubmitJobPerUserLimit') });
  const { evaluate } = start();
  const results = Promise.all([1, 2, 3, 4].map((seed) => evaluate(seed)));
  await submitted(4);
  cluster.jobs.forEach(finish);
  await results;
  const arrays = calls('sbatch').map(({ args }) => args.find((arg) => arg.startsWith('--array')));
  expect(arrays).toEqual(['--array=0-3', '--array=0-1', '--array=0-1']);
});

it.each([
  [{ stderr: 'sbatch: error: invalid partition specified: lnog' }, /invalid partition specified: lnog/],
  [{ stderr: refusal('QOSMaxWallDurationPerJobLimit') }, /42 minutes.*\n.*QOSMaxWallDurationPerJobLimit/],
  [{ stderr: refusal('AssocGrpCPUMinutesLimit') }, /AssocGrpCPUMinutesLimit/],
  [{ stderr: refusal('').split('\n')[1] }, /violates accounting/],
  [{ stderr: 'sbatch: error: Batch job submission failed: Invalid job array specification' }, /job array/],
  [{ stderr: 'Login is temporarily elsewhere\nsbatch: error: Invalid account' }, /Invalid account/],
  [{ code: 'ENOENT' }, /needs Slurm's sbatch on the PATH/],
])('reports %o as bad input at once', async (failure, message) => {
  cluster.failures.push({ command: 'sbatch', ...failure });
  await expect(start().evaluate(1)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
  expect(calls('sbatch')).toHaveLength(1);
});

it('cancels the job of an aborted evaluation, and the rest on closing', async () => {
  const { executor, evaluate } = start();
  const controller = new AbortController();
  const results = Promise.allSettled([evaluate(1, controller.signal), evaluate(2)]);
  await submitted(2);
  controller.abort();
  await until(() => calls('scancel').length > 0);
  expect(states()).toEqual(['CANCELLED', 'RUNNING']);
  await executor.close();
  expect(states()).toEqual(['CANCELLED', 'CANCELLED']);
  expect((await results).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
});

it('after a restart collects what finished, adopts what runs, and cancels what nobody asks for', async () => {
  const directory = await killedRun([1, 2, 3]);
  finish(cluster.jobs[0]);
  const { executor, evaluate } = start(directory);
  expect(await evaluate(1)).toEqual({ seed: 1 });
  const adopted = evaluate(2);
  await polls(2);
  finish(cluster.jobs[1]);
  expect(await adopted).toEqual({ seed: 2 });
  await executor.close();
  expect(states()).toEqual(['COMPLETED', 'COMPLETED', 'CANCELLED']);
});

it('after a move collects what finished, and replaces the jobs that look in the old place', async () => {
  const directory = await killedRun([1, 2]);
  finish(cluster.jobs[0]);
  renameSync(directory, `${directory} moved`);
  const { evaluate } = start(`${directory} moved`);
  const results = Promise.all([evaluate(1), evaluate(2)]);
  const job = await submitted(3);
  expect(loadTask(job.folder).problem.path).toBe(join(`${directory} moved`, 'models/m.mzn'));
  finish(job);
  expect(await results).toEqual([{ seed: 1 }, { seed: 2 }]);
  expect(states()).toEqual(['COMPLETED', 'CANCELLED', 'COMPLETED']);
});

it("a copy of a run leaves the original's jobs alone", async () => {
  const { executor, evaluate } = start(`${await killedRun([1])}.kept`);
  const result = evaluate(1);
  finish(await submitted(2));
  await result;
  await executor.close();
  expect(states()).toEqual(['RUNNING', 'COMPLETED']);
});

it('does not take the result of another instance under the same key', async () => {
  const directory = await killedRun([1]);
  saveResult(cluster.jobs[0].folder, { seed: 'stale' });
  writeFileSync(join(directory, 'a.dzn'), 'n = 2;');
  const result = start(directory).evaluate(1);
  finish(await submitted(2));
  expect(await result).toEqual({ seed: 1 });
});

it('asks for time and memory for every rival, and finds its task again when their order has changed', () => {
  const directory = newRun();
  const [favoured, base, other] = ['a', 'b', 'c'].map((label) => solver(label, proves(50)));
  const [two, three] = [{}, { otherBases: [other] }].map((more) => ({
    ...request({ kind: 'discriminating', favoured, base, ...more }),
    instancePath: join(directory, 'a.dzn'),
  }));
  expect(resourcesOf(three).seconds - resourcesOf(two).seconds).toBe(2000);
  expect(resourcesOf(three).memoryBytes - resourcesOf(two).memoryBytes).toBeGreaterThan(two.memoryBytes);
  const save = (...rivalOrder) => saveTask(directory, join(directory, 'slurm'), '1', { ...three, rivalOrder });
  const folder = save('c', 'b');
  expect(save('b', 'c')).toBe(folder);
  expect(loadTask(folder).rivalOrder).toEqual(['c', 'b']);
});

it('asks for time to repeat the runs, and finds its task again when the noise has changed', () => {
  const directory = newRun();
  const task = {
    ...request({ kind: 'graded', solver: solver('s', proves(50)), maxSeconds: 1200 }),
    instancePath: join(directory, 'a.dzn'),
  };
  expect(resourcesOf({ ...task, noise: 0.1 }).seconds - resourcesOf(task).seconds).toBe(1200);
  const folders = [0.1, 0.2].map((noise) => saveTask(directory, join(directory, 'slurm'), '1', { ...task, noise }));
  expect(folders[1]).toBe(folders[0]);
});

it.each([
  [['--clusters=far'], {}],
  [['-M', 'near,far'], {}],
  [['-Mfar'], { SBATCH_CLUSTERS: 'near' }],
  [[], { SBATCH_CLUSTERS: 'near,far' }],
])('finds and cancels its job on another cluster, with %j and %j', async (options, variables) => {
  Object.assign(process.env, variables);
  onTestFinished(() => void delete process.env.SBATCH_CLUSTERS);
  const { executor, evaluate } = start(undefined, { options });
  evaluate(1).catch(() => {});
  await submitted(1);
  await polls(10);
  await executor.close();
  expect(cluster.jobs).toMatchObject([{ site: 'far', state: 'CANCELLED' }]);
});

it.each([
  ['TIMEOUT', 'time', ['--time=42', '--time=84', '--time=168']],
  ['OUT_OF_MEMORY', 'mem', ['--mem=1536M', '--mem=3072M', '--mem=6144M']],
])('asks for more after %s, and in the end gives that candidate no verdict', async (state, option, expected) => {
  const { evaluate } = start(undefined, { retries: 0 });
  const result = evaluate(1);
  for (const attempt of [1, 2, 3]) (await submitted(attempt)).state = state;
  expect(await result).toMatchObject({ status: 'inconclusive', faults: [], reason: expect.stringContaining(state) });
  expect(requests(option)).toEqual(expected);
});

it('asks for more memory when the job says that the kernel killed a solver', async () => {
  const result = start().evaluate(1);
  saveResult((await submitted(1)).folder, OUT_OF_MEMORY);
  finish(await submitted(2));
  expect([await result, requests('mem')]).toEqual([{ seed: 1 }, ['--mem=1536M', '--mem=3072M']]);
});

it("asks for more memory when only Slurm's output says why it killed the job, and keeps no such file", async () => {
  const result = start().evaluate(1);
  const job = await submitted(1);
  const output = requests('output')[0].replace('--output=', '').replace('%a', job.index);
  writeFileSync(output, 'slurmstepd: error: Exceeded job memory limit\n');
  job.state = 'FAILED';
  finish(await submitted(2));
  expect([await result, requests('mem')]).toEqual([{ seed: 1 }, ['--mem=1536M', '--mem=3072M']]);
  expect(existsSync(output)).toBe(false);
});

it('asks for more time when Slurm forgot a job that ran out of it between two polls', async () => {
  const result = start().evaluate(1);
  const job = await submitted(1);
  const output = requests('output')[0].replace('--output=', '').replace('%a', job.index);
  writeFileSync(
    output,
    'slurmstepd: error: *** JOB 7 ON node CANCELLED AT 2026-01-02T03:04:05 DUE TO TIME LIMIT ***\n',
  );
  job.state = 'forgotten';
  finish(await submitted(2));
  expect([await result, requests('time')]).toEqual([{ seed: 1 }, ['--time=42', '--time=84']]);
});

it('goes on with the others when a larger job is refused, or could never start', async () => {
  const { evaluate } = start();
  const results = Promise.all([1, 2, 3].map((seed) => evaluate(seed)));
  await submitted(3);
  cluster.failures.push({ command: 'sbatch', stderr: refusal('QOSMaxWallDurationPerJobLimit') });
  for (const job of cluster.jobs.slice(0, 2)) job.state = 'TIMEOUT';
  Object.assign(await submitted(4), { state: 'PENDING', reason: 'PartitionTimeLimit' });
  await until(() => cluster.jobs[3].state === 'CANCELLED');
  finish(cluster.jobs[2]);
  expect(await results).toMatchObject([{ status: 'inconclusive' }, { status: 'inconclusive' }, { seed: 3 }]);
});

it("does not override the user's limit, and stops when every job outgrows it", async () => {
  const { evaluate } = start(undefined, { options: ['-t', '1'] });
  const results = Promise.allSettled([...Array(10).keys()].map((seed) => evaluate(seed)));
  await submitted(10);
  for (const job of cluster.jobs) job.state = 'TIMEOUT';
  const outcomes = (await results).map(({ value, reason }) => value?.status ?? reason.message);
  expect(outcomes).toEqual([...Array(9).fill('inconclusive'), expect.stringContaining('Check --time')]);
  expect(calls('sbatch')).toHaveLength(1);
});
