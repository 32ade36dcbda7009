import type { Variable } from './variables.js';

export const VARIABLE_ORDERS = [
  'static',
  'random',
  'smallestDomain',
  'largestDomain',
  'smallestValue',
  'largestValue',
  'domOverWdeg',
] as const;
export const VALUE_ORDERS = ['ascending', 'descending', 'random', 'median', 'lowerHalf', 'upperHalf'] as const;
export type VariableOrder = (typeof VARIABLE_ORDERS)[number];
export type ValueOrder = (typeof VALUE_ORDERS)[number];

/** Variables that are all assigned before the next phase starts. */
export interface SearchPhase {
  readonly variables: readonly Variable[];
  readonly variableOrder: VariableOrder;
  readonly valueOrder: ValueOrder;
  /** Break ties between variables at random, anew at each restart, instead of by their order. */
  readonly randomTies?: boolean;
}

export interface SearchOptions {
  /** Variables in no phase are assigned last. The default is dom/wdeg over all variables. */
  readonly phases?: readonly SearchPhase[];
  /** Solutions that agree on these variables count once. The default is all variables. */
  readonly distinctOn?: readonly Variable[];
  /** Stop after this many solutions. The default is 1, or no limit when optimising. */
  readonly solutionLimit?: number;
  readonly seconds?: number;
  /** Asked when `seconds` of wall time have passed, by a caller with another clock. The search goes on for that long. */
  readonly secondsLeft?: () => number;
  /** Stop, as at the time limit, after about this many steps of propagation. Unlike a time, this repeats exactly. */
  readonly stepLimit?: number;
  readonly nodeLimit?: number;
  /** Stop, as at the node limit, after this many dead ends. */
  readonly failureLimit?: number;
  readonly seed?: number;
  readonly restarts?: boolean;
  /** Values that hold for this search alone. */
  readonly assumptions?: readonly (readonly [Variable, number])[];
  /** Values that a decision takes while they are still possible, whatever the phase's order. */
  readonly hints?: ReadonlyMap<Variable, number>;
  /** When a hinted value is no longer possible, the decision takes the nearest one that is. */
  readonly nearHints?: boolean;
  /** For this search alone, only objective values strictly better than this are wanted. */
  readonly betterThan?: number;
  /** Search as if the model had no objective. */
  readonly ignoreObjective?: boolean;
  /**
   * Called with every variable's value, in an array that is reused. When optimising, each solution improves.
   * Returning `true` ends the search as the solution limit does.
   */
  readonly onSolution?: (values: Int32Array) => unknown;
}

export interface SearchResult {
  /** `complete` means that the whole space was searched: no solution, all solutions, or a proved optimum. */
  readonly stop: 'complete' | 'solutionLimit' | 'timeLimit' | 'nodeLimit';
  readonly solutions: number;
  /** The last solution found. */
  readonly values?: Int32Array;
  readonly nodes: number;
  readonly seconds: number;
}
