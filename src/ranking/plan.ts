// Fixing what a ranking runs: its solvers, instances and limits, with copies of the files.

import { basename, extname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Scoring } from '../evaluation/index.js';
import { uncheckedCaveats } from '../experiment/caveats.js';
import { thisMachine } from '../processes/machine.js';
import { portablePath } from '../settings/file.js';
import { DEFAULTS, problemPath } from '../settings/resolve.js';
import type { Settings } from '../settings/schema.js';
import { copyModel, journalLine, modelHash, problemName } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { sha256, writeDurably } from '../support/files.js';
import { randomSeed, seededRandom } from '../support/random.js';
import { readText } from '../support/text.js';
import { assertCompiles, loadProblem, validateInstance } from '../targets/index.js';
import type { Problem } from '../targets/types.js';
import { type Plan, RANKING_FORMAT, RANKING_JOURNAL } from './records.js';
import { readInputs, type Selected, selectInstances } from './selection.js';
import { plannedSolvers, resolveSolvers, solversOf } from './solvers.js';

/** As in section 6.2 of the AutoIG paper. */
const DEFAULT_SAMPLE = 50;

type SolverSetting = NonNullable<Settings['solver']>;

export interface RankSettings
  extends Pick<Settings, 'problem' | 'maxTime' | 'memory' | 'clock' | 'seed' | 'jobs' | 'executor' | 'slurm' | 'out'> {
  /** The default is the solvers that the runs studied. */
  readonly solvers?: readonly SolverSetting[];
  /** The most instances to take from each run. */
  readonly sample?: number;
  readonly scoring?: Scoring;
  readonly wholeSeconds?: boolean;
}

/** A plan that is not on disk yet. */
export interface Draft {
  readonly plan: Omit<Plan, 'files' | 'problems'>;
  readonly problems: readonly Problem[];
  /** The text of each instance of the plan. */
  readonly texts: readonly string[];
}

export async function draftPlan(
  paths: readonly string[],
  settings: RankSettings,
  { signal, onWarning }: { readonly signal?: AbortSignal; readonly onWarning?: (message: string) => void },
): Promise<Draft> {
  const inputs = readInputs(paths, onWarning);
  const { runs, sets } = inputs;
  const seed = settings.seed ?? DEFAULTS.seed;
  const problem = settings.problem === undefined ? undefined : problemPath(settings.problem);
  const selected = selectInstances(inputs, settings.sample ?? DEFAULT_SAMPLE, seed, problem);
  const choices = settings.solvers ?? solversOf(runs);
  const solvers = await resolveSolvers(choices);
  const { problems, instances, texts } = await distinctInstances(selected, seed, signal);
  for (const problem of problems) for (const solver of solvers) await assertCompiles(solver, problem, signal);
  for (const message of new Set(problems.flatMap((problem) => uncheckedCaveats(solvers, problem))))
    onWarning?.(message);
  const limits = [
    ...runs.map(({ header }) => header.experiment),
    ...sets.flatMap((set) => set.instances.map(({ maxTime, settings: own }) => ({ maxTime, memory: own?.memory }))),
  ];
  const largest = (key: 'maxTime' | 'memory') =>
    limits.length > 0 ? Math.max(...limits.map((one) => one[key] ?? DEFAULTS[key])) : DEFAULTS[key];
  const { scoring = 'complete', wholeSeconds = false, clock = DEFAULTS.clock, jobs, executor } = settings;
  const slurm = settings.slurm ?? runs.find(({ header }) => header.experiment.slurm)?.header.experiment.slurm;
  const plan: Draft['plan'] = {
    type: 'plan',
    format: RANKING_FORMAT,
    solvers: plannedSolvers(choices, solvers),
    instances,
    limitSeconds: settings.maxTime ?? largest('maxTime'),
    memoryBytes: settings.memory ?? largest('memory'),
    clock,
    machine: executor === 'slurm' ? undefined : thisMachine(clock),
    seed,
    preferences: { scoring, wholeSeconds, jobs, executor, slurm },
  };
  return { plan, problems, texts };
}

export function savePlan(folder: string, { plan, problems, texts }: Draft): void {
  const files: Record<string, string> = {};
  const saved = problems.map((problem, index) => {
    const copy = copyModel(problem.path, problem.includes, join(folder, 'models', String(index + 1)));
    for (const file of [copy.path, ...copy.includes]) files[portablePath(file, folder)] = modelHash(file);
    const [name, ...others] = [problem, ...problems.slice(0, index)].map(({ path }) => problemName({ problem: path }));
    const unique = others.includes(name) ? `${name} (${index + 1})` : name;
    return { name: unique, path: portablePath(copy.path, folder), sense: problem.sense };
  });
  for (const [index, { path }] of plan.instances.entries()) {
    writeDurably(join(folder, path), texts[index]);
    files[path] = sha256(texts[index]);
  }
  writeDurably(join(folder, RANKING_JOURNAL), journalLine({ ...plan, problems: saved, files }));
}

/** The problems of a saved plan, from its copies. */
export async function loadProblems(directory: string, plan: Plan, signal?: AbortSignal): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const [number, { path }] of plan.problems.entries()) {
    const data = plan.instances.find(({ problem }) => problem === number);
    problems.push(await loadProblem(join(directory, path), signal, data && join(directory, data.path)));
  }
  return problems;
}

/** Whether a draft asks for the same solver runs as a saved plan. */
export function isSamePlan({ plan, problems, texts }: Draft, saved: Plan, askedClock = saved.clock): boolean {
  const essence = ({ solvers, instances, limitSeconds, memoryBytes }: Draft['plan']) =>
    JSON.parse(JSON.stringify([solvers.map(({ choice }) => choice), instances, limitSeconds, memoryBytes]));
  return (
    askedClock === saved.clock &&
    isDeepStrictEqual(essence(plan), essence(saved)) &&
    plan.instances.every(({ path }, index) => saved.files[path] === sha256(texts[index])) &&
    problems.every(({ path }, index) => saved.files[saved.problems[index].path] === modelHash(path))
  );
}

/** Runs keep their own copies of one model, and may have found the same instance: both count once. */
async function distinctInstances(selected: readonly Selected[], seed: number, signal?: AbortSignal) {
  const problems: Problem[] = [];
  const contents: string[] = [];
  const problemIndexes = new Map<string, number>();
  for (const path of new Set(selected.map((one) => one.problemPath))) {
    const problem = await loadProblem(path, signal, selected.find(({ problemPath }) => problemPath === path)?.path);
    const content = [problem.path, ...problem.includes].map(modelHash).join();
    if (!contents.includes(content)) {
      contents.push(content);
      problems.push(problem);
    }
    problemIndexes.set(path, contents.indexOf(content));
  }

  const instances: Plan['instances'] = [];
  const texts: string[] = [];
  const seen = new Set<string>();
  const names = new Set<string>();
  for (const { path, problemPath: model, source } of selected) {
    const text = readText(path);
    const problem = problemIndexes.get(model) ?? 0;
    const identity = `${problem} ${sha256(text)}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    const refusal = source === undefined ? await validateInstance(problems[problem], path, signal) : undefined;
    if (refusal !== undefined) throw new InputError(`${basename(model)} refuses this data: ${refusal}`, { file: path });
    let name = basename(path);
    for (let copy = 2; names.has(name.toLowerCase()); copy++) {
      name = `${basename(path, extname(path))}-${copy}${extname(path)}`;
    }
    names.add(name.toLowerCase());
    instances.push({ path: `instances/${name}`, problem, source, seed: randomSeed(seededRandom(seed, identity)) });
    texts.push(text);
  }
  return { problems, instances, texts };
}
