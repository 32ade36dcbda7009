// What the planting of a solution needs from MiniZinc and from Essence.

import type { Tables } from '../../instance/structure/fields.js';
import type { RepairProblem } from '../../samples/repair/nearest.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Model, Variable } from '../../solver/index.js';

/** The problem's constraints and the stated rules, over the decision variables and the unknowns. It has no objective. */
export interface WholeProblem extends RepairProblem {
  readonly decisions: readonly Variable[];
  /** The model as written on other data, with a hint for each decision from a solution of this problem. */
  carried(
    solution: Int32Array,
    instance: Tables,
  ): Promise<{ readonly model: Model; readonly hints: ReadonlyMap<Variable, number> } | undefined>;
}

export interface WholeModel {
  /** The names of the data that the constraints read. */
  readonly reads: readonly string[];
  /** Those of them that must stay constant, because they give decision variables their shape. */
  readonly shaping: ReadonlySet<string>;
  /** Nothing when the built-in solver cannot hold the constraints with `variables` for that data, or they are too many. */
  compile(
    instance: Tables,
    variables: ReadonlySet<string>,
    unknowns: readonly Unknown[],
  ): Promise<WholeProblem | undefined>;
}
