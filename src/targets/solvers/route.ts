import type { EngineName } from '../../engines/index.js';
import type { Library } from '../../minizinc/compile.js';
import { smallSeed } from '../../support/random.js';
import type { Program } from '../types.js';

/** The ways to run a solver. Plain data. */
export type Route = WorkerRoute | NativeRoute | ProgramRoute;

/** Those that use the embedded MiniZinc. */
export type WorkerRoute = EmbeddedRoute | EngineRoute | ExecutableRoute;

export interface Flags {
  /** Which of MiniZinc's standard flags the solver takes. */
  readonly standardFlags: readonly string[];
  /** What it needs to behave as the others do, each a flag with its values. */
  readonly ownFlags: readonly (readonly string[])[];
  /** The flags that take its seed, when its standard flags have none. */
  readonly seedFlags?: readonly string[];
}

interface Installed extends Flags {
  /** For Yuck, the command that starts it. `yuck.ts` says what it needs. */
  readonly yuckLauncher?: readonly string[];
}

export interface Abilities {
  readonly floats: boolean;
  /** Anything larger would overflow. */
  readonly largestInteger?: number;
  /** The range that it gives a variable without bounds. */
  readonly assumedBound?: number;
  /** For a solver that crashes on any other. */
  readonly searchAnnotations?: readonly string[];
}

/** Linked into the embedded MiniZinc. */
export interface EmbeddedRoute extends Flags {
  readonly kind: 'embedded';
  readonly id: string;
  readonly library: Library;
  readonly abilities: Abilities;
}

/** MiniZinc's compiler has a flag of the same name, and would keep it from Gecode. */
export const UNBOUNDED_GECODE = ['--backend-flags', '--allow-unbounded-vars'];

/** The embedded MiniZinc flattens, and a `FlatZincEngine` in the same worker solves. */
export interface EngineRoute {
  readonly kind: 'engine';
  readonly engine: EngineName;
  readonly library: Library;
}

/** The embedded MiniZinc flattens, and a program solves. */
export interface ExecutableRoute extends Installed {
  readonly kind: 'executable';
  readonly command: readonly string[];
  readonly library: Library;
}

/** A native MiniZinc does both. */
export interface NativeRoute extends Installed {
  readonly kind: 'native';
  readonly minizinc: string;
  readonly id: string;
}

/** A solver file says how. */
export interface ProgramRoute {
  readonly kind: 'program';
  readonly program: Program;
}

const LONG_FORMS: Readonly<Record<string, readonly string[]>> = {
  '-f': ['--free-search'],
  '-p': ['--parallel', '--number-of-solvers'],
  '-r': ['--random-seed', '--seed'],
};

/** Free search, the seed and the solver's own needs, as far as it takes them and the user has not said otherwise. */
export function solverFlags(
  { standardFlags, ownFlags, seedFlags = [] }: Flags,
  { flags = [], freeSearch = true }: { readonly flags?: readonly string[]; readonly freeSearch?: boolean },
  seed: number,
): string[] {
  const standard = [...(freeSearch ? [['-f']] : []), ['-r', String(seed)]].filter(([flag]) =>
    standardFlags.includes(flag),
  );
  const seeds = seedFlags.map((flag) => [flag, String(smallSeed(seed))]);
  const given = new Set(flags.flatMap((flag) => flag.split(/[=\s]/)));
  const isOpen = ([flag]: readonly string[]): boolean =>
    ![flag, ...(LONG_FORMS[flag] ?? [])].some((form) => given.has(form));
  return [...[...standard, ...seeds, ...ownFlags].filter(isOpen).flat(), ...flags];
}
