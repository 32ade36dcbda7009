import { absolute } from './absolute.js';
import { allDifferent } from './all-different.js';
import { circuit } from './circuit.js';
import { cumulative } from './cumulative.js';
import { element } from './element.js';
import type { Global } from './global.js';
import { division, multiplication } from './operations.js';

/** By the `kind` of the constraint. To add one, write a file like `absolute.ts` and list it here. */
export const GLOBALS = {
  absolute,
  allDifferent,
  circuit,
  cumulative,
  divide: division,
  element,
  modulo: division,
  power: multiplication,
  product: multiplication,
};

export type GlobalConstraint = Parameters<(typeof GLOBALS)[keyof typeof GLOBALS]['holds']>[0];

export function globalOf({ kind }: GlobalConstraint): Global<GlobalConstraint> {
  return GLOBALS[kind];
}
