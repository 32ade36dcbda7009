// From what the user asks for to the settings of a new study, or of one that goes on.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_SAMPLE } from '../ranking/plan.js';
import { resolveSolvers } from '../ranking/solvers.js';
import { DEFAULT_PROBLEM } from '../settings/bundled.js';
import { definedKeys } from '../settings/layer.js';
import { DEFAULTS, resolveExperiment } from '../settings/resolve.js';
import type { SolverSetting } from '../settings/schema.js';
import {
  checkStudy,
  keysIn,
  mergeStudies,
  readStudyFile,
  type StudyLayer,
  type StudySettings,
  sharedSchema,
} from '../settings/study.js';
import { InputError } from '../support/errors.js';
import { isFolder } from '../support/files.js';
import { didYouMean } from '../support/suggest.js';
import type { TargetSolver } from '../targets/types.js';
import type { StudyPlan } from './parts.js';
import { problemsIn } from './problems.js';
import { STUDY_FILE, type StudyJournal } from './records.js';

/** The budget of a study that is given neither a time nor a number of evaluations. */
const DEFAULT_WALL_SECONDS = 3600;

/** The settings that change no result, and so may change when a study goes on. */
const FREE_KEYS = ['wallTime', 'count', 'budget', 'jobs', 'executor', 'slurm', 'real', 'sample', 'out'] as const;
/** The lists to which a study that goes on can add. */
const GROWING_KEYS = ['problems', 'solvers', 'pairs'] as const;
export type StudyChange = Exclude<(typeof FREE_KEYS)[number], 'out'> | (typeof GROWING_KEYS)[number];

/** The labels of two solvers, in either order. */
type Pair = [string, string];

export interface PlannedStudy {
  readonly plan: StudyPlan;
  /** In the order of the plan's. */
  readonly solvers: readonly TargetSolver[];
}

/** The settings of a study's latest start. */
export function planOf({ file, line, start }: StudyJournal, directory: string): StudyPlan {
  const place = { file, line };
  const { settings } = checkStudy(start.settings, { directory, places: { '': place } });
  const problems = settings.problems?.flatMap(({ name, ...rest }) => (name ? [{ name, ...rest }] : []));
  const solvers = settings.solvers?.flatMap(({ label, ...rest }) => (label ? [{ ...rest, label }] : []));
  if (!problems?.length || !solvers?.length) throw new InputError('this line names no problem or no solver', place);
  return { ...withDefaults(settings), problems, solvers };
}

function withDefaults(settings: StudySettings): Omit<StudyPlan, 'problems' | 'solvers'> {
  const { minTime, maxTime, seed, memory, types, runsPerInstance, clock, confirm, strategy } = DEFAULTS;
  const { sample = DEFAULT_SAMPLE, budget } = settings;
  return {
    ...{ minTime, maxTime, seed, memory, types, runsPerInstance, clock, confirm, strategy, sample },
    // With a number of evaluations, each run spends them all, as in the paper.
    ...(budget === undefined && { count: sample, wallTime: DEFAULT_WALL_SECONDS }),
    ...definedKeys(settings),
  };
}

export function planNewStudy(layer: StudyLayer): Promise<PlannedStudy> {
  for (const key of ['problems', 'solvers'] as const) {
    if (layer.settings[key]) continue;
    throw new InputError(`a study needs "${key}" (--${key}); \`autoig ${key}\` lists the choices`, layer.places['']);
  }
  assertRealIsFolder(layer);
  return withListsAdded({ ...withDefaults(layer.settings), problems: [], solvers: [] }, layer);
}

/** `changes` go on top of the study's `study.yaml`, which the user may have edited. */
export async function planResumedStudy(
  before: StudyPlan,
  directory: string,
  changes: StudyLayer,
): Promise<PlannedStudy> {
  assertRealIsFolder(changes);
  const file = join(directory, STUDY_FILE);
  const stored = existsSync(file) ? readStudyFile(file) : { settings: before, places: {}, notes: [] };
  const { settings, places } = mergeStudies(stored, changes);
  const changeable: readonly string[] = [...FREE_KEYS, ...GROWING_KEYS];
  for (const key of Object.keys(settings) as (keyof StudySettings)[]) {
    if (changeable.includes(key) || isSame(before[key], settings[key])) continue;
    const reason = `"${key}" was ${JSON.stringify(before[key]) ?? 'not set'} when the study started, and cannot change. Choose another --out.`;
    throw new InputError(reason, places[key] ?? { file: directory });
  }
  // The number of jobs that suits one executor does not suit another.
  const hasOtherExecutor = (settings.executor ?? 'local') !== (before.executor ?? 'local');
  const jobs = hasOtherExecutor && settings.jobs === before.jobs ? changes.settings.jobs : settings.jobs;
  const { problems, solvers, pairs } = before;
  const edited = await withListsAdded({ ...before, ...settings, jobs, problems, solvers, pairs }, stored);
  return withListsAdded(edited.plan, changes);
}

function assertRealIsFolder({ settings: { real }, places }: StudyLayer): void {
  if (real && !isFolder(real))
    throw new InputError(`"real" (--real) must be a folder, and ${real} is none`, places.real);
}

function isSame(one: unknown, other: unknown): boolean {
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  return isDeepStrictEqual(plain(one), plain(other));
}

/** Adds the problems, solvers and pairs of a layer that the plan lacks, and checks the whole. */
async function withListsAdded(plan: StudyPlan, layer: StudyLayer): Promise<PlannedStudy> {
  const { settings, places } = layer;
  const choices: SolverSetting[] = [...plan.solvers];
  for (const choice of settings.solvers ?? []) {
    const isKnown = plan.solvers.some((known) => isSame(known, { ...choice, label: choice.label ?? known.label }));
    if (!isKnown) choices.push(choice);
  }
  if (choices.length < 2)
    throw new InputError('a study needs at least two solvers. For one, use `autoig graded`.', places.solvers);
  const solvers = await resolveSolvers(choices).catch((error: unknown) => {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, places.solvers) : error;
  });
  const labelled = choices.map((choice, index) => ({ ...choice, label: solvers[index].label }));
  const grown = { ...plan, problems: problemsWith(plan, layer), solvers: labelled };
  assertRunnable(grown, places);
  // A study that has had every pair so far keeps those, when it is given a list for the first time.
  const pairs = pairsWith(grown, plan.pairs ?? everyPairOf(plan.solvers), layer) ?? plan.pairs;
  return { plan: { ...grown, pairs }, solvers };
}

function problemsWith(plan: StudyPlan, { settings, places }: StudyLayer): StudyPlan['problems'] {
  const problems = [...plan.problems];
  for (const [index, given] of (settings.problems ?? []).entries()) {
    const place = places[`problems.${index}`] ?? places.problems;
    // The files of a known problem may be gone by now. Its runs have copies of them.
    if (plan.problems.some((known) => isSame(known, given))) continue;
    for (const found of problemsIn(given, place)) {
      const known = problems.findIndex(({ name }) => name === found.name);
      if (known < 0) problems.push(found);
      else if (problems[known].problem === found.problem && known < plan.problems.length)
        problems[known] = { ...problems[known], ...found };
      else throw new InputError(`two problems are called ${found.name}. Give one a "name" in a study's file.`, place);
    }
  }
  return problems;
}

function everyPairOf(solvers: StudyPlan['solvers']): Pair[] {
  return solvers.flatMap((one, at) => solvers.slice(at + 1).map((other): Pair => [one.label, other.label]));
}

function pairsWith(plan: StudyPlan, earlier: readonly Pair[], { settings, places }: StudyLayer): Pair[] | undefined {
  if (!settings.pairs) return undefined;
  const labels = plan.solvers.map(({ label }) => label);
  const added = settings.pairs.map((pair, index): Pair => {
    const place = places[`pairs.${index}`];
    const [one, other] = pair.map((word) => {
      const named = plan.solvers.filter(({ name }) => name.toLowerCase() === word.toLowerCase());
      const label = labels.includes(word) ? word : named.length === 1 ? named[0].label : undefined;
      if (label !== undefined) return label;
      const reason = `a pair names "${word}", which is none of the study's solvers: ${labels.join(', ')}.`;
      throw new InputError(reason + didYouMean(word, labels), place);
    });
    if (one === other) throw new InputError(`a pair needs two different solvers, but names ${one} twice`, place);
    return [one, other];
  });
  const all = [...earlier, ...added];
  return all.filter((pair, at) => all.findIndex((other) => other.every((label) => pair.includes(label))) === at);
}

/** Refuses at the start the settings that every run would refuse. */
function assertRunnable(plan: StudyPlan, places: StudyLayer['places']): void {
  const settings = { ...keysIn(sharedSchema, plan), problem: DEFAULT_PROBLEM, solver: plan.solvers[0] };
  resolveExperiment({ settings, places, notes: [] });
}
