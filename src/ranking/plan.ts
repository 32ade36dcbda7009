// Fixing what a ranking runs: its solvers, instances and limits, with copies of the files.

import { basename, extname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Scoring } from '../evaluation/index.js';
import type { BatchOptions } from '../experiment/batch.js';
import { uncheckedCaveats } from '../experiment/caveats.js';
import { contentOfCopy, withCopies } from '../inputs/copies.js';
import { isProject } from '../inputs/project.js';
import { thisMachine } from '../processes/machine.js';
import { DEFAULTS, problemPath } from '../settings/resolve.js';
import type { Settings, SolverSetting } from '../settings/schema.js';
import { journalLine, modelHash, problemName } from '../store/index.js';
import { counting } from '../support/activity.js';
import { InputError } from '../support/errors.js';
import { claimName, commonFolder, isFile, sha256, writeDurably } from '../support/files.js';
import { portablePath } from '../support/paths.js';
import { randomSeed, seededRandom, shuffled } from '../support/random.js';
import { readText } from '../support/text.js';
import { assertCompiles, assertFlattens, loadProblem } from '../targets/index.js';
import { assertInstances } from '../targets/problem.js';
import { sharedDataOf } from '../targets/shared-data.js';
import type { Problem } from '../targets/types.js';
import { type Plan, RANKING_FORMAT, RANKING_JOURNAL } from './records.js';
import { type Inputs, readInputs, type Selected, selectInstances } from './selection.js';
import { plannedSolvers, resolveSolvers, solversOf } from './solvers.js';

/** As in section 6.2 of the AutoIG paper. */
export const DEFAULT_SAMPLE = 50;

export interface RankSettings
  extends Pick<
    Settings,
    'problem' | 'data' | 'maxTime' | 'memory' | 'clock' | 'seed' | 'jobs' | 'executor' | 'slurm' | 'out'
  > {
  /** The default is the solvers that the runs studied. */
  readonly solvers?: readonly SolverSetting[];
  /** The most instances to take from each run. */
  readonly sample?: number;
  readonly scoring?: Scoring;
  readonly wholeSeconds?: boolean;
}

interface DraftProblem {
  readonly sense: Problem['sense'];
  /** The model and then its other files, by their paths from the folder that holds them all. */
  readonly files: readonly { readonly name: string; readonly content: string | Uint8Array; readonly hash: string }[];
}

/** A plan that is not on disk yet. */
export interface Draft {
  readonly plan: Omit<Plan, 'files' | 'problems'>;
  readonly problems: readonly DraftProblem[];
  /** The text of each instance of the plan. */
  readonly texts: readonly string[];
}

export async function draftPlan(
  paths: readonly string[],
  settings: RankSettings,
  options: BatchOptions,
  /** Draws this many of the plain data files. A larger draw with the same seed holds a smaller one. */
  mostFiles = Number.POSITIVE_INFINITY,
): Promise<Draft> {
  const inputs = readInputs(paths, options.onWarning);
  const { sample = DEFAULT_SAMPLE, seed = DEFAULTS.seed, problem = inputs.files.find(isProject) } = settings;
  const earlier = selectInstances(inputs, sample, seed, options.onWarning);
  if (problem === undefined) {
    const [file] = inputs.files;
    if (file !== undefined) {
      const aside = isFile(file) ? '' : 'this is not a run or a set, and ';
      throw new InputError(`${aside}a data file needs its model: give --problem`, { file });
    }
    if (settings.data) throw new InputError('runs and sets have their own shared data, so --data needs --problem');
    return draftOf(inputs, earlier, settings, options);
  }
  const model = problemPath(problem);
  const data = settings.data ?? (sharedDataOf(model).length > 0 ? [] : sharedDataIn(earlier));
  return withCopies({ problem: model, data, from: inputs.files }, options.onWarning, ({ problem: copy, from }) => {
    const drawn = new Set(shuffled(seededRandom(seed, 'files'), from).slice(0, mostFiles));
    const files = from.filter((path) => drawn.has(path)).map((path) => ({ path }));
    const selected = [...earlier, ...files].map((one) => ({ ...one, problemPath: copy }));
    return draftOf(inputs, selected, settings, options);
  });
}

/** The instances of runs and sets still need their shared data when they are given to another model. */
function sharedDataIn(selected: readonly Selected[]): string[] {
  const [first = [], ...others] = [...new Set(selected.map((one) => one.problemPath))].map(sharedDataOf);
  if (others.some((files) => `${files.map(modelHash)}` !== `${first.map(modelHash)}`))
    throw new InputError('these runs have different shared data, so one --problem cannot serve them all');
  return first;
}

async function draftOf(
  { runs, sets }: Inputs,
  selected: readonly Selected[],
  settings: RankSettings,
  { signal, onWarning }: BatchOptions,
): Promise<Draft> {
  if (selected.length === 0) throw new InputError('there is nothing to rank on: these runs accepted no instance');
  const seed = settings.seed ?? DEFAULTS.seed;
  const choices = settings.solvers ?? solversOf(runs);
  const solvers = await resolveSolvers(choices);
  const { problems, instances, texts, paths } = await distinctInstances(selected, seed, signal);
  for (const source of new Set(selected.map((one) => one.source)))
    if (source !== undefined && !instances.some((one) => one.source === source))
      onWarning?.(`${source} contributes no instance, because an earlier input has each of those that it offers.`);
  for (const [index, problem] of problems.entries()) {
    const own = paths.filter((_, place) => instances[place].problem === index);
    for (const solver of solvers) {
      await assertCompiles(solver, problem, signal);
      await assertFlattens(solver, problem, own, signal);
    }
  }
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
  return { plan, problems: problems.map(draftProblem), texts };
}

/** The files may be gone by the time that the plan is saved. */
function draftProblem({ path, includes, sense }: Problem): DraftProblem {
  const root = commonFolder([path, ...includes]);
  const files = [path, ...includes].map((file) => ({
    name: relative(root, file),
    content: contentOfCopy(file),
    hash: modelHash(file),
  }));
  return { sense, files };
}

export function savePlan(folder: string, { plan, problems, texts }: Draft): void {
  const files: Record<string, string> = {};
  const saved = problems.map((problem, index) => {
    const copies = problem.files.map(({ name, content }) => {
      const file = join(folder, 'models', String(index + 1), name);
      writeDurably(file, content);
      files[portablePath(file, folder)] = modelHash(file);
      return file;
    });
    const [name, ...others] = [problem, ...problems.slice(0, index)].map((one) =>
      problemName({ problem: one.files[0].name }),
    );
    const unique = others.includes(name) ? `${name} (${index + 1})` : name;
    return { name: unique, path: portablePath(copies[0], folder), sense: problem.sense };
  });
  for (const [index, { path }] of counting('Saving instances', [...plan.instances.entries()])) {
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
    problems.every(({ files }) => files.every(({ hash }) => Object.values(saved.files).includes(hash)))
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
  const paths: string[] = [];
  const unchecked: string[] = [];
  const seen = new Set<string>();
  const names = new Set<string>();
  for (const { path, problemPath: model, source } of counting('Reading instances', selected)) {
    const text = readText(path);
    const problem = problemIndexes.get(model) ?? 0;
    const identity = `${problem} ${sha256(text)}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    if (source === undefined) unchecked.push(path);
    const name = claimName(names, basename(path, extname(path)), extname(path));
    instances.push({ path: `instances/${name}`, problem, source, seed: randomSeed(seededRandom(seed, identity)) });
    texts.push(text);
    paths.push(path);
  }
  // Plain data files come with --problem, so there is only one.
  await assertInstances(problems[0], unchecked, signal);
  return { problems, instances, texts, paths };
}
