// The plan of a study and its cost, without writing or submitting anything.
import { sum } from 'simple-statistics';
import { dryStart } from '../experiment/run/dry-run.js';
import { budgetFor, defaultJobs } from '../settings/resolve.js';
import type { StudyLayer } from '../settings/study.js';
import { assertVacant } from '../store/index.js';
import { isStudyDirectory } from '../store/run.js';
import { messageOf } from '../support/errors.js';
import type { TargetSolver } from '../targets/types.js';
import { isRanking, type Part, partsOf, STAGES, type Stage, type StudyPlan } from './parts.js';
import type { Source } from './problems.js';
import { assertStudyDirectory } from './read.js';
import { secondsOf } from './records.js';
import { asRepeated } from './run.js';
import { weightsOf } from './schedule.js';
import { dueSeconds } from './shares.js';
import { type Opening, openNew, openResumed } from './start.js';
import { StudyState } from './state.js';
import type { StudyOptions } from './turns.js';
import { givenSource, layerOf, sourceFor } from './work.js';

export interface CheckedProblem {
  readonly name: string;
  readonly real: number;
  readonly source?: Source;
  /** Why it cannot be studied. */
  readonly error?: string;
  /** How its first jobs would be submitted. */
  readonly sbatch?: readonly string[];
}

export interface StageCost {
  readonly stage: Stage;
  /** Those that can use more time. */
  readonly parts: number;
  /** Their share of the wall time, before any moves from one part to another. */
  readonly wallSeconds?: number;
  /** The time of their solver runs, if each part spends all its evaluations and each solver reaches its limit. */
  readonly worstCpuSeconds: number;
}

export interface DryStudy {
  readonly plan: StudyPlan;
  readonly solvers: readonly TargetSolver[];
  readonly problems: readonly CheckedProblem[];
  readonly stages: readonly StageCost[];
  readonly jobs: number;
  readonly secondsLeft?: number;
}

export async function dryStudy(layer: StudyLayer, options: StudyOptions): Promise<DryStudy> {
  const { out } = layer.settings;
  if (out !== undefined && isStudyDirectory(out)) return dryResumeStudy(out, asRepeated(layer, out), options);
  if (out !== undefined) assertVacant(out);
  return planAndCost(await openNew(layer), options);
}

export async function dryResumeStudy(directory: string, changes: StudyLayer, options: StudyOptions): Promise<DryStudy> {
  assertStudyDirectory(directory);
  const before = new StudyState(directory);
  return planAndCost(await openResumed(before, changes, options), options, before);
}

async function planAndCost(opening: Opening, options: StudyOptions, before?: StudyState): Promise<DryStudy> {
  const { plan, solvers, real, limitSeconds, warnings } = opening;
  for (const message of warnings) options.onEvent?.({ type: 'warning', message });
  const parts = partsOf(plan, real);
  const problems: CheckedProblem[] = [];
  for (const { name } of plan.problems) {
    const [first] = parts.filter(({ problem }) => problem === name);
    problems.push({ name, real: real[name] ?? 0, ...(await check(plan, first, options, before)) });
  }

  const earlier = (part: Part): Part | undefined => before?.parts.find(({ folder }) => folder === part.folder);
  const isGrowing = parts.length > (before?.parts.length ?? 0) || plan.count !== before?.plan.count;
  const open = parts.filter((part) => {
    const known = earlier(part);
    const isFinished = known && before?.standingOf(known).status === 'finished';
    const mayReopen = isRanking(part)
      ? isGrowing
      : plan.count !== before?.plan.count || plan.budget !== before?.plan.budget;
    return !problems.find(({ name }) => name === part.problem)?.error && (!isFinished || mayReopen);
  });
  const secondsLeft = limitSeconds && Math.max(0, limitSeconds - secondsOf(before?.journal.turns ?? []));
  const weights = weightsOf(parts);
  const due = dueSeconds(
    open.map((part) => ({ weight: weights.get(part) ?? 0, usedSeconds: before?.secondsOf(part) ?? 0, owedSeconds: 0 })),
    secondsLeft ?? 0,
  );
  const stages = STAGES.map((stage) => {
    const places = [...open.keys()].filter((at) => open[at].stage === stage);
    const worstCpuSeconds = sum(
      places.map((at) => {
        const known = earlier(open[at]);
        return worstSeconds(plan, open[at], real, (known && before?.progressOf(known).evaluations) ?? 0);
      }),
    );
    const wallSeconds = secondsLeft === undefined ? undefined : sum(places.map((at) => due[at]));
    return { stage, parts: places.length, wallSeconds, worstCpuSeconds };
  });
  const jobs = plan.jobs ?? defaultJobs(plan.executor);
  return { plan, solvers, problems, stages: stages.filter((stage) => stage.parts > 0), jobs, secondsLeft };
}

/** Makes one candidate for the problem's first graded run. */
async function check(
  plan: StudyPlan,
  part: Part,
  { signal, onEvent, createExecutor, openGenerator }: StudyOptions,
  before?: StudyState,
): Promise<Pick<CheckedProblem, 'source' | 'error' | 'sbatch'>> {
  try {
    const isKnown = before?.plan.problems.some(({ name }) => name === part.problem);
    const source = before && isKnown ? sourceFor(before, part) : givenSource(plan, part.problem).source;
    const { sbatch } = await dryStart(layerOf(plan, part, source), {
      ...{ signal, createExecutor, openGenerator },
      onEvent(event) {
        if (event.type === 'warning') onEvent?.({ type: 'warning', message: `${part.problem}: ${event.message}` });
      },
    });
    return { source, sbatch };
  } catch (error) {
    signal?.throwIfAborted();
    return { error: messageOf(error) };
  }
}

function worstSeconds(plan: StudyPlan, part: Part, real: Opening['real'], evaluationsDone: number): number {
  const { budget = budgetFor({ count: plan.count }), runsPerInstance = 1, sample, maxTime } = plan;
  const solvers = part.solvers.length;
  if (!isRanking(part)) return Math.max(0, budget - evaluationsDone) * solvers * runsPerInstance * maxTime;
  const instances = part.stage === 'real' ? Math.min(sample, real[part.problem]) : sample * solvers;
  return Math.max(0, instances * solvers - evaluationsDone) * maxTime;
}
