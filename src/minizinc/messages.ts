import { basename } from 'node:path';
import { formatPlace, InputError, type Place } from '../support/errors.js';
import { originalOf, type Sources } from './sources.js';
import type { Claim } from './types.js';

interface Location {
  readonly filename: string | null;
  readonly firstLine: number;
  readonly firstColumn: number;
}

export interface ErrorMessage {
  readonly type: 'error';
  readonly what?: string;
  readonly message?: string;
  readonly location?: Location;
  readonly stack?: readonly { readonly location?: Location }[];
}

export interface InterfaceMessage {
  readonly type: 'interface';
  readonly method: 'sat' | 'min' | 'max';
  readonly input: Readonly<Record<string, InterfaceEntry>>;
  readonly output: Readonly<Record<string, InterfaceEntry>>;
}

export interface InterfaceEntry {
  readonly type: string;
  readonly dim?: number;
  readonly set?: boolean;
  readonly optional?: boolean;
}

/** The lines of `--json-stream` that matter here. `time` is in milliseconds. */
export type DriverMessage =
  | ErrorMessage
  | InterfaceMessage
  | { readonly type: 'trace'; readonly message: string }
  | { readonly type: 'objective'; readonly ordinal: boolean }
  | { readonly type: 'solution'; readonly output: { readonly dzn?: string }; readonly time?: number }
  | { readonly type: 'status'; readonly status: string; readonly time?: number }
  | { readonly type: 'statistics'; readonly statistics: { readonly flatTime?: number } };

/** Makes the driver print each solution as data that it can read back. */
export const OUTPUT_ARGUMENTS = ['--json-stream', '--output-mode', 'dzn', '--output-objective'];

/** How MiniZinc and solvers in C++, Java and WebAssembly say that an allocation failed. */
export const OUT_OF_MEMORY = /bad_alloc|OutOfMemoryError|out of memory|Cannot enlarge memory|\bOOM\b/i;

const CLAIMS: Readonly<Record<string, Claim>> = {
  OPTIMAL_SOLUTION: 'optimal',
  ALL_SOLUTIONS: 'optimal',
  UNSATISFIABLE: 'unsatisfiable',
  UNBOUNDED: 'unbounded',
  UNSAT_OR_UNBOUNDED: 'unsatisfiable-or-unbounded',
};

export function claimOf(status: string): Claim {
  return Object.hasOwn(CLAIMS, status) ? CLAIMS[status] : 'unknown';
}

/** A variable that is defined as the objective, so that `--model-types-only` tells the objective's type. */
export const OBJECTIVE_PROBE = 'autoig_objective';

export function parseMessage(line: string): DriverMessage | undefined {
  // When Chuffed fails while posting its constraints, it prints this behind the driver's back and exits.
  if (line === '=====UNSATISFIABLE=====') return { type: 'status', status: 'UNSATISFIABLE' };
  if (line.startsWith(`"${OBJECTIVE_PROBE}":`)) return { type: 'objective', ordinal: /"bool"|"enum_type"/.test(line) };
  if (!line.startsWith('{"type"')) return undefined;
  try {
    const message = JSON.parse(line) as DriverMessage;
    return isWellFormed(message) ? message : undefined;
  } catch {
    return undefined;
  }
}

/** A solver can print what looks like a message. May throw for one that is not. */
function isWellFormed(message: DriverMessage): boolean {
  const isText = (value: unknown = ''): boolean => typeof value === 'string';
  const isLocation = (at?: Location): boolean => at === undefined || isText(at.filename ?? '');
  if ('time' in message && !(typeof message.time === 'number' && message.time >= 0)) return false;
  switch (message.type) {
    case 'solution':
      return isText(message.output.dzn);
    case 'status':
      return typeof message.status === 'string';
    case 'statistics':
      return typeof message.statistics === 'object' && message.statistics !== null;
    case 'error': {
      const { what, location, stack = [] } = message;
      return (
        [what, message.message].every(isText) && [location, ...stack.map((entry) => entry.location)].every(isLocation)
      );
    }
    default:
      return true;
  }
}

/** The line of a solution that gives its objective value. */
export const OBJECTIVE_ASSIGNMENT = /^_objective = (.*);$/m;

export function objectiveOf(solution: string): number | undefined {
  const value = Number(OBJECTIVE_ASSIGNMENT.exec(solution)?.[1]);
  return Number.isFinite(value) ? value : undefined;
}

/** Places the error at the innermost point that is in one of the user's files. */
export function inputErrorOf({ what, message = '', location, stack = [] }: ErrorMessage, sources: Sources): InputError {
  const kind = what && what !== 'error' && !message.startsWith(what) ? what : '';
  const reason = [kind, message.trim()].filter(Boolean).join(': ') || 'error';
  const locations = [location, ...stack.map((entry) => entry.location).reverse()].filter((at) => at !== undefined);
  const placeOf = (at: Location, file: string): Place => ({ file, line: at.firstLine, column: at.firstColumn });
  for (const at of locations) {
    const file = at.filename && originalOf(sources, at.filename);
    if (file) return new InputError(reason, placeOf(at, file));
  }
  const elsewhere = location?.filename ? ` (${formatPlace(placeOf(location, basename(location.filename)))})` : '';
  const file = sources.originals.get(sources.inputs[0]);
  return new InputError(reason + elsewhere, file ? { file } : undefined);
}
