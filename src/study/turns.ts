import type { MixBuilds } from '../experiment/builds.js';
import type { RunEvent, RunOptions } from '../experiment/run/types.js';
import { JournalWriter, type Lock, type Run } from '../store/index.js';
import { rounded } from '../store/summary.js';
import { codeOf, messageOf } from '../support/errors.js';
import { withAnySignal } from '../support/jobs.js';
import { createRunner } from '../targets/index.js';
import type { Runner } from '../targets/types.js';
import { isRanking, type Part } from './parts.js';
import { type PartSummary, partSummary, type Study, summaryOf } from './read.js';
import type { Turn } from './records.js';
import { StudySchedule, workingSecondsLeft } from './schedule.js';
import type { StudyState } from './state.js';
import { rankingTurn, runTurn, setAsideIfBroken } from './work.js';

/** A turn notes its time at least this often, and a hundred times in a budget, so a kill loses no more than that. */
const LONGEST_UNRECORDED_SECONDS = 300;
const RECORDS_IN_A_BUDGET = 100;

/** How often the end of the budget is looked for. One long timer would overflow after 25 days. */
const CLOCK_TICK_MS = 250;

export type StudyEvent =
  /** `secondsLeft` is infinite in a study that has no wall time. */
  | { readonly type: 'started'; readonly study: Study; readonly secondsLeft: number }
  /** A part begins a turn, makes progress in it, or ends it. */
  | { readonly type: 'turn' | 'progress' | 'turn-ended'; readonly part: PartSummary; readonly secondsLeft: number }
  | { readonly type: 'note' | 'warning'; readonly message: string };

export interface StudyOptions extends Pick<RunOptions, 'signal' | 'createExecutor' | 'openGenerator'>, MixBuilds {
  readonly onEvent?: (event: StudyEvent) => void;
}

/** Gives the parts their turns, and notes the time of each in the study's journal. */
export class Turns {
  private readonly schedule: StudySchedule;
  private readonly writer: JournalWriter<Turn>;
  /** New runs share one runner, so that its workers warm up once. */
  private readonly runner: Runner = createRunner();
  private readonly endMs: number;
  /** Fires when time is up, or when the journal cannot be written. */
  private readonly halt = new AbortController();
  private readonly said = new Set<string>();

  constructor(
    private readonly state: StudyState,
    private readonly lock: Lock,
    private recordedMs: number,
    private readonly options: StudyOptions,
    /** What the study has said of itself. Its parts need not repeat that. */
    private readonly openingWarnings: readonly string[],
  ) {
    const { file, bytes } = state.journal;
    this.schedule = new StudySchedule(state);
    this.writer = new JournalWriter(file, bytes);
    this.endMs = recordedMs + 1000 * workingSecondsLeft(state.journal);
  }

  private get secondsLeft(): number {
    return Math.max(0, (this.endMs - performance.now()) / 1000);
  }

  private get unrecordedSeconds(): number {
    return (performance.now() - this.recordedMs) / 1000;
  }

  async takeAll(): Promise<void> {
    const { state, options, halt } = this;
    options.onEvent?.({ type: 'started', study: summaryOf(state), secondsLeft: this.secondsLeft });
    while (!options.signal?.aborted && !halt.signal.aborted) {
      const part = this.schedule.next(this.secondsLeft);
      if (!part) return;
      await this.take(part);
    }
  }

  async close(): Promise<void> {
    this.writer.close();
    await this.runner.close();
  }

  private async take(part: Part): Promise<void> {
    const { state, options, halt } = this;
    const { limitSeconds = Infinity } = state.journal.start;
    const recordMs = 1000 * Math.min(limitSeconds / RECORDS_IN_A_BUDGET, LONGEST_UNRECORDED_SECONDS);
    const sample = isRanking(part) ? this.schedule.sampleFor(part, this.secondsLeft) : undefined;
    setAsideIfBroken(state, part);
    this.record(part);
    this.announce('turn', part);
    const recorder = setInterval(() => this.recordOrHalt(part), recordMs);
    const clock = setInterval(() => this.secondsLeft === 0 && halt.abort(), CLOCK_TICK_MS);
    let ended: Partial<Turn>;
    try {
      ended = await withAnySignal([options.signal, halt.signal], (signal) =>
        sample === undefined ? this.run(part, signal) : this.rank(part, sample, signal),
      );
    } catch (error) {
      // A full disk or a lost lock would fail every other part too.
      if (['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '')) throw error;
      const wasStopped = options.signal?.aborted || halt.signal.aborted;
      ended = wasStopped ? { ending: 'interrupted' } : { ending: 'failed', error: messageOf(error) };
    } finally {
      clearInterval(recorder);
      clearInterval(clock);
    }
    this.record(part, ended);
    state.reread(part);
    this.announce('turn-ended', part);
  }

  private async run(part: Part, signal: AbortSignal): Promise<Partial<Turn>> {
    const { state } = this;
    const beganMs = performance.now();
    let readyMs = Infinity;
    let live: Run | undefined;
    const onEvent = (event: RunEvent): void => {
      if (event.type === 'note' || event.type === 'warning') this.sayOnce(part, event.type, event.message);
      if (event.type === 'started') {
        live = event.run;
        readyMs = performance.now();
        this.record(part, { setUpSeconds: rounded((readyMs - beganMs) / 1000) });
      }
      if (!live) return;
      state.follow(part, live);
      this.announce('progress', part);
    };
    // Whatever its share, a run that has been set up gets the time of one solver run.
    const hasTime = (): boolean =>
      performance.now() - readyMs < 1000 * state.plan.maxTime ||
      this.schedule.mayGoOn(part, this.secondsLeft, this.unrecordedSeconds);
    const { ending } = await runTurn(state, part, { ...this.options, signal, onEvent, hasTime }, this.runner);
    return { ending };
  }

  private async rank(part: Part, sample: number, signal: AbortSignal): Promise<Partial<Turn>> {
    const { state } = this;
    const beganMs = performance.now();
    const offered = state.offeredTo(part, sample);
    let isReady = false;
    await rankingTurn(state, part, sample, {
      signal,
      mixBuilds: this.options.mixBuilds,
      onWarning: (message) => this.sayOnce(part, 'warning', message),
      onProgress: ({ finished }) => {
        if (!isReady) {
          state.reread(part);
          this.record(part, { offered, setUpSeconds: rounded((performance.now() - beganMs) / 1000) });
        }
        isReady = true;
        state.followRanking(part, finished);
        this.announce('progress', part);
      },
    });
    return { ending: 'ranked', offered };
  }

  private record(part: Part, facts: Partial<Turn> = {}): void {
    const turn: Turn = { type: 'turn', part: part.folder, seconds: rounded(this.unrecordedSeconds), ...facts };
    this.recordedMs = performance.now();
    this.lock.assertHeld();
    this.writer.append(turn);
    this.state.add(turn);
  }

  /** A timer must not throw. The error comes again when the end of the turn is recorded. */
  private recordOrHalt(part: Part): void {
    try {
      this.record(part);
    } catch (error) {
      this.halt.abort(error);
    }
  }

  private announce(type: 'turn' | 'progress' | 'turn-ended', part: Part): void {
    const summary = partSummary(this.state, part);
    const seconds = rounded(summary.seconds + this.unrecordedSeconds);
    this.options.onEvent?.({ type, part: { ...summary, seconds }, secondsLeft: this.secondsLeft });
  }

  /** Every part of a problem has much the same to say about its model and its samples, though with other numbers. */
  private sayOnce({ problem }: Part, type: 'note' | 'warning', text: string): void {
    if (this.openingWarnings.includes(text)) return;
    const gist = `${problem}: ${text.replaceAll(/\d+/g, '')}`;
    if (!this.said.has(gist)) this.options.onEvent?.({ type, message: `${problem}: ${text}` });
    this.said.add(gist);
  }
}
