import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { definitionOf, GOAL_KINDS, type GoalKind, ROLES, solverKeys } from '../evaluation/index.js';
import { isProject, projectModel, withProject } from '../inputs/project.js';
import { DEFAULT_CLOCK } from '../processes/clock.js';
import { usableCores } from '../processes/machine.js';
import { InputError, type Place } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { shellWord } from '../support/words.js';
import { isSolverFile } from '../targets/commands.js';
import { NO_MODEL_EXTENSION } from '../targets/no-model.js';
import { bundledNames, bundledProblem } from './bundled.js';
import { definedKeys, type Layer, SAMPLES } from './layer.js';
import type { Settings } from './schema.js';
import { formatDuration } from './units.js';

export const DEFAULTS = {
  minTime: 1,
  maxTime: 10,
  generatorTime: 10,
  memory: 4 * 2 ** 30,
  types: 'all',
  runsPerInstance: 1,
  clock: DEFAULT_CLOCK,
  confirm: 'on',
  seed: 1,
  strategy: 'guided',
  executor: 'local',
} as const satisfies Settings;

/** How runs were timed before these keys existed, and how such a run goes on. */
export const EARLIER_TIMING = { clock: 'wall', confirm: 'off' } as const satisfies Settings;

/** A goal reads one of these keys if it has a default for it. */
const KEYS_OF_SOME_GOALS = ['shrinkTime', 'threshold', 'confidence', 'stopEarly'] as const;

const WIDEST_DEFAULTS = { count: 5 } as const satisfies Settings;

/** A step's time is the median of three runs, which also does the work of confirming it. */
const LADDER_DEFAULTS = { runsPerInstance: 3, confirm: 'off' } as const satisfies Settings;
/** A ladder ends when it is full, so its budget only has to stop a search for steps that cannot be filled. */
const EVALUATIONS_PER_STEP = 200;

/** A comparison that is given only a time limit takes instances from this many times less. */
const COMPARED_BAND_RATIO = 10;

const SHORT_BUDGET = 200;
const PAPER_BUDGET = 2000;
const EVALUATIONS_FOR_EACH_INSTANCE = 20;
const SLURM_JOBS = 32;

type Always = keyof typeof DEFAULTS | 'goal' | 'problem' | 'generator' | 'budget' | 'jobs';

/**
 * Settings with every default filled in. `generator` is an absolute path unless there is `from`.
 * So is `problem`, unless there is no model and no run yet: then it is the name of the file that will describe it.
 */
export type Experiment = Readonly<Settings & Required<Pick<Settings, Always>>>;

/** Fills in the defaults, and refuses settings that contradict each other. */
export function resolveExperiment(given: Layer): Experiment {
  const layer = { ...given, settings: withDefaultTime(withSecondSide(withProject(given.settings))) };
  const { settings, places } = layer;
  const goal = goalOf(settings);
  checkSolvers(goal, layer);
  const otherStop = stopBesidesBudget(settings);
  const { openBudget, ...defaults } = definitionOf(goal).defaults;
  const experiment: Experiment = {
    goal,
    ...DEFAULTS,
    ...defaults,
    ...(settings.widest && WIDEST_DEFAULTS),
    ...(settings.ladder && LADDER_DEFAULTS),
    ...(goal === 'compared' && settings.maxTime && { minTime: settings.maxTime / COMPARED_BAND_RATIO }),
    ...definedKeys(settings),
    ...modelPaths(layer),
    ...(settings.against && { against: problemPath(settings.against, places.against) }),
    budget: settings.budget ?? (otherStop ? budgetFor(settings, openBudget) : SHORT_BUDGET),
    jobs: settings.jobs ?? defaultJobs(settings.executor),
  };
  if (experiment.minTime >= experiment.maxTime) {
    const [min, max] = [experiment.minTime, experiment.maxTime].map(formatDuration);
    throw new InputError(
      `minTime (${min}) must be below maxTime (${max}), or no instance can be accepted. Set both.`,
      places.minTime ?? places.maxTime,
    );
  }
  checkLadderKeys(experiment, places);
  checkGoalKeys(experiment, places);
  checkWidestKeys(experiment, places);
  if (experiment.coverage && experiment.strategy !== 'guided')
    throw new InputError(
      `coverage is a setting of the strategy guided, not of ${experiment.strategy}`,
      places.coverage,
    );
  return experiment;
}

/** The budget of a run that some other rule is meant to stop. */
export function budgetFor({ ladder, count = 0 }: Settings, least: number = PAPER_BUDGET): number {
  return Math.max(least, ladder ? EVALUATIONS_PER_STEP * ladder : EVALUATIONS_FOR_EACH_INSTANCE * count);
}

/** The value of some key that ends a run, other than the budget. */
export function stopBesidesBudget({ ladder, widest, count, wallTime, cpuTime }: Settings): number | undefined {
  return ladder ?? (widest ? undefined : count) ?? wallTime ?? cpuTime;
}

function checkLadderKeys(experiment: Experiment, places: Layer['places']): void {
  const { ladder, goal, strategy, count, minTime, coverage } = experiment;
  if (ladder === undefined) return;
  const refuse = (reason: string, key: string): never => {
    throw new InputError(`"ladder" (--ladder) ${reason}`, places[key] ?? places.ladder);
  };
  if (goal !== 'graded')
    refuse(`needs the times of one solver, so it goes with a graded run, not a ${goal} run`, 'ladder');
  if (strategy !== 'guided') refuse(`is a setting of the strategy guided, not of ${strategy}`, 'strategy');
  if (count !== undefined)
    refuse('says how many instances are wanted, so it cannot go with "count" (--count)', 'count');
  if (minTime === 0) refuse('spaces its steps on a log scale, so minTime (--min-time) must be above 0', 'minTime');
  if (coverage === 'features' || coverage === 'none')
    refuse(`spreads instances over the band, so coverage must be band or all, not ${coverage}`, 'coverage');
}

function checkWidestKeys({ goal, widest, gap, strategy }: Experiment, places: Layer['places']): void {
  if (gap && !widest) throw new InputError('"gap" (--gap) says which gap to widen, so it needs --widest', places.gap);
  if (widest && goal !== 'discriminating')
    throw new InputError(
      `"widest" (--widest) needs two solvers, one favoured and one base, which a ${goal} run lacks`,
      places.widest,
    );
  if (widest && strategy !== 'guided')
    throw new InputError(`"widest" (--widest) is a setting of the strategy guided, not of ${strategy}`, places.widest);
}

/** Refuses the keys that the goal would ignore. */
function checkGoalKeys(experiment: Experiment, places: Layer['places']): void {
  const { activity, defaults, fixedKeys, roles } = definitionOf(experiment.goal);
  const usual: Settings = { ...DEFAULTS, ...defaults };
  const stray =
    fixedKeys.find((key) => experiment[key] !== usual[key]) ??
    KEYS_OF_SOME_GOALS.find((key) => experiment[key] !== undefined && usual[key] === undefined) ??
    (experiment.against && !roles.includes('second') ? 'against' : undefined);
  if (stray) throw new InputError(`"${stray}" has no meaning in a run that ${activity}`, places[stray]);
}

/** A goal that can run on each bundled problem has no natural number of evaluations, so its default stop is a time. */
export function withDefaultTime(settings: Settings): Settings {
  const { secondsOnEachProblem } = definitionOf(goalOf(settings));
  const { budget, count, cpuTime, wallTime } = settings;
  if (!secondsOnEachProblem || (budget ?? count ?? cpuTime ?? wallTime)) return settings;
  return { ...settings, wallTime: secondsOnEachProblem * bundledNames().length };
}

/** Two models are compared with one solver, unless a second is named. */
function withSecondSide(settings: Settings): Settings {
  if (!settings.against || !settings.first || settings.second) return settings;
  return { ...settings, second: { ...settings.first, label: undefined } };
}

export function defaultJobs(executor: Settings['executor']): number {
  return executor === 'slurm' ? SLURM_JOBS : usableCores();
}

function unusedRole(goal: GoalKind, settings: Settings) {
  return ROLES.find((role) => settings[role] && role !== 'oracle' && !definitionOf(goal).roles.includes(role));
}

/** The goal that some settings name, or else the one that their solvers imply. */
export function goalOf(settings: Settings): GoalKind {
  return settings.goal ?? GOAL_KINDS.find((goal) => !unusedRole(goal, settings)) ?? 'discriminating';
}

function checkSolvers(goal: GoalKind, { settings, places }: Layer): void {
  const needed = definitionOf(goal).roles;
  const unwanted = unusedRole(goal, settings);
  if (unwanted) {
    throw new InputError(`a ${goal} run takes ${needed.join(' and ')}, not ${unwanted}`, places[unwanted]);
  }
  const missing = needed.find((key) => !settings[key]);
  if (missing) {
    const wanted = goal === 'compared' ? `"${missing}", or two models ("against")` : `"${missing}" (--${missing})`;
    const reason = `a ${goal} run needs ${wanted}; \`autoig solvers\` lists the choices`;
    throw new InputError(reason, places.goal ?? places['']);
  }
}

/** A generator and programs need no problem. */
export function lacksModel(settings: Settings): boolean {
  const hasProgram = solverKeys(settings).some((key) => isSolverFile(settings[key]?.name ?? ''));
  return settings.problem === undefined && settings.generator !== undefined && hasProgram;
}

function modelPaths({ settings, places }: Layer): { problem: string; generator: string } {
  if (lacksModel(settings)) {
    checkSource({ settings, places });
    const generator = generatorPath(settings.generator as string, places.generator);
    return { problem: basename(generator, extname(generator)) + NO_MODEL_EXTENSION, generator };
  }
  if (settings.problem === undefined) {
    throw new InputError('"problem" (--problem) is missing; `autoig problems` lists the bundled ones', places['']);
  }
  const problem = problemPath(settings.problem, places.problem);
  checkSource({ settings, places });
  if (settings.check && !problem.endsWith(NO_MODEL_EXTENSION))
    throw new InputError(
      '"check" (--check) is for runs without a problem. With one, a solver file has its own.',
      places.check,
    );
  if (settings.from) return { problem, generator: SAMPLES };
  const named = settings.generator ?? (bundledProblem(settings.problem) && settings.problem);
  if (named === undefined) {
    const reason = `${basename(problem)} needs sample data (--from) or a generator (--generator). To draft one: autoig init --problem ${shellWord(problem)}`;
    throw new InputError(reason, places.problem);
  }
  return { problem, generator: generatorPath(named, places.generator) };
}

/** Refuses keys that belong to the other source of instances. */
export function checkSource({ settings, places }: Pick<Layer, 'settings' | 'places'>): void {
  for (const key of ['keep', 'rules'] as const)
    if (settings[key] && !settings.from)
      throw new InputError(`"${key}" (--${key}) needs samples (--from)`, places[key]);
  const stray = (['generator', 'repair', 'rename', 'start'] as const).find(
    (key) => settings[key] && settings[key] !== SAMPLES,
  );
  if (settings.from && stray)
    throw new InputError(
      `"from" (--from) takes the place of a generator, so it cannot go with "${stray}"`,
      places[stray],
    );
}

export function problemPath(nameOrPath: string, place?: Place): string {
  const path = bundledProblem(nameOrPath)?.model ?? existingModel(nameOrPath, place);
  return isProject(path) ? projectModel(path) : path;
}

export function generatorPath(nameOrPath: string, place?: Place): string {
  return bundledProblem(nameOrPath)?.generator ?? existingModel(nameOrPath, place);
}

function existingModel(path: string, place?: Place): string {
  if (existsSync(path)) return path;
  if (extname(path) !== '') throw new InputError(`no such file: ${path}`, place);
  const name = basename(path);
  const names = bundledNames();
  throw new InputError(`"${name}" is neither a file nor one of ${names.join(', ')}.${didYouMean(name, names)}`, place);
}
