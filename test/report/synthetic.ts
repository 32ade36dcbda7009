// Journals of runs and rankings that no solver made, so that a test can have many of them at once.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../../src/support/files.js';
import { seededRandom } from '../../src/support/random.js';

export const MACHINE = { cpu: 'Test CPU 9000', cores: 2, speed: 5000, node: '22.1.0', platform: 'linux x64' };
export const LIMIT = 10;

const MISSES = {
  graded: ['too-easy-sat', 'too-easy-unsat', 'too-difficult', 'generator-unsat', 'duplicate', 'abandoned'],
  discriminating: ['base-wins', 'base-too-easy', 'favoured-too-difficult', 'generator-timeout'],
};

function writeLines(file: string, entries: object[]) {
  writeFileSync(file, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
}

/** A graded run of one solver, or a discriminating run of two. Its first `accepted` evaluations are accepted. */
export function syntheticRun(
  directory: string,
  { problem = 'knapsack', solvers = ['chuffed'], accepted = 3, missed = 4, settings = {}, header = {} } = {},
) {
  const goal = solvers.length > 1 ? 'discriminating' : 'graded';
  const roles = solvers.length > 1 ? ['favoured', 'base'] : ['solver'];
  const byRole = (value) => Object.fromEntries(roles.map((role, at) => [role, value(solvers[at])]));
  const random = seededRandom(1, `${problem} ${solvers}`);
  const [skew, bias] = [0.4 + 2 * random(), 0.4 + 2 * random()];
  mkdirSync(join(directory, 'instances'), { recursive: true });
  const evaluations = Array.from({ length: accepted + missed }, (_, at) => {
    const [text, instance] = [`n = ${at};\n`, `instances/${at}.dzn`];
    if (at < accepted) writeFileSync(join(directory, instance), text);
    const height = random() ** skew;
    const [seconds, favoured] = [LIMIT ** height, 0.5 + height / 2];
    const run = { seed: 1, limitSeconds: LIMIT, claim: 'optimal', stop: 'exited', seconds, cpuSeconds: seconds };
    return {
      ...{ type: 'evaluation', number: at + 1, id: at + 1, asked: at + 1, seed: at, penalty: 0, faults: [] },
      ...{ generatorSeconds: 0, cpuSeconds: seconds, elapsedSeconds: at, seconds, instance, instanceType: 'sat' },
      instanceHash: sha256(text),
      configuration: { n: 1 + Math.floor(99 * height), density: random() },
      status: at < accepted ? goal : MISSES[goal][Math.floor(random() ** bias * MISSES[goal].length)],
      ...(goal === 'discriminating' && { scores: { favoured, base: 1 - favoured } }),
      runs: roles.map((role, place) => ({ ...run, role, solver: solvers[place], overheadCpuSeconds: 0, trace: [] })),
      features: { 'data.n': height, 'data.m': random() },
    };
  });
  const experiment = {
    ...{ goal, problem: `models/problem/${problem}.mzn`, generator: 'models/generator/generator.essence' },
    ...{ minTime: 1, maxTime: LIMIT, memory: '4GB', clock: 'net', types: 'all', budget: 500, seed: 1 },
    ...{ strategy: 'guided', ...byRole((label) => ({ name: 'chuffed', label })), ...settings },
  };
  writeLines(join(directory, 'journal.jsonl'), [
    {
      ...{ type: 'header', format: 1, autoig: '0.9.9', created: '2027-01-01T00:00:00Z', machine: MACHINE, experiment },
      solvers: byRole((label) => ({ label, name: label, version: '1.2', build: 'wasm', complete: true })),
      models: { [experiment.problem]: sha256(problem) },
      parameters: [
        { kind: 'integer', name: 'n', min: 1, max: 100 },
        { kind: 'real', name: 'density', min: 0, max: 1 },
      ],
      ...header,
    },
    ...evaluations,
  ]);
  return directory;
}

/**
 * A ranking on a decision problem. `times` has a row for each instance with the seconds of each solver, where the limit
 * or more is a timeout and `'crash'` is a crash. Without `sources`, the instances are real ones.
 */
export function syntheticRanking(directory: string, { problem = 'knapsack', solvers, times, sources = [], plan = {} }) {
  mkdirSync(directory, { recursive: true });
  const model = `models/1/${problem}.mzn`;
  const results = times.flatMap((row, instance) =>
    row.map((time, solver) => ({
      ...{ type: 'run', instance, solver, cpuSeconds: 0 },
      run: {
        ...{ role: 'solver', solver: solvers[solver], seed: 1, limitSeconds: LIMIT },
        ...{ cpuSeconds: 0, overheadCpuSeconds: 0, trace: [] },
        ...(time < LIMIT
          ? { claim: 'satisfiable', stop: 'exited', seconds: time, check: 'valid', trace: [{ seconds: time }] }
          : { claim: 'unknown', stop: 'time-limit', seconds: LIMIT + 0.1 }),
      },
      ...(time === 'crash' && { fault: { kind: 'solver-error', reason: 'It crashed.' } }),
    })),
  );
  writeLines(join(directory, 'ranking.jsonl'), [
    {
      ...{
        type: 'plan',
        format: 1,
        limitSeconds: LIMIT,
        memoryBytes: 2 ** 32,
        clock: 'net',
        machine: MACHINE,
        seed: 1,
      },
      solvers: solvers.map((label) => ({ choice: { name: 'chuffed' }, label, version: '1.2', build: 'wasm' })),
      problems: [{ name: problem, path: model, sense: 'satisfy' }],
      instances: times.map((_, at) => ({
        ...{ path: `instances/${at}.dzn`, problem: 0, seed: 1 },
        source: sources[at % sources.length],
      })),
      files: { [model]: sha256(problem) },
      preferences: { scoring: 'complete', wholeSeconds: false },
      ...plan,
    },
    ...results,
  ]);
  return directory;
}

/** For each problem: a graded run of each solver, two rankings, and a discriminating run of each pair of `rivals`. */
export function syntheticStudy(folder: string, problems: string[], solvers: string[], { rivals = solvers, size = 20 }) {
  const random = seededRandom(1, 'study');
  // Some runs find nothing.
  const counts = () => ({ accepted: Math.max(0, Math.floor(size * (1.2 * random() - 0.2))), missed: size });
  const pairs = rivals.flatMap((one) => rivals.filter((other) => other !== one).map((other) => [one, other]));
  return problems.flatMap((problem, number) => {
    const inside = (name: string) => join(folder, `problem-${number}`, name);
    const speeds = solvers.map(() => 0.2 + 2 * random());
    const times = (length: number) =>
      Array.from({ length }, () => 30 ** random() / 4).map((hardness) =>
        speeds.map((speed) => (random() < 0.02 ? 'crash' : speed * hardness * 4 ** (random() - 0.5))),
      );
    const sources = solvers.map((_, at) => `graded-${at}`);
    return [
      ...solvers.map((solver, at) => syntheticRun(inside(sources[at]), { problem, solvers: [solver], ...counts() })),
      syntheticRanking(inside('generated'), { problem, solvers, times: times(size), sources }),
      ...(number === 1 ? [] : [syntheticRanking(inside('real'), { problem, solvers, times: times(5) })]),
      ...pairs.map((pair, at) => syntheticRun(inside(`pair-${at}`), { problem, solvers: pair, ...counts() })),
    ];
  });
}
