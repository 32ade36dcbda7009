// The interface that planting needs from MiniZinc and from Essence. The model is "whole" because it has all of the
// problem's constraints, where `stated/` compiles only the rules on the data.

import type { Tables } from '../../instance/structure/fields.js';
import type { RepairProblem } from '../../samples/repair/nearest.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Model, Variable } from '../../solver/index.js';

/** The problem's constraints and the stated rules, over the decision variables and the unknowns, with no objective. */
export interface WholeProblem extends RepairProblem {
  readonly decisions: readonly Variable[];
  /**
   * Compiles the model as written with `instance` as its data, to check that this has a solution. The hints give each
   * decision variable its value in `solution`.
   */
  modelForCheck(
    solution: Int32Array,
    instance: Tables,
  ): Promise<{ readonly model: Model; readonly hints: ReadonlyMap<Variable, number> } | undefined>;
}

export interface WholeModel {
  /** The names of the data that the constraints read. */
  readonly reads: readonly string[];
  /** The names that must stay constant, because they decide the shape of decision variables, as an index set does. */
  readonly sizingData: ReadonlySet<string>;
  /**
   * Compiles the model with the data named in `variables` made of `unknowns`. Returns undefined if the built-in solver
   * cannot take the result, or if it is too large.
   */
  compile(
    instance: Tables,
    variables: ReadonlySet<string>,
    unknowns: readonly Unknown[],
  ): Promise<WholeProblem | undefined>;
}
