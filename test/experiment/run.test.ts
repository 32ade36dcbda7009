import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { acceptedOf, elitesOf } from '../../src/store/index.js';
import { decisions, journalOf, simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const crash = (reason) => (n, seed) => ({
  status: 'solver-error',
  penalty: 0,
  faults: [{ kind: 'solver-error', solver: 'chuffed', seed, limitSeconds: 10, reason: reason(n), output: 'raw words' }],
});

test.each(['irace', 'random', 'guided'])(
  '%s spends exactly the budget, and the summary and table agree with the journal',
  async (strategy) => {
    const settings = simulatedExperiment({ strategy, jobs: 3, budget: 80 });
    const { ending } = await runExperiment(settings, simulation({ delayMs: (seed) => seed % 3 }));
    const lines = decisions(settings.out);
    const graded = lines.filter(({ status }) => status === 'graded');
    const summary = JSON.parse(readFileSync(join(settings.out, 'summary.json'), 'utf8'));
    const table = readFileSync(join(settings.out, 'graded-instances-info.csv'), 'utf8').trimEnd().split('\n');

    expect(ending).toBe('budget');
    expect(lines).toHaveLength(80);
    expect(graded.length).toBeGreaterThan(0);
    expect(summary).toMatchObject({ evaluations: 80, accepted: graded.length, statuses: { graded: graded.length } });
    expect(readdirSync(join(settings.out, 'instances'))).toHaveLength(graded.length);
    expect(table).toHaveLength(graded.length + 1);
    expect(table[0]).toMatch(
      /^instance,instanceType,avgSolvingTime,genInstance,status,iraceScore,totalTime,instanceHashValue,/,
    );
    expect(table[1]).toContain(',graded,-1,');
  },
);

test('an instance that two configurations give is solved once and counted once', async () => {
  const settings = simulatedExperiment({ strategy: 'random', jobs: 4, budget: 5000 });
  const world = simulation({ size: 9, perConfiguration: 3, delayMs: () => 2 });
  const { summary, ending } = await runExperiment(settings, world);
  expect(world.solved.toSorted()).toEqual([...new Set(world.solved)].sort());
  expect(world.solved).toHaveLength(9 * 3);
  expect(summary.statuses.duplicate).toBe(9 * 3);
  expect(ending).toBe('exhausted');
});

test('a configuration never repeats a candidate, even when its trials overlap', async () => {
  const settings = simulatedExperiment({ jobs: 8, budget: 120 });
  await runExperiment(settings, simulation({ size: 4, delayMs: (seed) => seed % 5 }));
  const made = decisions(settings.out).flatMap(({ configuration, instanceHash }) =>
    instanceHash ? [JSON.stringify([configuration, instanceHash])] : [],
  );
  expect(made.length).toBeGreaterThan(50);
  expect(new Set(made).size).toBe(made.length);
});

test('count stops at exactly that many instances', async () => {
  const { summary, ending } = await runExperiment(
    simulatedExperiment({ count: 3, jobs: 8, budget: 500 }),
    simulation(),
  );
  expect([ending, summary.accepted]).toEqual(['count', 3]);
});

test('the wall time cuts running evaluations short, and the CPU time stops new ones', async () => {
  const slow = await runExperiment(
    simulatedExperiment({ wallTime: '50ms', seed: 2 }),
    simulation({ size: 9, delayMs: () => 600_000 }),
  );
  expect([slow.ending, slow.summary.evaluations]).toEqual(['wall-time', 0]);
  const dear = await runExperiment(simulatedExperiment({ cpuTime: 30 }), simulation());
  expect(dear.ending).toBe('cpu-time');
  expect(dear.summary.cpuSeconds).toBeGreaterThanOrEqual(30);
  expect(dear.summary.cpuSeconds - dear.run.evaluations.at(-1).cpuSeconds).toBeLessThan(30);
});

test('a run names nothing by an absolute path', async () => {
  const settings = simulatedExperiment();
  await runExperiment(settings, simulation({ verdict: (n, seed) => n === 13 && crash(() => 'bang')(n, seed) }));
  const files = readdirSync(settings.out, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.length).toBeGreaterThan(20);
  for (const file of files)
    expect(readFileSync(join(file.parentPath, file.name), 'utf8')).not.toContain(join(settings.out, '..'));
});

test('an infinite penalty survives the journal', async () => {
  const settings = simulatedExperiment({ strategy: 'random' });
  await runExperiment(settings, simulation({ size: 10 }));
  expect(journalOf(settings.out).find(({ status }) => status === 'generator-unsat').penalty).toBe('Infinity');
});

test('out never overwrites a run or anything else', async () => {
  const settings = simulatedExperiment({ budget: 5 });
  await runExperiment(settings, simulation());
  const before = journalOf(settings.out);
  await expect(runExperiment(settings, simulation())).rejects.toThrow(/a run is already here/);
  expect(journalOf(settings.out)).toEqual(before);

  const other = simulatedExperiment();
  mkdirSync(other.out);
  writeFileSync(join(other.out, 'thesis.tex'), 'mine');
  await expect(runExperiment(other, simulation())).rejects.toThrow(/not empty/);
  expect(readdirSync(other.out)).toEqual(['thesis.tex']);
});

test("when the first candidates all fail alike, the run stops with the solver's message", async () => {
  const settings = simulatedExperiment({ strategy: 'random' });
  const world = simulation({ verdict: crash((n) => `unknown option in /tmp/x${n}.fzn at line ${n}`) });
  await expect(runExperiment(settings, world)).rejects.toThrow(
    /chuffed failed in the same way[\s\S]*unknown option in/,
  );
  expect(world.solved).toHaveLength(5);
  await expect(resumeExperiment(settings.out, {}, world)).rejects.toThrow(/failed in the same way/);
  const [folder] = readdirSync(join(settings.out, 'faults'));
  expect(readdirSync(join(settings.out, 'faults', folder)).sort()).toEqual([
    'fault.json',
    'instance.param',
    'output.txt',
    'repeat.sh',
  ]);
});

test('failures of different kinds cost an evaluation each and no more', async () => {
  const world = simulation({ verdict: crash((n) => (n % 2 ? 'out of range' : 'bad pointer')) });
  const { ending, summary } = await runExperiment(simulatedExperiment({ strategy: 'random', budget: 20 }), world);
  expect([ending, summary.accepted, summary.faults]).toEqual(['budget', 0, world.solved.length]);
});

test("seedFrom starts from an earlier run's elites and solves none of its candidates", async () => {
  const [first, second] = [simulation({ perConfiguration: 40 }), simulation({ perConfiguration: 40 })];
  const earlier = await runExperiment(simulatedExperiment({ budget: 100 }), first);
  const later = await runExperiment(simulatedExperiment({ seedFrom: earlier.run.directory }), second);
  expect(later.run.evaluations[0].configuration).toEqual(elitesOf(earlier.run)[0]);
  expect(second.solved.filter((instance) => first.solved.includes(instance))).toEqual([]);
  expect(later.summary.statuses.duplicate).toBeGreaterThan(0);
  expect(acceptedOf(later.run).length).toBeGreaterThan(0);
});

test('a missing solver is refused before any directory is made', async () => {
  const settings = simulatedExperiment({ solver: 'no-such-solver' });
  await expect(runExperiment(settings, simulation())).rejects.toThrow(/no-such-solver/);
  expect(existsSync(settings.out)).toBe(false);
});

test('a generator error costs one configuration once the generator has worked, and stops the run before that', async () => {
  const failing = (broken) => {
    const world = simulation();
    const openGenerator = async () => {
      const generator = await world.openGenerator();
      let calls = 0;
      return {
        ...generator,
        generate: (request) =>
          broken(++calls) ? Promise.reject(new Error('ragged rows')) : generator.generate(request),
      };
    };
    return { ...world, openGenerator };
  };
  const { run, ending } = await runExperiment(
    simulatedExperiment(),
    failing((call) => call === 9),
  );
  expect(ending).toBe('budget');
  expect(run.evaluations[8]).toMatchObject({
    status: 'generator-error',
    penalty: Number.POSITIVE_INFINITY,
    reason: 'ragged rows',
  });
  await expect(
    runExperiment(
      simulatedExperiment(),
      failing(() => true),
    ),
  ).rejects.toThrow('ragged rows');
});

test("the table reports the solver's flattening time, not the oracle's", async () => {
  const run = {
    solver: 's',
    seed: 1,
    limitSeconds: 9,
    claim: 'optimal',
    stop: 'exited',
    seconds: 2,
    cpuSeconds: 2,
    overheadCpuSeconds: 0,
    trace: [],
  };
  const runs = [
    { ...run, role: 'oracle', flatteningSeconds: 0.777 },
    { ...run, role: 'solver', flatteningSeconds: 0.123 },
  ];
  const settings = simulatedExperiment({ count: 1, strategy: 'random' });
  await runExperiment(settings, simulation({ verdict: () => ({ runs }) }));
  const [names, cells] = readFileSync(join(settings.out, 'graded-instances-info.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  expect(cells[names.indexOf('flatteningTime')]).toBe('0.123');
});
