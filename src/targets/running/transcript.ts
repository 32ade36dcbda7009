import { OUT_OF_MEMORY } from '../../minizinc/messages.js';
import { reaches, type SolverEvent, type Termination } from '../events.js';
import type { Claim, SolveRequest, SolverRun, StopReason } from '../types.js';
import { Trace } from './trace.js';

/** Of the output, this much of the start and as much of the end are kept. */
const KEPT_CHARACTERS = 32_000;
const QUOTED_LINES = 8;
const QUOTED_LINE_CHARACTERS = 500;

/** A solver that gives up after this share of the limit has run out of time: its clock is not ours. */
export const NEARLY_THE_LIMIT = 0.95;

/** A timeout is the machine's doing when the solver had less than this share of its limit, and of a core. */
const FAIR_SHARE = 0.8;

/** Folds the events of one solve into its result. What comes after the limit, or after the answer, is only output. */
export class Transcript {
  /** Set when `solution` is FlatZinc assignments. */
  outputModel?: string;
  private readonly trace = new Trace();
  private solution?: string;
  private answer?: { readonly claim: Claim; readonly seconds: number };
  private targetSeconds?: number;
  private failure?: { readonly message: string; readonly seconds: number; readonly wrong?: true };
  private flatteningSeconds?: number;
  private features?: Readonly<Record<string, number>>;
  private head = '';
  private tail = '';
  private cut = false;
  private readonly lastWords: string[] = [];

  constructor(private readonly request: Pick<SolveRequest, 'problem' | 'limits' | 'stopAtObjective'>) {}

  get answered(): boolean {
    return this.answer !== undefined;
  }

  get reachedTarget(): boolean {
    return this.targetSeconds !== undefined;
  }

  get failed(): boolean {
    return this.failure !== undefined;
  }

  readonly add = (event: SolverEvent): void => {
    if (event.kind === 'output') this.keep(event.line);
    else if (event.kind === 'features') this.features = event.features;
    else if (event.kind === 'output-model') this.outputModel = event.text;
    else if (event.seconds > this.request.limits.seconds || this.failure) return;
    else if (event.kind === 'error') this.failure = event;
    else if (event.kind === 'flattened') this.flatteningSeconds ??= event.seconds;
    else if (this.answer) return;
    else if (event.kind === 'solution') this.addSolution(event);
    else if (event.claim === 'optimal' && this.trace.count === 0) {
      this.failure = { seconds: event.seconds, message: 'the solver called its search complete but gave no solution' };
    } else if (event.claim === 'unsatisfiable' && this.trace.count > 0) {
      this.failure = { seconds: event.seconds, message: 'the solver gave a solution and then said that there is none' };
    } else if (event.claim !== 'unknown' && event.claim !== 'satisfiable') this.answer = event;
  };

  result(termination: Termination): Omit<SolverRun, 'overheadCpuSeconds'> {
    const { stop, seconds } = this.outcome(termination);
    const { wallSeconds, waitSeconds, heldSeconds = 0 } = termination;
    const starved =
      stop === 'time-limit' &&
      termination.seconds < FAIR_SHARE * seconds &&
      wallSeconds - waitSeconds - heldSeconds < FAIR_SHARE * wallSeconds;
    const said = [this.failure?.message, termination.message].filter(Boolean);
    const quoted = (termination.explained ? [] : this.lastWords).filter(
      (line) => !said.some((part) => part?.includes(line)),
    );
    const message = [...said, ...quoted].join('\n') || 'the solver reported an error';
    const exhausted = stop === 'error' && OUT_OF_MEMORY.test(message);
    return {
      claim: this.answer?.claim ?? (this.trace.count > 0 ? 'satisfiable' : 'unknown'),
      stop: exhausted ? 'memory-limit' : stop,
      seconds,
      // A native driver rounds its other times down to milliseconds.
      flatteningSeconds:
        this.flatteningSeconds && Math.min(this.flatteningSeconds, this.trace.first?.seconds ?? seconds),
      cpuSeconds: termination.cpuSeconds,
      wallSeconds,
      waitSeconds,
      ...(starved && { starved }),
      ...(stop === 'error' && this.failure?.wrong && { wrong: true }),
      trace: this.trace.solutions(),
      ...(this.trace.isThinned && { solutionCount: this.trace.count }),
      objective: this.trace.last?.objective,
      solution: this.solution,
      message: stop === 'error' && !exhausted ? message : undefined,
      output: `${this.head}${this.cut ? '\n[...]\n' : ''}${this.tail}`,
      features: this.features,
    };
  }

  private outcome(termination: Termination): { stop: StopReason; seconds: number } {
    const limit = this.request.limits.seconds;
    const inTime = termination.seconds <= limit;
    if (termination.stop === 'memory-limit' && inTime && !this.answer) return termination;
    if (this.failure) return { stop: 'error', seconds: this.failure.seconds };
    if (termination.stop === 'error' && inTime) return termination;
    if (this.answer) return { stop: 'exited', seconds: this.answer.seconds };
    if (this.targetSeconds !== undefined) return { stop: 'stopped', seconds: this.targetSeconds };
    const timedOut = termination.stop === 'time-limit' || termination.seconds >= NEARLY_THE_LIMIT * limit;
    return timedOut ? { stop: 'time-limit', seconds: limit } : termination;
  }

  private addSolution({ seconds, objective, text }: Extract<SolverEvent, { kind: 'solution' }>): void {
    const { problem, stopAtObjective } = this.request;
    if (problem.sense !== 'satisfy' && objective === undefined) {
      this.failure = { seconds, message: 'the solver printed a solution without its objective value' };
      return;
    }
    const best = this.trace.last?.objective;
    if (best !== undefined && !reaches(problem.sense, objective, best)) return;
    this.solution = text;
    const reachesTarget = reaches(problem.sense, objective, stopAtObjective);
    this.trace.add(problem.sense === 'satisfy' ? { seconds } : { seconds, objective }, reachesTarget);
    if (problem.sense === 'satisfy') this.answer = { claim: 'satisfiable', seconds };
    else if (reachesTarget) this.targetSeconds ??= seconds;
  }

  private keep(line: string): void {
    const text = `${line}\n`;
    const room = KEPT_CHARACTERS - this.head.length;
    if (room > 0) this.head += text.slice(0, room);
    this.tail += room > 0 ? text.slice(room) : text;
    if (this.tail.length > 2 * KEPT_CHARACTERS) {
      this.tail = this.tail.slice(-KEPT_CHARACTERS);
      this.cut = true;
    }
    // Anything but protocol, comments and assignments may be the solver's account of a failure.
    if (/^(?:\{"type"|%|-{10}|={5}|\s*$|\w+ = )/.test(line)) return;
    if (this.lastWords.push(line.slice(0, QUOTED_LINE_CHARACTERS)) > QUOTED_LINES) this.lastWords.shift();
  }
}
