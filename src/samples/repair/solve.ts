// Repairs an instance with the built-in solver. Both the rules that the user states and the inferred ones are repaired
// here.

import { totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { Model } from '../../solver/index.js';
import { TooLargeError } from '../../support/errors.js';
import type { Random } from '../../support/random.js';
import type { Rule } from '../rules/rule.js';
import { fieldsIn } from '../terms/term.js';
import { nearestValues, type RepairFailure, type RepairProblem } from './nearest.js';
import { Poster } from './post.js';
import { assign, type Unknown } from './unknowns.js';

/** A rule is left out of a repair if unrolling it takes more than this many steps, plus `UNROLLING_STEPS_PER_CELL`. */
const UNROLLING_STEPS = 20_000;
/**
 * Each unknown and each cell of the rule's fields allows this many more steps, which keeps the time linear in the data.
 */
const UNROLLING_STEPS_PER_CELL = 8;

/** The fields that may move to repair a rule on `fields`. A derived one moves together with its sources. */
export function movingFields(
  fields: readonly Field[],
  rules: readonly Rule[],
  isMovable: (field: Field) => boolean,
): Field[] {
  const moving = fields.flatMap((field): Field[] => {
    const { derivation, term } = rules.find((rule) => rule.derivation?.field === field) ?? {};
    if (!derivation) return isMovable(field) ? [field] : [];
    const sources = term === undefined ? [] : movingFields(derivation.sources, rules, isMovable);
    return sources.length > 0 ? [field, ...sources] : [];
  });
  return [...new Set(moving)];
}

/** A problem that has no constraints yet. */
export function problemOf(unknowns: readonly Unknown[]): RepairProblem {
  const model = new Model();
  return { model, unknowns, variables: unknowns.map(({ domain }) => model.sparseVariable(domain)) };
}

/**
 * Moves the unknowns of `instance` to the nearest values that obey the problem's own constraints and the `rules` that
 * read those unknowns. A rule that cannot be posted in linear time is left out, so the caller must check the rules
 * again. On a failure the instance is unchanged. The problem's model is never changed, so it can be solved again with
 * other rules. An `effort` below 1 makes the search give up sooner.
 */
export function repairBySolving(
  problem: RepairProblem,
  rules: readonly Rule[],
  instance: Tables,
  random: Random,
  effort = 1,
): RepairFailure | undefined {
  const model = problem.model.copy();
  const moving = new Set(problem.unknowns.map(({ field }) => field));
  const poster = new Poster({ ...problem, model }, instance);
  for (const { term, derivation, fields: named = [] } of rules) {
    const fields = term === undefined ? [] : [...new Set([...named, ...fieldsIn(term)])];
    // A derived field that is no unknown is computed again afterwards.
    if (term === undefined || !(derivation ? [derivation.field] : fields).some((field) => moving.has(field))) continue;
    const cells = totalOf(fields.map((field) => (field.kind === 'other' ? 0 : instance.flat(field).length)));
    poster.require(term, UNROLLING_STEPS + UNROLLING_STEPS_PER_CELL * (cells + problem.unknowns.length), true);
  }
  try {
    const values = nearestValues({ ...problem, model }, random, effort);
    if (typeof values === 'string') return values;
    assign(instance, problem.unknowns, values);
    return undefined;
  } catch (error) {
    if (!(error instanceof TooLargeError)) throw error;
    return 'undecided';
  }
}
