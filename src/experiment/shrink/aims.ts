// What a shrinking is to preserve, as the user's settings and the saved fault say.

import { type FaultyGoal, ownFault } from '../../evaluation/goals/faulty.js';
import { type Fault, solverKeys } from '../../evaluation/index.js';
import { runSeed } from '../../evaluation/instance-runs.js';
import { DEFAULTS } from '../../settings/resolve.js';
import type { Settings, SolverSetting } from '../../settings/schema.js';
import { formatDuration } from '../../settings/units.js';
import { readWholeFault, type SavedFault, settingOf } from '../../store/faults.js';
import type { Finding } from '../../store/findings.js';
import { InputError } from '../../support/errors.js';
import type { Content } from '../findings/folder.js';
import type { Judge } from '../findings/judge.js';
import { OwnTest, SameFault, SameGap } from '../findings/properties.js';
import type { Property } from '../findings/shrinking.js';
import { setUpGoal } from '../goal.js';
import type { Subject } from './subject.js';

export const DEFAULT_MIN_RATIO = 2;
/** A data file is tried with this many seeds, each with free search and with the model's own. */
const SEEDS = 3;

export interface Aim extends Pick<Finding, 'kind' | 'symptom'> {
  readonly property: Property;
  /** Why there is nothing to shrink, when the property does not hold of the first instance. */
  absence(text: string): string;
  /** What happens on an instance of which the property holds. */
  outcome(text: string): { readonly reason: string; readonly faulty?: Content['faulty'] };
}

export interface Means {
  readonly settings: Settings;
  readonly judge: Judge;
  readonly signal?: AbortSignal;
}

export function testAim(words: readonly string[], { settings, judge, signal }: Means): Aim {
  const property = new OwnTest(judge, words, settings.maxTime ?? DEFAULTS.maxTime, signal);
  return {
    kind: 'test',
    symptom: 'your test exits with 0',
    property,
    absence: () => `the test must exit with 0 on this instance, but it ${property.failure}`,
    outcome: () => ({ reason: 'your test exits with 0' }),
  };
}

export async function gapAim(ratio: number, { settings, judge, signal }: Means): Promise<Aim> {
  const { favoured, base, minTime = DEFAULTS.minTime, maxTime = DEFAULTS.maxTime, seed = DEFAULTS.seed } = settings;
  if (!favoured || !base) throw new InputError('a gap needs both solvers (--favoured and --base)');
  if (minTime >= maxTime) throw new InputError('minTime (--min-time) must be below maxTime (--max-time)');
  // The base solver is stopped soon after it has shown the gap.
  const keys = { goal: 'discriminating', favoured, base, minTime, maxTime, maxRatio: 1.5 * ratio, ...ONE_RUN } as const;
  const { goal } = await setUpGoal(keys, () => judge.context.problem, {}, signal);
  if (goal.kind !== 'discriminating') throw new Error(`expected a discriminating goal, not ${goal.kind}`);
  const property = new SameGap(judge, goal, ratio, seed, signal);
  const symptom = `${goal.base.label} takes at least ${formatDuration(minTime)}, and ${ratio} times as long as ${goal.favoured.label}`;
  return {
    kind: 'gap',
    symptom,
    property,
    absence: (text) =>
      `there is no gap to keep: ${property.accounts.get(text)}. A gap means that ${symptom} (--min-time, --min-ratio).`,
    outcome: (text) => ({ reason: property.accounts.get(text) ?? '' }),
  };
}

const ONE_RUN = { types: 'all', runsPerInstance: 1 } as const;

/** The saved fault if there is one and no other solver is named, or else the first that the solver shows on `text`. */
export async function faultAim(subject: Subject, folder: string, text: string, means: Means): Promise<Aim> {
  const { settings, judge, signal } = means;
  const { fault: saved, instancePath } = subject;
  const solver = settings.solver ?? (saved && settingOf(saved.solver));
  if (!solver)
    throw new InputError(
      'say what to keep: a fault (--solver), a gap (--favoured and --base), or your own test (--test)',
    );
  const goalWith = (oracle?: SolverSetting) => faultyGoal({ ...settings, solver, oracle }, saved?.limitSeconds, means);
  let goal = await goalWith(settings.oracle);
  const first =
    saved && !settings.solver ? readWholeFault(folder, goal.solver.label) : await firstFault(goal, text, means);
  if (!first) {
    const reason = `${goal.solver.label} shows no fault on this instance, with ${SEEDS} seeds and a limit of ${formatDuration(goal.maxSeconds)}`;
    throw new InputError(`${reason}. Try --seed, --max-time or another referee (--oracle).`, { file: instancePath });
  }

  // On a large instance the usual referee may not find the solution that one of the run's own solvers found.
  const others = settings.oracle || !subject.run ? [] : solverKeys(subject.run.settings);
  for (const key of others.filter((one) => subject.run?.header.solvers[one]?.label !== goal.solver.label)) {
    if ((await new SameFault(judge, goal, first, signal).test(text)) === 'holds') break;
    goal = await goalWith(subject.run?.settings[key]);
  }
  const advice =
    first.kind === 'wrong-answer' ? '. If the referee needs longer, try --oracle-time or another --oracle.' : '';
  return aimAt(first, new SameFault(judge, goal, first, signal), advice);
}

/** The saved fault is that of one of two models, and the judge has the other. */
export async function disagreementAim(saved: SavedFault, folder: string, means: Means): Promise<Aim> {
  const { settings, judge, signal } = means;
  const [first, second] = [saved.solver, saved.otherSide?.solver].map((choice) => choice && settingOf(choice));
  const times = { minTime: 0, maxTime: settings.maxTime ?? saved.limitSeconds };
  const keys = { goal: 'compared', first, second, against: judge.context.against?.path, ...times, ...ONE_RUN } as const;
  const { goal } = await setUpGoal(keys, judge.context.problem.path, {}, signal, saved.instancePath);
  if (goal.kind !== 'compared') throw new Error(`expected a comparison, not ${goal.kind}`);
  const fault = readWholeFault(folder, goal.first.label);
  return aimAt(fault, new SameFault(judge, goal, fault, signal));
}

function aimAt({ kind, solver }: Fault, property: SameFault, advice = ''): Aim {
  return {
    kind,
    symptom: property.symptom,
    property,
    absence: () => `the fault (${property.symptom}) does not show again with this build of ${solver}${advice}`,
    outcome(text) {
      const faulty = property.faultOn(text);
      return { reason: faulty.fault.reason, faulty };
    },
  };
}

async function faultyGoal(
  { solver, oracle, oracleTime, maxTime }: Settings,
  limitSeconds: number | undefined,
  { judge, signal }: Means,
): Promise<FaultyGoal> {
  const times = { minTime: 0, maxTime: maxTime ?? limitSeconds ?? DEFAULTS.maxTime, oracleTime };
  const keys = { goal: 'faulty', solver, oracle, ...times, ...ONE_RUN } as const;
  const { goal } = await setUpGoal(keys, () => judge.context.problem, {}, signal);
  if (goal.kind !== 'faulty') throw new Error(`expected a faulty goal, not ${goal.kind}`);
  return goal;
}

async function firstFault(
  goal: FaultyGoal,
  text: string,
  { settings, judge, signal }: Means,
): Promise<Fault | undefined> {
  for (let index = 0; index < SEEDS; index++) {
    const request = { goal: { ...goal, runsPerInstance: 2 }, seed: runSeed(settings.seed ?? DEFAULTS.seed, 2 * index) };
    const { status, faults } = await judge.evaluate(text, request, signal);
    if (status === 'faulty') return ownFault(faults, goal.solver.label);
    if (status === 'solver-error')
      throw new InputError(`${faults[0].solver} cannot read this instance: ${faults[0].reason}`);
  }
  return undefined;
}
