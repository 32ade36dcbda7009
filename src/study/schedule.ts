// Which part of a study goes next, and for how long. The arithmetic of the shares is in shares.ts.
import { sum } from 'simple-statistics';
import { groupBy } from '../instance/numbers.js';
import { defaultJobs } from '../settings/resolve.js';
import { isRanking, type Part, type Stage } from './parts.js';
import { type StudyJournal, secondsOf } from './records.js';
import { type Claim, dueSeconds, nextClaim } from './shares.js';
import type { StudyState } from './state.js';

/** The parts of a stage share its weight equally. Graded runs get the most, because the main ranking rests on them. */
const STAGE_WEIGHTS: Readonly<Record<Stage, number>> = { graded: 35, generated: 25, real: 15, discriminating: 25 };

/** A run that has found nothing in this many evaluations is unlikely to find much soon. */
const PATIENCE_EVALUATIONS = 40;
/** Such a run keeps this part of its weight, so it still gets time when the others have had much more. */
const WEIGHT_WITHOUT_INSTANCES = 0.25;

/** A ranking takes all its instances at once if they need at most this many times its share. */
const RANKING_OVERRUN = 1.5;

/** The last turn ends early by this share of the wall time, up to the limit below, to leave time for the report. */
const REPORT_SHARE = 0.03;
const LONGEST_REPORT_SECONDS = 60;

/** The time that is left for turns. It is infinite in a study that has no wall time. */
export function workingSecondsLeft({ start, turns, earlierTurns }: StudyJournal): number {
  const { limitSeconds = Infinity } = start;
  const leftAtStart = limitSeconds - secondsOf(turns.slice(0, earlierTurns));
  const forReport = Math.min(REPORT_SHARE * leftAtStart, LONGEST_REPORT_SECONDS);
  return Math.max(0, limitSeconds - forReport - secondsOf(turns));
}

export function weightsOf(parts: readonly Part[]): Map<Part, number> {
  const byStage = groupBy(parts, ({ stage }) => stage);
  return new Map(parts.map((part) => [part, STAGE_WEIGHTS[part.stage] / (byStage.get(part.stage)?.length ?? 1)]));
}

export class StudySchedule {
  private readonly weights: Map<Part, number>;

  constructor(private readonly state: StudyState) {
    this.weights = weightsOf(state.parts);
  }

  next(secondsLeft: number): Part | undefined {
    const claims = this.claims();
    const parts = [...claims.keys()];
    // A part that a stop cut short goes on first, because Slurm may have finished its jobs in the meantime.
    const latest = this.state.journal.turns.at(-1);
    const wasCutShort = latest && (latest.ending ?? 'interrupted') === 'interrupted';
    const stopped = parts.find((part) => wasCutShort && part.folder === latest.part && claims.get(part)?.isReady);
    return stopped && secondsLeft > 0 ? stopped : parts[nextClaim([...claims.values()], secondsLeft) ?? -1];
  }

  /** `unrecordedSeconds` is the time of the present turn that is not in the journal yet. */
  due(part: Part, secondsLeft: number, unrecordedSeconds = 0): number {
    const claims = this.claims();
    const own = claims.get(part);
    if (!own) return 0;
    claims.set(part, { ...own, usedSeconds: own.usedSeconds + unrecordedSeconds });
    return dueSeconds([...claims.values()], secondsLeft)[[...claims.keys()].indexOf(part)];
  }

  /** Whether a run that is under way should start another evaluation. */
  mayGoOn(part: Part, secondsLeft: number, unrecordedSeconds: number): boolean {
    // The evaluations that are under way when a run is told to stop take about this long to finish.
    const finishingSeconds = this.state.plan.maxTime / 2;
    if (this.due(part, secondsLeft, unrecordedSeconds) > finishingSeconds) return true;
    const others = [...this.claims()].flatMap(([other, claim]) => (other === part ? [] : [claim]));
    return nextClaim(others, secondsLeft - finishingSeconds) === undefined;
  }

  /** How many instances a ranking should now take from each run, or from the real ones, to fit its share. */
  sampleFor(part: Part, secondsLeft: number): number {
    const { state } = this;
    const { sample: most } = state.plan;
    const due = this.due(part, secondsLeft);
    const secondsFor = (sample: number): number =>
      this.setUpSeconds(part) + this.rankingSeconds(part, state.offeredTo(part, sample));
    if (secondsFor(most) <= Math.min(RANKING_OVERRUN * due, secondsLeft)) return most;
    let sample = this.leastSample(part);
    while (sample < most && secondsFor(sample + 1) <= due) sample++;
    return sample;
  }

  /** The smallest sample with which a ranking has something to do. */
  private leastSample(part: Part): number {
    const { state } = this;
    const wanted = state.offeredSoFar(part) + (state.missingRuns(part) > 0 ? 0 : 1);
    let sample = 1;
    while (sample < state.plan.sample && state.offeredTo(part, sample) < wanted) sample++;
    return sample;
  }

  private claims(): Map<Part, Claim> {
    const open = this.state.parts.filter((part) => this.state.standingOf(part).status === 'open');
    return new Map(
      open.flatMap((part) => {
        const claim = isRanking(part) ? this.claimOfRanking(part) : this.claimOfRun(part);
        return claim ? [[part, claim]] : [];
      }),
    );
  }

  private claimOfRun(part: Part): Claim {
    const { instances, evaluations } = this.state.progressOf(part);
    const findsNothing = instances === 0 && evaluations >= PATIENCE_EVALUATIONS;
    const setUp = this.setUpSeconds(part);
    return {
      weight: (this.weights.get(part) ?? 0) * (findsNothing ? WEIGHT_WITHOUT_INSTANCES : 1),
      usedSeconds: this.state.secondsOf(part),
      owedSeconds: 0,
      shortestTurnSeconds: setUp + Math.max(setUp, this.state.plan.maxTime),
      isReady: true,
    };
  }

  private claimOfRanking(part: Part): Claim | undefined {
    const { state } = this;
    const hasYetToRun = (run: Part): boolean =>
      state.standingOf(run).status === 'open' && !state.turnsOf(run).some(({ ending }) => ending === 'wall-time');
    const waits = state.gradedBesides(part).some(hasYetToRun);
    if (!waits && !state.hasUnranked(part)) return undefined;
    const owedSeconds = this.rankingSeconds(part, 0);
    const step = owedSeconds > 0 ? 0 : this.rankingSeconds(part, state.offeredTo(part, this.leastSample(part)));
    return {
      weight: this.weights.get(part) ?? 0,
      usedSeconds: state.secondsOf(part),
      owedSeconds,
      shortestTurnSeconds: this.setUpSeconds(part) + Math.max(step, state.plan.maxTime),
      isReady: !waits,
    };
  }

  /** The time for a ranking to finish when it has this many instances. */
  private rankingSeconds(part: Part, offered: number): number {
    const { state } = this;
    const added = Math.max(0, offered - state.offeredSoFar(part));
    return this.secondsForEachRun(part) * (state.missingRuns(part) + added * state.workingSolvers(part).length);
  }

  /** The wall time that one more solver run adds to a ranking. Until it has results, each is taken to reach the limit. */
  private secondsForEachRun(part: Part): number {
    const { state } = this;
    const { evaluations } = state.progressOf(part);
    if (evaluations > 0 && this.workingSeconds(part) > 0) return this.workingSeconds(part) / evaluations;
    // A busy machine or a queue leaves fewer cores at work than there are jobs. The graded runs have shown how many.
    const { maxTime, executor, jobs = defaultJobs(executor) } = state.plan;
    const graded = state.gradedBesides(part);
    const cpuSeconds = sum(graded.map((run) => state.progressOf(run).cpuSeconds ?? 0));
    const wallSeconds = sum(graded.map((run) => this.workingSeconds(run)));
    return maxTime / (cpuSeconds > 0 ? Math.min(jobs, cpuSeconds / wallSeconds) : jobs);
  }

  /** The time of a part without its set-up. */
  private workingSeconds(part: Part): number {
    const turns = this.state.turnsOf(part);
    return Math.max(0, sum(turns.map(({ seconds, setUpSeconds = 0 }) => seconds - setUpSeconds)));
  }

  /** As it was last measured on a part of the same kind and problem. */
  private setUpSeconds(part: Part): number {
    const alike = this.state.besides(part).filter((other) => isRanking(other) === isRanking(part));
    const turns = [...alike, part].flatMap((one) => this.state.turnsOf(one));
    return turns.findLast(({ setUpSeconds }) => setUpSeconds !== undefined)?.setUpSeconds ?? 0;
  }
}
