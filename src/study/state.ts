// How far each part of a study has come. It all follows from the journals of the study and of its parts.
import { join, resolve } from 'node:path';
import { sum } from 'simple-statistics';
import { groupBy } from '../instance/numbers.js';
import { hasJournal, readRankingJournal } from '../ranking/records.js';
import { budgetFor } from '../settings/resolve.js';
import { acceptedOf, isRunDirectory, type Run, readRun } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { isRanking, type Part, partsOf, type StudyPlan } from './parts.js';
import { readStudyJournal, type StudyJournal, secondsOf, type Turn } from './records.js';
import { planOf } from './settings.js';

/** `open` parts can use more time. A `skipped` one cannot run because of what happened to others. */
export type PartStatus = 'open' | 'finished' | 'failed' | 'skipped';

export interface Standing {
  readonly status: PartStatus;
  /** Why it is not open, as the end of a sentence, or the error with which it failed. */
  readonly reason?: string;
}

export interface Progress {
  /** Whether its folder has been written. */
  readonly exists: boolean;
  /** The accepted instances of a run, or those in the plan of a ranking. */
  readonly instances: number;
  /** The evaluations of a run, or the finished solver runs of a ranking. */
  readonly evaluations: number;
  /** Whether a solver has run without a fault on some candidate of a run. */
  readonly hasWorked?: boolean;
  /** The CPU time of a run. */
  readonly cpuSeconds?: number;
  /** The solvers in the plan of a ranking. */
  readonly ranked: readonly string[];
  /** Why its journal cannot be read. */
  readonly damage?: string;
}

const NOT_STARTED: Progress = { exists: false, instances: 0, evaluations: 0, ranked: [] };

/** Neither more time nor a larger count or budget changes these endings of a run. */
const FINAL_ENDINGS: Readonly<Record<string, string>> = {
  exhausted: 'no new candidate is left',
  'empty-band': 'no configuration seems to give a time in the band',
};

export class StudyState {
  readonly directory: string;
  readonly journal: StudyJournal;
  readonly plan: StudyPlan;
  readonly parts: readonly Part[];
  private readonly progress = new Map<Part, Progress>();
  private readonly turns: Map<string, Turn[]>;
  private readonly byProblem: Map<string, Part[]>;

  /** With `retries`, a part that failed before the latest start is open again. */
  constructor(
    directory: string,
    private readonly retries = false,
  ) {
    this.directory = resolve(directory);
    this.journal = readStudyJournal(this.directory);
    this.plan = planOf(this.journal, this.directory);
    this.parts = partsOf(this.plan, this.journal.start.real);
    this.turns = groupBy(this.journal.turns, ({ part }) => part);
    this.byProblem = groupBy(this.parts, ({ problem }) => problem);
    for (const part of this.parts) this.reread(part);
  }

  directoryOf({ folder }: Part): string {
    return join(this.directory, folder);
  }

  reread(part: Part): void {
    const directory = this.directoryOf(part);
    try {
      if (isRunDirectory(directory)) this.follow(part, readRun(directory));
      else if (hasJournal(directory)) {
        const { plan, results } = readRankingJournal(directory);
        const ranked = plan.solvers.map(({ label }) => label);
        this.progress.set(part, {
          exists: true,
          instances: plan.instances.length,
          evaluations: results.length,
          ranked,
        });
      } else this.progress.set(part, NOT_STARTED);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.progress.set(part, { ...NOT_STARTED, damage: error.message });
    }
  }

  /** Takes the progress of a part from its run, which may be under way. */
  follow(part: Part, run: Run): void {
    const [instances, evaluations] = [acceptedOf(run).length, run.evaluations.length];
    const hasWorked = run.evaluations.some(({ runs, faults }) => runs.length > 0 && faults.length === 0);
    const cpuSeconds = sum(run.evaluations.map((evaluation) => evaluation.cpuSeconds));
    this.progress.set(part, { exists: true, instances, evaluations, hasWorked, cpuSeconds, ranked: [] });
  }

  followRanking(part: Part, finishedRuns: number): void {
    this.progress.set(part, { ...this.progressOf(part), evaluations: finishedRuns });
  }

  add(turn: Turn): void {
    this.journal.turns.push(turn);
    this.turns.set(turn.part, [...(this.turns.get(turn.part) ?? []), turn]);
  }

  progressOf(part: Part): Progress {
    return this.progress.get(part) ?? NOT_STARTED;
  }

  turnsOf({ folder }: Part): readonly Turn[] {
    return this.turns.get(folder) ?? [];
  }

  secondsOf(part: Part): number {
    return secondsOf(this.turnsOf(part));
  }

  /** The parts of the same problem. */
  besides({ problem }: Part): readonly Part[] {
    return this.byProblem.get(problem) ?? [];
  }

  gradedBesides(part: Part): Part[] {
    return this.besides(part).filter(({ stage }) => stage === 'graded');
  }

  /** The most evaluations of each run. */
  get budget(): number {
    return this.plan.budget ?? budgetFor({ count: this.plan.count });
  }

  standingOf(part: Part): Standing {
    const error = this.errorOf(part);
    if (error !== undefined) return { status: 'failed', reason: error };
    return isRanking(part) ? this.standingOfRanking(part) : this.standingOfRun(part);
  }

  /** The solvers of a part, without those whose graded run has failed on this problem. */
  workingSolvers(part: Part): readonly string[] {
    const graded = this.gradedBesides(part);
    const failed = graded.filter((one) => this.errorOf(one) !== undefined).flatMap(({ solvers }) => solvers);
    // If all have failed, the likely cause is the source of instances, which real instances do not need.
    if (part.stage === 'real' && failed.length === graded.length) return part.solvers;
    return part.solvers.filter((label) => !failed.includes(label));
  }

  /** How many instances a ranking is offered when it takes up to `sample` of each run, or of the real ones. */
  offeredTo(part: Part, sample = this.plan.sample): number {
    const available =
      part.stage === 'real'
        ? [this.journal.start.real[part.problem]]
        : this.gradedBesides(part).map((one) => this.progressOf(one).instances);
    return sum(available.map((count) => Math.min(count, sample)));
  }

  offeredSoFar(part: Part): number {
    const latest = this.turnsOf(part).findLast(({ offered }) => offered !== undefined);
    return this.progressOf(part).exists ? (latest?.offered ?? 0) : 0;
  }

  /** The solver runs that a ranking lacks on the instances that it has already. */
  missingRuns(part: Part): number {
    const { instances, evaluations, ranked } = this.progressOf(part);
    return instances * new Set([...ranked, ...this.workingSolvers(part)]).size - evaluations;
  }

  hasUnranked(part: Part): boolean {
    const isScored = this.turnsOf(part).at(-1)?.ending === 'ranked' || !this.progressOf(part).exists;
    return !isScored || this.missingRuns(part) > 0 || this.offeredTo(part) > this.offeredSoFar(part);
  }

  /** Whether the part's last turn failed, even if it may now try again. */
  hasFailed(part: Part): boolean {
    return this.turnsOf(part).at(-1)?.error !== undefined;
  }

  private isSinceStart(turn: Turn): boolean {
    return this.journal.turns.includes(turn, this.journal.earlierTurns);
  }

  private errorOf(part: Part): string | undefined {
    const latest = this.turnsOf(part).at(-1);
    const stillHolds = latest?.error !== undefined && (!this.retries || this.isSinceStart(latest));
    return this.progressOf(part).damage ?? (stillHolds ? latest.error : undefined);
  }

  private standingOfRun(part: Part): Standing {
    const { exists, instances, evaluations } = this.progressOf(part);
    const latest = exists ? this.turnsOf(part).at(-1) : undefined;
    const finished = (reason: string): Standing => ({ status: 'finished', reason });
    if (instances >= (this.plan.count ?? Infinity)) return finished('it has enough instances');
    if (evaluations >= this.budget) return finished('its evaluations are spent');
    if (latest?.ending && latest.ending in FINAL_ENDINGS) return finished(FINAL_ENDINGS[latest.ending]);
    const [failed] = part.solvers.filter((label) => !this.workingSolvers(part).includes(label));
    if (failed !== undefined) return { status: 'skipped', reason: `the graded run of ${failed} failed` };
    return { status: 'open' };
  }

  private standingOfRanking(part: Part): Standing {
    if (this.workingSolvers(part).length < 2)
      return { status: 'skipped', reason: 'fewer than two solvers work on this problem' };
    const mayGrow =
      part.stage === 'generated' && this.gradedBesides(part).some((one) => this.standingOf(one).status === 'open');
    if (mayGrow || this.hasUnranked(part)) return { status: 'open' };
    if (this.offeredTo(part) === 0) return { status: 'skipped', reason: 'no graded instance was found' };
    return { status: 'finished', reason: 'all its instances are ranked' };
  }
}
