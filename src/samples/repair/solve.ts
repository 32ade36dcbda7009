// The one repair by solving, which serves the rules that the user states and those that are inferred.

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

/** A rule joins a repair if it unrolls in this many steps, and so many more for each cell that it reads. */
const STEPS = 20_000;
const STEPS_PER_CELL = 8;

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
 * Moves the unknowns of `instance` to the nearest values that obey the problem's own constraints and those of `rules`
 * that read them. A rule that the solver cannot hold in linear time is left out, so the caller must check the rules again.
 * On a failure the instance stays as it is. The problem's model is left as it was, so it can be solved with other rules.
 * An `effort` below 1 makes the search give up sooner.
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
    poster.require(term, STEPS + STEPS_PER_CELL * (cells + problem.unknowns.length), true);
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
