import { COST } from '../budget.js';
import { ifDefined, undefinedValue } from '../undefined.js';
import type { Builder } from './builder.js';
import { all, type Bool } from './formula.js';
import { post } from './posting.js';

/** A flattened expression and when it is defined. There is no value when it never is. */
export interface Attempt<Result> {
  readonly value: Result | undefined;
  readonly defined: Bool;
}

/**
 * States that the expression being flattened is defined only under a condition. Directly under a constraint that
 * must hold, the condition must hold too, and posting it at once lets the caller work with smaller domains.
 */
export function definedIf(builder: Builder, condition: Bool): void {
  if (condition === true) return;
  if (condition === false) undefinedValue();
  if (builder.collectors === 0) post(builder, condition);
  else builder.requirements.push(condition);
}

/** Flattens an expression and collects its conditions, so that they do not pass to the expression around it. */
export function attempt<Input, Result>(
  builder: Builder,
  flatten: (input: Input) => Result,
  input: Input,
): Attempt<Result> {
  const { requirements } = builder;
  const start = requirements.length;
  builder.collectors++;
  const value = ifDefined(flatten, input);
  builder.collectors--;
  if (value === undefined) builder.budget.spend(COST.undefined);
  const defined = requirements.length === start || all(requirements.splice(start));
  return { value, defined: value !== undefined && defined };
}
