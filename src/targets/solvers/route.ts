import type { EngineName } from '../../engines/index.js';
import type { Library } from '../../minizinc/compile.js';

/** The ways to run a solver. Plain data. */
export type Route = WorkerRoute | NativeRoute;

/** Those that use the embedded MiniZinc. */
export type WorkerRoute = EmbeddedRoute | EngineRoute | ExecutableRoute;

interface Flags {
  /** Which of MiniZinc's standard flags the solver takes. */
  readonly standardFlags: readonly string[];
}

/** Linked into the embedded MiniZinc. */
export interface EmbeddedRoute extends Flags {
  readonly kind: 'embedded';
  readonly id: string;
  readonly ownFlags: readonly string[];
}

/** The embedded MiniZinc flattens, and a `FlatZincEngine` in the same worker solves. */
export interface EngineRoute {
  readonly kind: 'engine';
  readonly engine: EngineName;
  readonly library: Library;
}

/** The embedded MiniZinc flattens, and a program solves. */
export interface ExecutableRoute extends Flags {
  readonly kind: 'executable';
  readonly command: readonly string[];
  readonly library: Library;
}

/** A native MiniZinc does both. */
export interface NativeRoute extends Flags {
  readonly kind: 'native';
  readonly minizinc: string;
  readonly id: string;
}

const LONG_FORMS: Readonly<Record<string, readonly string[]>> = {
  '-f': ['--free-search'],
  '-p': ['--parallel'],
  '-r': ['--random-seed', '--seed'],
};

/** Free search, one thread and the seed, as far as the solver takes them and the user has not said otherwise. */
export function solverFlags(
  { standardFlags }: Flags,
  { flags = [], freeSearch = true }: { readonly flags?: readonly string[]; readonly freeSearch?: boolean },
  seed: number,
): string[] {
  const defaults = [...(freeSearch ? [['-f']] : []), ['-p', '1'], ['-r', String(seed)]];
  const applies = ([flag]: string[]): boolean =>
    standardFlags.includes(flag) && ![flag, ...LONG_FORMS[flag]].some((form) => flags.includes(form));
  return [...defaults.filter(applies).flat(), ...flags];
}
