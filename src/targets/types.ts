import type { Claim, ProblemParameter, Sense } from '../minizinc/types.js';
import type { Clock } from '../processes/clock.js';

export type { Claim, ProblemParameter, Sense };

/** A solver as the user names it. */
export interface SolverChoice {
  /**
   * A known name, an id or tag of an installed solver, or the absolute path of an `.msc` or solver file.
   * A known name may start with `embedded:` or `native:` to ask for that build.
   */
  readonly name: string;
  readonly flags?: readonly string[];
  /** Tells two settings of one solver apart. The default is the name followed by the flags. */
  readonly label?: string;
  readonly incomplete?: boolean;
  /** False follows the model's search annotation. */
  readonly freeSearch?: boolean;
}

/** Which build of which solver ran: what a run records and a resumed run compares. */
export interface SolverIdentity {
  readonly label: string;
  readonly name: string;
  readonly version: string;
  readonly build: 'wasm' | 'native' | 'javascript';
  readonly complete: boolean;
  /** A hash of the version and of the build's parts. It is the same on every machine. Earlier releases wrote none. */
  readonly fingerprint?: string;
}

/** A program, a script, a description or a MiniZinc library of a solver, with a hash of its content. */
export interface BuildPart {
  readonly path: string;
  readonly digest: string;
}

export type DataFormat = 'dzn' | 'json' | 'param';
export type ProgramAnswer = 'satisfiable' | 'unsatisfiable' | 'optimal' | 'unknown';

/** What a solver file says. Commands are lists of words with placeholders, and run in `folder`. */
export interface Program {
  readonly file: string;
  readonly folder: string;
  readonly command: readonly string[];
  /** Without one, the instance as it is stored. */
  readonly input?: DataFormat | 'dimacs';
  readonly convert?: readonly string[];
  readonly extension?: string;
  readonly sense?: Sense;
  readonly exit?: Readonly<Record<string, ProgramAnswer>>;
  readonly patterns?: Readonly<Partial<Record<ProgramAnswer | 'objective' | 'solution', string>>>;
  readonly check?: 'model' | readonly string[];
}

/** A solver that was found and is ready to run. Plain data, so it can travel to another machine. */
export interface TargetSolver extends SolverIdentity {
  readonly choice: SolverChoice;
  readonly warnings: readonly string[];
  readonly program?: Program;
  /** As they were when it was found. */
  readonly parts?: readonly BuildPart[];
}

/** A line of `autoig solvers`. */
export interface SolverListing extends Omit<SolverIdentity, 'label' | 'fingerprint'> {
  readonly ready: boolean;
  /** What to do to get it, when it is not ready. */
  readonly missing?: string;
}

/** Plain data. Paths are absolute. */
export interface Problem {
  /** With `none` there is no model, and only programs can solve its instances. */
  readonly language: 'minizinc' | 'essence' | 'none';
  readonly path: string;
  /** The user's own files that the model includes, directly or not. */
  readonly includes: readonly string[];
  readonly sense: Sense;
  /** The objective is a Boolean or a member of an enum, and counts as its position. */
  readonly ordinalObjective?: true;
  /** Definitions of enumerated types from one data file, without which the model cannot be type-checked. */
  readonly enumData?: string;
  readonly parameters: readonly ProblemParameter[];
  /** Without a model: how instances are stored, and the command that judges solutions. */
  readonly format?: DataFormat;
  readonly check?: readonly string[];
}

export interface Limits {
  /** Flattening included, engine start-up and warm-up excluded. */
  readonly seconds: number;
  readonly clock?: Clock;
  readonly memoryBytes: number;
}

export interface SolveRequest {
  readonly solver: TargetSolver;
  readonly problem: Problem;
  readonly instancePath: string;
  readonly seed: number;
  readonly limits: Limits;
  /** The time limit before any cut-off shortened it. An engine may set itself up differently for long runs. */
  readonly fullSeconds?: number;
  /** Stop the solver once a solution is at least this good. */
  readonly stopAtObjective?: number;
  /** Only its answer matters, so a solver is warmed just enough not to reach its limit for being cold. */
  readonly isUntimed?: boolean;
}

/** `stopped`: we ended it because its result was decided. `error`: it crashed, printed garbage or refused the input. */
export type StopReason = 'exited' | 'time-limit' | 'memory-limit' | 'stopped' | 'error';

export interface TimedSolution {
  readonly seconds: number;
  readonly objective?: number;
}

/** What one solver said about one instance within the limit. Anything it said later shows only in `output`. */
export interface SolverRun {
  readonly claim: Claim;
  readonly stop: StopReason;
  /** On the request's clock, like every time of the trace. The limit, when that was reached. */
  readonly seconds: number;
  /** Of the timed part, whatever the clock. Format 1 journals may lack these two. */
  readonly wallSeconds?: number;
  /** How much of that went to waiting for a core. */
  readonly waitSeconds?: number;
  /** It waited so long that wall time ended it well before its limit, so the timeout says nothing about the instance. */
  readonly starved?: true;
  readonly flatteningSeconds?: number;
  /** CPU time of the solver's whole process tree during the timed part. */
  readonly cpuSeconds: number;
  /** CPU time spent around the timed part, on start-up and warm-up. */
  readonly overheadCpuSeconds: number;
  /** Every solution, in order. Of more than 1,000 it holds a selection, which `running/trace.ts` describes. */
  readonly trace: readonly TimedSolution[];
  /** How many solutions there were, when the trace holds only a selection of them. */
  readonly solutionCount?: number;
  readonly objective?: number;
  /** The last solution, in the form that `check` takes. */
  readonly solution?: string;
  /** The solver's own words, when `stop` is `error`. */
  readonly message?: string;
  /** The error is an answer that was found to be wrong. */
  readonly wrong?: true;
  /** Nothing can check its solution: the program has no check, or was stopped before it gave one. */
  readonly unchecked?: true;
  /** Raw output, cut to a bounded size. */
  readonly output: string;
  /** FlatZinc size and constraint mix, when flattening finished. */
  readonly features?: Readonly<Record<string, number>>;
}

export interface CheckRequest {
  /** Whose solution it is, since a program may have its own check. */
  readonly solver?: TargetSolver;
  readonly problem: Problem;
  readonly instancePath: string;
  readonly solution: string;
  /** The objective value that the solver claimed for it. */
  readonly objective?: number;
  readonly limits: Limits;
}

export interface CheckResult {
  /** `unchecked`: the check itself failed or ran out of time. */
  readonly verdict: 'valid' | 'invalid' | 'unchecked';
  readonly reason?: string;
  readonly cpuSeconds: number;
}

/** Runs one thing at a time and keeps its engines warm in between. An abort kills the work and rejects. */
export interface Runner {
  solve(request: SolveRequest, signal?: AbortSignal): Promise<SolverRun>;
  check(request: CheckRequest, signal?: AbortSignal): Promise<CheckResult>;
  close(): Promise<void>;
}
