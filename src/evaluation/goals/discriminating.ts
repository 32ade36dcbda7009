// Algorithm 3 of the AutoIG paper, against one base solver or several.

import { clamp } from '../../instance/numbers.js';
import { InputError } from '../../support/errors.js';
import { joined } from '../../support/words.js';
import type { TargetSolver } from '../../targets/types.js';
import { instanceTypeOf } from '../answers.js';
import { marginAboveMinimum, meanSeconds, stopWhenUnwanted } from '../band.js';
import {
  baseCutoff,
  type Comparison,
  comparisonVerdict,
  DEFAULT_MAX_RATIO,
  favouredVerdict,
  type Pairing,
} from '../comparison.js';
import { gapsBetween, gapsOf, reachedLimit } from '../gap.js';
import { type InstanceRuns, runSeed } from '../instance-runs.js';
import { againstEach, decidingRuns } from '../rivals.js';
import { baseKey } from '../solver-keys.js';
import type { Verdict } from '../types.js';
import { type Columns, type GoalDefinition, type Learnt, rejectFaults } from './definition.js';

/**
 * While a gap in time is being widened, the favoured solver's time counts as no less than the minimum time, taken
 * within these bounds. Otherwise the noise in a very short run would swamp every change in the base solver's time.
 */
const FLOOR_SECONDS = [0.25, 1] as const;

export interface DiscriminatingGoal extends Pairing {
  readonly kind: 'discriminating';
  /** Further base solvers, each of which must be beaten too. */
  readonly otherBases?: readonly TargetSolver[];
}

export const discriminating: GoalDefinition<DiscriminatingGoal> = {
  roles: ['favoured', 'base'],
  activity: 'looks for discriminating instances',
  defaults: { maxRatio: DEFAULT_MAX_RATIO },
  fixedKeys: [],
  alsoRestsOnSolutions: ['base-wins'],
  gradesByTime: false,
  givesUp: false,
  needsOracle: () => false,

  create([favoured, ...bases], criteria, { maxRatio, widest, gap = 'time' }, places) {
    const [base, ...otherBases] = bases;
    const labels = [favoured, ...bases].map(({ label }) => label);
    const repeated = bases.findIndex(({ label }, index) => labels.indexOf(label) <= index);
    if (repeated >= 0) {
      const reason = `${bases.length > 1 ? 'two' : 'both'} solvers are ${bases[repeated].label}. Give one of them other flags (--base-flags) or its own label.`;
      throw new InputError(reason, places[baseKey(repeated)]);
    }
    return {
      kind: 'discriminating',
      favoured,
      base,
      ...(bases.length > 1 && { otherBases }),
      maxRatio,
      ...(widest && { widest: gap }),
      ...criteria,
    };
  },

  judge: discriminate,
  judgeFaults: rejectFaults,

  wanted: ([favoured, ...bases], _, max) => `on which ${favoured} beats ${joined(bases)} within ${max}`,
  columns: (language, rivals) => ({
    scores: {
      discriminatingPower: ({ scores }) => scores && scores.favoured / scores.base,
      [`favouredSolver${language}Score`]: ({ scores }) => scores?.favoured,
      [`baseSolver${language}Score`]: ({ scores }) => scores?.base,
    },
    averages: {},
    times: {
      favouredTime: ({ runs }) => meanSeconds(runs, 'favoured'),
      baseTime: (judged) => meanSeconds(decidingRuns(judged), 'base'),
      baseCutOff: ({ censored }) => censored === true,
      ...rivalColumns(rivals, 'baseSolver', (label) => `baseTime.${label}`),
      timeGap: (judged) => gapsOf(judged).time?.value,
      objectiveGap: (judged) => gapsOf(judged).objective?.value,
    },
  }),
  measures: (rivals) => ({
    'favoured seconds': ({ runs }) => runs.find(({ role }) => role === 'favoured')?.seconds,
    'base seconds': ({ seconds }) => seconds,
    'favoured score': ({ scores }) => scores?.favoured,
    'base score': ({ scores }) => scores?.base,
    'base cut off': ({ censored }) => (censored ? 'yes' : 'no'),
    'gap in time': (judged) => gapsOf(judged).time?.value,
    'gap in objective': (judged) => gapsOf(judged).objective?.value,
    ...rivalColumns(rivals, 'closest base', (label) => `${label} seconds`),
  }),
  distribution: {
    title: 'Scores of the winner',
    caption:
      'Its share of the Challenge points on each discriminating instance; a lower bound where the base solver was cut off.',
    axis: 'score',
    scale: [0.5, 1],
    value: ({ scores }) => (scores ? scores.favoured / (scores.favoured + scores.base) : Number.NaN),
  },
};

/** Which of several base solvers the other columns describe, and the mean time of each. */
function rivalColumns(rivals: readonly string[], closest: string, time: (label: string) => string): Columns {
  if (rivals.length === 0) return {};
  const times = rivals.map((rival): [string, Columns[string]] => [
    time(rival),
    ({ runs }) => meanSeconds(decidingRuns({ runs, rival }), 'base'),
  ]);
  return { [closest]: ({ rival }) => rival, ...Object.fromEntries(times) };
}

async function discriminate(
  runs: InstanceRuns,
  goal: DiscriminatingGoal,
  seed: number,
  { noise, rivals, isSearching }: Learnt,
): Promise<Verdict | undefined> {
  const listed = [goal.base, ...(goal.otherBases ?? [])];
  const bases = rivals?.flatMap((rival) => listed.filter(({ label }) => label === rival)) ?? listed;
  const settled = await runFavoured(runs, { ...goal, base: bases[0] }, seed);
  if (settled || runs.faulty) return settled;
  // An instance that the favoured solver does not finish has no gap in time, whatever a base solver does.
  if (isSearching && goal.widest === 'time' && runs.of('favoured').every(reachedLimit))
    return { status: 'favoured-too-difficult', penalty: 0, instanceType: instanceTypeOf(runs.all()), censored: true };
  const compare = async (base: TargetSolver) => {
    const verdict = await runBase(runs, { ...goal, base }, seed);
    return verdict && { ...verdict, closeness: closenessOf(verdict, comparisonOf(runs, { ...goal, base })) };
  };
  const verdict = await (listed.length > 1 ? againstEach(bases, noise, compare) : compare(goal.base));
  // The narrowest of the gaps is the one that has to grow.
  const closeness = verdict?.rivals
    ? Math.min(...verdict.rivals.map((one) => one.closeness ?? -Infinity))
    : verdict?.closeness;
  const measured = verdict && { ...verdict, closeness: closeness === -Infinity ? undefined : closeness };
  return isSearching && measured?.status === 'discriminating'
    ? { ...measured, status: 'unconfirmed', margin: undefined }
    : measured;
}

function closenessOf(
  { status, advantage = 0, seconds = 0 }: Verdict,
  { goal, favoured, base }: Comparison,
): number | undefined {
  if (status === 'unwanted-type') return undefined;
  const shortfall = Math.min(0, advantage) + Math.min(0, marginAboveMinimum(goal, seconds));
  if (!goal.widest) return shortfall;
  const { time, objective } = gapsBetween(favoured, base, clamp(goal.minSeconds, ...FLOOR_SECONDS));
  if (goal.widest === 'time') return time && Math.log(time.value);
  return status === 'discriminating' ? Math.log1p(100 * (objective?.value ?? 0)) : shortfall;
}

/** The oracle's optimum, when one of the pair cannot prove it. */
async function optimumFor(runs: InstanceRuns, goal: Pairing, seed: number): Promise<number | undefined> {
  if (!goal.oracle || runs.sense === 'satisfy' || (goal.favoured.complete && goal.base.complete)) return undefined;
  const { claim, objective } = await runs.oracle(goal.oracle, seed);
  return claim === 'optimal' ? objective : undefined;
}

function comparisonOf(runs: InstanceRuns, goal: Pairing, optimum?: number): Comparison {
  const base = runs.of('base').filter(({ solver }) => solver === goal.base.label);
  return { goal, sense: runs.sense, optimum, favoured: runs.of('favoured'), base };
}

/** Gives a verdict only when no base solver need run. */
async function runFavoured(runs: InstanceRuns, goal: Pairing, seed: number): Promise<Verdict | undefined> {
  const { sense } = runs;
  const { favoured, maxSeconds } = goal;
  const optimum = await optimumFor(runs, goal, seed);
  if (runs.faulty) return undefined;
  for (let index = 0; index < goal.runsPerInstance; index++) {
    const stopAtObjective = stopWhenUnwanted(goal, sense) ?? (favoured.complete ? undefined : optimum);
    const plan = { seed: runSeed(seed, index), seconds: maxSeconds, stopAtObjective };
    await runs.solve({ role: 'favoured', solver: favoured, ...plan });
    if (runs.faulty) return undefined;
    const verdict = favouredVerdict(comparisonOf(runs, goal, optimum));
    if (verdict) return verdict;
  }
  return undefined;
}

async function runBase(runs: InstanceRuns, goal: Pairing, seed: number): Promise<Verdict | undefined> {
  const { base, maxSeconds } = goal;
  const optimum = await optimumFor(runs, goal, seed);
  if (runs.faulty) return undefined;
  const comparison = () => comparisonOf(runs, goal, optimum);
  for (let index = 0; ; index++) {
    const cutoff = baseCutoff(comparison());
    const plan = { seed: runSeed(seed, index), ...cutoff, cutShort: cutoff.seconds < maxSeconds };
    await runs.solve({ role: 'base', solver: base, ...plan });
    if (runs.faulty) return undefined;
    const verdict = comparisonVerdict(comparison());
    if (verdict) return verdict;
  }
}
