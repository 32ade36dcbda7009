import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import type { Assignment, Variables } from '../variables.js';

/** A kind of constraint with a propagator of its own. Its negation and reification follow from `holds`. */
export interface Global<Constraint> {
  variablesOf(constraint: Constraint): Variables;
  /** The definition, by which tests judge the propagator. */
  holds(constraint: Constraint, value: Assignment): boolean;
  /** Posts `guard -> constraint`, and narrows no domain yet. */
  post(engine: Engine, constraint: Constraint, guard: View): void;
}
