import type { Place } from '../support/errors.js';

export type Sense = 'satisfy' | 'minimize' | 'maximize';

/** Something that an instance must give a value. */
export interface ProblemParameter {
  readonly name: string;
  readonly type: 'int' | 'bool' | 'float' | 'string' | 'enum' | 'other';
  readonly dimensions: number;
  readonly set: boolean;
  /** An open `enum E;`, whose members the instance lists. It counts as a set of type `enum`. */
  readonly definesEnum?: boolean;
  /** Of an `opt` type. */
  readonly optional?: boolean;
  readonly place?: Place;
}

/** What a solver says about an instance. */
export const CLAIMS = [
  'optimal',
  'satisfiable',
  'unsatisfiable',
  'unbounded',
  'unsatisfiable-or-unbounded',
  'unknown',
] as const;
export type Claim = (typeof CLAIMS)[number];
