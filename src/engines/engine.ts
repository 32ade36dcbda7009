import type { Claim } from '../minizinc/types.js';
import type { Clock } from '../processes/clock.js';

export interface EngineOptions {
  readonly seed: number;
  /** Time left for reading the FlatZinc and searching. */
  readonly seconds: number;
  readonly clock?: Clock;
  readonly memoryBytes?: number;
  readonly freeSearch: boolean;
  readonly flags: readonly string[];
  readonly stopAtObjective?: number;
}

export interface EngineSolution {
  /** When it was found, from the start of `solve`. It may be reported later than that. */
  readonly seconds: number;
  readonly objective?: number;
  /** The output variables, as a FlatZinc solver prints them, without the separator line. */
  readonly assignments: string;
}

/** A FlatZinc solver that runs inside one of our worker processes. It may block the event loop. */
export interface FlatZincEngine {
  /** Loads and exercises the code, so that no timed run pays for compiling it. */
  warmUp(): Promise<void>;
  /** Gets ready for the next solve, outside its timed part. */
  prepare?(): Promise<void>;
  /** Throws, naming the cause, on FlatZinc or flags that it does not support. */
  solve(flatZinc: string, options: EngineOptions, onSolution: (solution: EngineSolution) => void): Promise<Claim>;
}
