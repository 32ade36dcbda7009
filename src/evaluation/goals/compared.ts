// Times two sides on one instance, and sets their answers against each other. A side is a solver, and with two models
// also its model. Nothing here treats one side differently from the other.
import { mean } from 'simple-statistics';
import { InputError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { Sense, TargetSolver } from '../../targets/types.js';
import { hasSolution, improves, instanceTypeOf, secondsToAnswer } from '../answers.js';
import { difficultyOf, isUnwanted, logRatio, meanSeconds, RESOLUTION_SECONDS, timingOf } from '../band.js';
import { type InstanceRuns, runSeed } from '../instance-runs.js';
import { INVALID_SOLUTION, isSameSymptom } from '../symptom.js';
import {
  type Criteria,
  type Fault,
  type PairTiming,
  type RunRecord,
  SIDES,
  type Side,
  type Verdict,
} from '../types.js';
import type { GoalDefinition } from './definition.js';
import { ownFault } from './faulty.js';

/**
 * What a trial of a comparison is for. A `survey` instance counts towards the overall ratio. A `search` explores a region
 * in which one side seems slower, and a `test` checks the rule for such a region. A `climb` changes an instance to widen
 * its gap, and `retime` runs one again with fresh seeds. An `extreme` instance is tiny, and only the answers on it matter.
 */
export const PURPOSES = ['survey', 'search', 'test', 'climb', 'retime', 'extreme'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** An instance with a wide gap is run again with at least this many fresh seeds. */
const RETIME_SEEDS = 3;
/** An extreme instance is tiny, so a solver that takes longer than this is not waited for. */
const EXTREME_SECONDS = 2;

export interface ComparedGoal extends Criteria, Readonly<Record<Side, TargetSolver>> {
  readonly kind: 'compared';
  /** The default is `survey`. */
  readonly purpose?: Purpose;
  /** Only this symptom is of interest, so the checks that could show only another are left out. */
  readonly symptom?: string;
}

export const compared: GoalDefinition<ComparedGoal> = {
  roles: SIDES,
  activity: 'compares two sides',
  defaults: {
    minTime: 0.5,
    maxTime: 5,
    runsPerInstance: 2,
    confirm: 'off',
    coverage: 'features',
    threshold: 5,
    confidence: 95,
    stopEarly: 'on',
    shrinkTime: 60,
    openBudget: 1_000_000,
  },
  secondsOnEachProblem: 120,
  fixedKeys: ['strategy', 'confirm', 'oracle', 'maxRatio'],
  alsoRestsOnSolutions: [],
  gradesByTime: false,
  givesUp: false,
  needsOracle: () => false,

  create([first, second], criteria, _, places) {
    if (first.label !== second.label) return { kind: 'compared', first, second, ...criteria };
    throw new InputError(`both sides have the label ${first.label}. Give one of them another.`, places.second);
  },

  judge: timeBothSides,
  judgeFaults,

  wanted: ([first, second], min, max) => `on which to compare ${first} with ${second}, at ${min} to ${max}`,
  columns: () => ({
    scores: {},
    averages: {},
    times: {
      firstTime: ({ runs }) => meanSeconds(runs, 'first'),
      secondTime: ({ runs }) => meanSeconds(runs, 'second'),
      timeRatio: ({ timings }) => ratioOf(timings),
      cutOff: ({ timings }) => isCutOff(timings),
    },
  }),
  measures: () => ({
    'first seconds': ({ runs }) => meanSeconds(runs, 'first'),
    'second seconds': ({ runs }) => meanSeconds(runs, 'second'),
    'second over first': ({ timings }) => ratioOf(timings),
    'cut off': ({ timings }) => (isCutOff(timings) ? 'yes' : 'no'),
  }),
  distribution: {
    title: 'Ratios of times',
    caption: "The second side's time over the first's, on each instance. A run that was cut off counts with its limit.",
    axis: 'second over first',
    scale: 'log',
    value: ({ timings }) => ratioOf(timings) ?? 1,
  },
};

/** The goal of one trial. A further seed says less than a further instance does, so most trials run one pair. */
export function goalForPurpose(goal: ComparedGoal, purpose: Purpose): ComparedGoal {
  if (purpose === 'survey') return goal;
  const runsPerInstance = purpose === 'retime' ? Math.max(RETIME_SEEDS, goal.runsPerInstance) : 1;
  const maxSeconds = purpose === 'extreme' ? Math.min(EXTREME_SECONDS, goal.maxSeconds) : goal.maxSeconds;
  return { ...goal, purpose, runsPerInstance, maxSeconds };
}

/** The logarithm of the second side's time over the first's. */
export function logRatioOf({ first, second }: PairTiming): number {
  return logRatio(second.seconds, first.seconds);
}

/** The fault that sets two sides apart. There is none if both went wrong in the same way. */
export function differingFault<Listed extends Pick<Fault, 'kind' | 'solver' | 'reason'>>(
  faults: readonly Listed[],
  { first, second }: Readonly<Record<Side, { readonly label: string }>>,
): Listed | undefined {
  const [ofFirst, ofSecond] = [first, second].map(({ label }) => ownFault(faults, label));
  if (ofFirst && ofSecond && isSameSymptom(ofFirst, ofSecond)) return undefined;
  return faults.find((fault) => fault === ofFirst || fault === ofSecond);
}

function ratioOf(timings: readonly PairTiming[] = []): number | undefined {
  return timings.length > 0 ? Math.exp(mean(timings.map(logRatioOf))) : undefined;
}

export function isCutOff(timings: readonly PairTiming[] = []): boolean {
  return timings.some(({ first, second }) => first.censored || second.censored);
}

async function timeBothSides(runs: InstanceRuns, goal: ComparedGoal, seed: number): Promise<Verdict | undefined> {
  const { purpose = 'survey' } = goal;
  const timings: PairTiming[] = [];
  const leader = Number(seededRandom(seed, 'order')() < 0.5);
  for (let index = 0; index < goal.runsPerInstance; index++) {
    const order = (leader + index) % 2 === 0 ? SIDES : SIDES.toReversed();
    const timing = pairTiming(runs.sense, goal, await runPair(runs, goal, order, runSeed(seed, index)));
    if (runs.faulty) return undefined;
    if (timing) timings.push(timing);
    // The first pair shows whether the instance is worth more seeds.
    if (purpose === 'survey' && index === 0 && surveyVerdict(goal, runs, timings).status !== 'compared') break;
  }
  const verdict = surveyVerdict(goal, runs, timings);
  if (purpose === 'survey' || verdict.status === 'unwanted-type' || timings.length === 0) return verdict;
  if (purpose === 'extreme') return { status: 'no-fault', penalty: 0, instanceType: verdict.instanceType };
  return { ...verdict, status: 'timed', penalty: 0 };
}

/** The other side runs even after a fault, since a fault that both sides have is no difference between them. */
async function runPair(
  runs: InstanceRuns,
  goal: ComparedGoal,
  order: readonly Side[],
  seed: number,
): Promise<Record<Side, RunRecord>> {
  for (const side of order) {
    const optimum = runs.all().find(({ claim }) => claim === 'optimal')?.objective;
    await runs.solve({
      role: side,
      solver: goal[side],
      seed,
      seconds: goal.maxSeconds,
      stopAtObjective: goal[side].complete ? undefined : optimum,
      isUntimed: goal.purpose === 'extreme',
    });
  }
  if (goal.symptom === undefined || goal.symptom === INVALID_SOLUTION)
    for (const side of order) await runs.checkSolutions(side);
  const [first, second] = SIDES.map((side) => runs.of(side).at(-1) as RunRecord);
  return { first, second };
}

/**
 * Each side's time to its answer. Where answers cannot be compared, because neither side has one or because one side
 * proves nothing, it is each side's time to the better of their two objectives. Nothing if neither found a solution.
 */
function pairTiming(sense: Sense, goal: ComparedGoal, pair: Record<Side, RunRecord>): PairTiming | undefined {
  const { first, second } = pair;
  const isAnswered = SIDES.some((side) => secondsToAnswer(sense, pair[side]) !== undefined);
  const solved = [first, second].filter(hasSolution);
  if (isAnswered && (sense === 'satisfy' || (goal.first.complete && goal.second.complete)))
    return { first: timingOf(sense, first), second: timingOf(sense, second) };
  if (solved.length === 0) return undefined;
  const { objective } = solved.reduce((best, run) => (improves(sense, run.objective, best.objective) ? run : best));
  return { first: timingOf(sense, first, objective), second: timingOf(sense, second, objective), byObjective: true };
}

/** The slower side's time is the one that is held against the band, whichever side that is. */
function surveyVerdict(goal: ComparedGoal, runs: InstanceRuns, timings: readonly PairTiming[]): Verdict {
  const instanceType = instanceTypeOf(runs.all());
  const known = { penalty: 0, instanceType };
  if (goal.purpose !== 'extreme' && isUnwanted(goal, runs.all())) return { status: 'unwanted-type', ...known };
  const hard = { status: 'too-difficult', ...known, difficulty: 1, censored: true } as const;
  if (timings.length === 0) return hard;
  const [{ first, second, byObjective }] = timings;
  const seconds = Math.max(first.seconds, second.seconds, RESOLUTION_SECONDS);
  if (byObjective && goal.first.complete && goal.second.complete) return { ...hard, seconds, timings };
  const measured = { ...known, seconds, difficulty: Math.min(1, difficultyOf(goal, seconds)), timings };
  if (seconds >= goal.minSeconds) return { status: 'compared', ...measured, penalty: -1 };
  return { status: instanceType === 'unsat' ? 'too-easy-unsat' : 'too-easy-sat', ...measured };
}

/**
 * It is no disagreement if both sides crash, if both are wrong in the same way, or if a model does not take
 * the data. A model's declarations and assertions say which data it is meant for.
 */
function judgeFaults(faults: readonly Fault[], goal: ComparedGoal, runs: InstanceRuns): Verdict {
  const failed = runs.all().filter(({ stop, wrong }) => stop === 'error' && !wrong);
  const isRefused = (run: RunRecord) =>
    runs.failedInOutput(run) ||
    (runs.hasTwoModels && run.flatteningSeconds === undefined && !goal[run.role as Side].program);
  if (failed.length > 1 || failed.some(isRefused)) return { status: 'solver-error', penalty: 0 };
  if (differingFault(faults, goal)) return { status: 'disagreement', penalty: 0 };
  return { status: faults[0].kind, penalty: 0 };
}
