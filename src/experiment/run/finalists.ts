// The instances that a search for the widest gap gives in the end. The search's own timings chose them, so those are
// too good. Each finalist is therefore judged again with fresh seeds, and only that verdict is accepted.
import { sum } from 'simple-statistics';
import { NearestIndex } from '../../instance/distance.js';
import type { Experiment } from '../../settings/resolve.js';
import type { Evaluation } from '../../store/records.js';
import { acceptedOf, type Run } from '../../store/run.js';
import type { Archive } from './archive.js';
import { isNearCopy, LEAST_DISTANCE } from './candidates.js';
import type { Ending } from './types.js';

/** A finalist is judged on at least this many seeds. */
export const FRESH_SEEDS = 3;
/** Finalists are also confirmed during the search, whenever that has used this many times what confirming them costs. */
const SEARCH_PER_CONFIRMATION = 12;
/** The time that is set aside for the last confirmations is this many times their estimate. */
const SAFETY_FACTOR = 1.3;
/** At most this share of a limit is set aside. */
const MOST_RESERVED = 1 / 3;
/** What unrelated instances have in common is measured against this many of them. */
const YARDSTICKS = 3;

/** A win that is to be judged again. */
export interface Confirmation {
  readonly finalist: Evaluation;
  /** The ids of the instances that are no longer among the best distinct ones once it is accepted. */
  displaced(): number[];
}

export class Finalists {
  /** Once the search has had to stop, the limit that it came near. */
  ending?: Ending;
  private readonly count: number;
  private readonly startedMs = performance.now();
  private waiting: Evaluation[] = [];
  /** The ids of the wins that have been confirmed, rejected or handed out. */
  private readonly tried: Set<number>;
  private running = 0;
  private cpuSeconds = 0;
  /** The solvers' own time: in all, when this start began, and when finalists were last chosen. */
  private solverSeconds = 0;
  private readonly solverSecondsAtStart: number;
  private solverSecondsAtRound: number;
  /** The widest win so far. */
  private leader?: Evaluation;

  constructor(
    private readonly run: Run,
    private readonly archive: Archive,
    private readonly experiment: Experiment,
  ) {
    this.count = experiment.count ?? 1;
    this.tried = new Set(run.evaluations.filter(({ confirms }) => confirms).map(({ id }) => id));
    for (const evaluation of run.evaluations) this.tally(evaluation);
    this.solverSecondsAtStart = this.solverSecondsAtRound = this.solverSeconds;
  }

  /**
   * What to do next: a win to confirm, or else a trial from `search`. It gives nothing while it has to wait. Call
   * `observe` with the evaluation of whatever it gives.
   */
  next<Trial>(search: () => Trial | undefined): Confirmation | Trial | undefined {
    if (this.run.evaluations.length + this.running >= this.run.budget) return undefined;
    this.ending ??= this.nearLimit();
    const isDue = this.solverSeconds - this.solverSecondsAtRound > SEARCH_PER_CONFIRMATION * this.roundSeconds();
    if (this.waiting.length === 0 && isDue && this.leader) this.beginRound();
    const trial = this.waiting.length > 0 || this.ending ? undefined : search();
    if (!trial && this.waiting.length === 0 && (this.ending || this.running === 0)) this.beginRound();
    const finalist = trial ? undefined : this.waiting.shift();
    if (finalist) this.tried.add(finalist.id);
    if (finalist ?? trial) this.running++;
    return finalist ? { finalist, displaced: () => this.displacedBy(finalist) } : trial;
  }

  observe(evaluation: Evaluation): void {
    this.running--;
    this.tally(evaluation);
  }

  private displacedBy(win: Evaluation): number[] {
    const ids = new Set([win.id, ...acceptedOf(this.run).map(({ id }) => id)]);
    for (const { id } of this.bestOf(this.wins().filter(({ id }) => ids.has(id)))) ids.delete(id);
    return [...ids];
  }

  private tally(evaluation: Evaluation): void {
    this.cpuSeconds += evaluation.cpuSeconds;
    this.solverSeconds += secondsOf(evaluation.runs);
    if (evaluation.status === 'unconfirmed' && (!this.leader || widerFirst(evaluation, this.leader) < 0))
      this.leader = evaluation;
  }

  private wins(): Evaluation[] {
    return this.run.evaluations.filter(({ status }) => status === 'unconfirmed');
  }

  private beginRound(): void {
    const accepted = new Set(acceptedOf(this.run).map(({ id }) => id));
    const rejected = this.run.evaluations.filter(({ confirms, id }) => confirms && !accepted.has(id));
    const isOut = new Set(rejected.map(({ id }) => id));
    this.waiting = this.bestOf(this.wins().filter(({ id }) => !isOut.has(id))).filter(({ id }) => !this.tried.has(id));
    this.solverSecondsAtRound = this.solverSeconds;
  }

  /** The widest first, leaving out each near copy of a wider one. */
  private bestOf(wins: readonly Evaluation[]): Evaluation[] {
    const profileOf = (id: number) => this.archive.candidateOf(id)?.profile;
    const drawn = this.run.evaluations.filter(({ parent, instance, confirms }) => instance && !parent && !confirms);
    const unrelated = drawn.slice(-YARDSTICKS).map(({ id }) => profileOf(id));
    const index = new NearestIndex(profileOf);
    const best: Evaluation[] = [];
    for (const win of wins.toSorted(widerFirst)) {
      if (best.length === this.count) break;
      const profile = profileOf(win.id);
      if (profile !== undefined && isNearCopy(profile, index.nearest(profile, LEAST_DISTANCE), unrelated)) continue;
      index.add(win.id, profile);
      best.push(win);
    }
    return best;
  }

  /** The solvers' time that confirming every finalist would take, if each costs what the widest win did. */
  private roundSeconds(): number {
    const runs = this.leader?.runs.filter(({ repeat }) => !repeat) ?? [];
    return this.count * secondsOf(runs) * Math.max(1, FRESH_SEEDS / this.experiment.runsPerInstance);
  }

  private nearLimit(): Ending | undefined {
    if (!this.leader) return undefined;
    const { wallTime = Infinity, cpuTime = Infinity, jobs } = this.experiment;
    const isNear = (used: number, needed: number, limit: number): boolean =>
      used + Math.min(needed, MOST_RESERVED * limit) >= limit;
    const needed = SAFETY_FACTOR * this.roundSeconds();
    const cpuNeeded = (needed * this.cpuSeconds) / this.solverSeconds;
    // Checks, a busy machine and a cluster's queue all make a job take longer than its solvers do.
    const elapsed = (performance.now() - this.startedMs) / 1000;
    const slowness = Math.max(1, (elapsed * jobs) / (this.solverSeconds - this.solverSecondsAtStart || Infinity));
    // The trials that are under way have to end first, which takes about half as long as one confirmation.
    const wallNeeded = ((slowness * needed) / this.count) * (Math.ceil(this.count / jobs) + 0.5);
    if (isNear(this.run.evaluations.length + this.running, this.count, this.run.budget)) return 'budget';
    if (isNear(this.cpuSeconds, cpuNeeded, cpuTime)) return 'cpu-time';
    return isNear(elapsed, wallNeeded, wallTime) ? 'wall-time' : undefined;
  }
}

function secondsOf(runs: Evaluation['runs']): number {
  return sum(runs.map(({ seconds }) => seconds));
}

function widerFirst({ closeness: one = -Infinity }: Evaluation, { closeness: other = -Infinity }: Evaluation): number {
  return one === other ? 0 : other - one;
}
