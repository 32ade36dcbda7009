// What a study works out each time that it starts or resumes, before it writes anything.
import { sum } from 'simple-statistics';
import { assertSameBuilds, type Build, changedBuilds, type MixBuilds } from '../experiment/builds.js';
import { timingCaveats } from '../experiment/caveats.js';
import { recordedBuild } from '../ranking/solvers.js';
import { portableStudy, type StudyLayer } from '../settings/study.js';
import { formatDuration } from '../settings/units.js';
import { InputError } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import { isRanking, partsOf, type StudyPlan } from './parts.js';
import { STUDY_FORMAT, type Start, secondsOf } from './records.js';
import { weightsOf } from './schedule.js';
import { type PlannedStudy, planNewStudy, planResumedStudy } from './settings.js';
import type { StudyState } from './state.js';
import { realFiles } from './work.js';

/** A run needs many times the limit of one solver run to learn where the instances of its band are. */
const USEFUL_LIMITS_FOR_EACH_RUN = 3;
/** Setting a run up takes some seconds, so even with a low limit it needs this long. */
const LEAST_USEFUL_SECONDS = 15;

export interface Opening extends PlannedStudy {
  /** For each problem, the number of files that may be real instances. */
  readonly real: Start['real'];
  /** For each problem whose files cannot be used, the reason. */
  readonly faults: ReadonlyMap<string, InputError>;
  /** The wall time that the study may have used when it ends, over all its starts. */
  readonly limitSeconds?: number;
  readonly warnings: readonly string[];
}

export async function openNew(layer: StudyLayer): Promise<Opening> {
  const planned = await planNewStudy(layer);
  const { plan } = planned;
  const { real, faults } = lookAtProblems(plan);
  const [firstFault] = faults.values();
  if (faults.size === plan.problems.length) throw firstFault;
  const { wallTime = Infinity, maxTime } = plan;
  if (wallTime <= 2 * maxTime) {
    const reason = `wallTime (${formatDuration(wallTime)}) is for the whole study, and must be well above maxTime (${formatDuration(maxTime)}), the limit of one solver run`;
    throw new InputError(reason, layer.places.wallTime ?? layer.places.maxTime);
  }
  const warnings = [...layer.notes, ...timingCaveats(planned.solvers, plan), ...tooShort(plan, real)];
  return { ...planned, real, faults, limitSeconds: plan.wallTime, warnings };
}

/**
 * A `wallTime` among the changes counts from now. Without one, the study uses what is left of its budget, and new
 * solvers, problems and pairs add time in proportion to the parts that they bring.
 */
export async function openResumed(state: StudyState, changes: StudyLayer, { mixBuilds }: MixBuilds): Promise<Opening> {
  const { start, turns } = state.journal;
  const planned = await planResumedStudy(state.plan, state.directory, changes);
  const { plan, solvers } = planned;
  if (!mixBuilds) assertSameBuilds(start.builds, solvers, state.directory);
  const { real: found, faults } = lookAtProblems(plan);
  const real = { ...start.real, ...found };
  const used = secondsOf(turns);
  const growth = partsOf(plan, real).length / state.parts.length;
  const isTimeGiven = changes.settings.wallTime !== undefined || plan.wallTime !== state.plan.wallTime;
  const limitSeconds =
    isTimeGiven && plan.wallTime ? used + plan.wallTime : start.limitSeconds && start.limitSeconds * growth;
  const hasCopies = (problem: string): boolean =>
    state.parts.some((part) => part.problem === problem && state.progressOf(part).exists);
  return {
    ...planned,
    real,
    faults: new Map([...faults].filter(([problem]) => !hasCopies(problem))),
    limitSeconds,
    warnings: [...changes.notes, ...timingCaveats(solvers, plan), ...changedBuilds(start.builds, solvers)],
  };
}

/** The line that the journal gets for this start. */
export function startOf({ plan, solvers, real, limitSeconds }: Opening, directory: string): Start {
  return {
    type: 'start',
    format: STUDY_FORMAT,
    autoig: packageVersion(),
    created: new Date().toISOString(),
    settings: portableStudy(plan, directory),
    builds: solvers.map((solver): Build => ({ label: solver.label, ...recordedBuild(solver) })),
    real,
    limitSeconds,
  };
}

function lookAtProblems(plan: StudyPlan): Pick<Opening, 'real' | 'faults'> {
  const counts = new Map<string, number>();
  const faults = new Map<string, InputError>();
  for (const { name } of plan.problems) {
    try {
      counts.set(name, realFiles(plan, name).length);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(name, error);
    }
  }
  return { real: Object.fromEntries(counts), faults };
}

function tooShort(plan: StudyPlan, real: Start['real']): string[] {
  const { wallTime, maxTime } = plan;
  if (wallTime === undefined) return [];
  const weights = weightsOf(partsOf(plan, real));
  const ofRuns = [...weights].flatMap(([part, weight]) => (isRanking(part) ? [] : [weight]));
  const share = Math.min(...ofRuns) / sum([...weights.values()]);
  const needed = Math.max(USEFUL_LIMITS_FOR_EACH_RUN * maxTime, LEAST_USEFUL_SECONDS) / share;
  if (wallTime >= needed) return [];
  return [
    `${formatDuration(wallTime)} leaves some runs only ${formatDuration(share * wallTime)}, for setting up and for solver runs of up to ${formatDuration(maxTime)}. ` +
      `They may find nothing, or not start. Give at least --wall-time ${formatDuration(needed)}, or ask for less, as with --no-pair.`,
  ];
}
