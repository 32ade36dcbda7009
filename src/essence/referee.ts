import { InputError } from '../support/errors.js';
import { Budget, type Limits } from './budget.js';
import type { Domain } from './domains/domain.js';
import { stageDomain } from './evaluation/expressions.js';
import { bindParameters, bindSolution, type Violation } from './evaluation/instance.js';
import type { Specification } from './specification.js';
import { ifDefined } from './undefined.js';
import type { Bindings, Value } from './value.js';

export type SolutionCheck =
  { readonly valid: true; readonly objective?: number } | ({ readonly valid: false } & Violation);

/** A specification under bindings, by name. What is undefined is left out. */
export interface Instance {
  /** The givens, and the lettings that depend on no find. */
  readonly values: Bindings;
  /** Those of the givens and finds, the named domains, and the enumerated and unnamed types. */
  readonly domains: ReadonlyMap<string, Domain>;
}

/** The first given outside its domain or false `where`, if there is one. */
export function violation(specification: Specification, bindings: Bindings, limits?: Limits): Violation | undefined {
  const { steps } = specification;
  const last = steps.findLastIndex(({ kind }) => kind === 'where' || kind === 'given' || kind === 'givenEnum');
  return bindParameters(steps.slice(0, last + 1), bindings, new Budget(limits)).violation;
}

/** Judges a solution by evaluating the specification on it. No model or solver is involved. */
export function checkSolution(
  specification: Specification,
  bindings: Bindings,
  solution: Bindings,
  limits?: Limits,
): SolutionCheck {
  const { frame, violation: early } = bindParameters(specification.steps, bindings, new Budget(limits));
  const found = early ?? bindSolution(specification.steps, frame, solution);
  return found ? { valid: false, ...found } : { valid: true, objective: frame.objective };
}

/** Throws InputError for bindings that the specification forbids. */
export function instantiate(specification: Specification, bindings: Bindings, limits?: Limits): Instance {
  const { frame, violation: found } = bindParameters(specification.steps, bindings, new Budget(limits));
  if (found) throw new InputError(found.reason, found.place);
  const values = new Map<string, Value>();
  const domains = new Map<string, Domain>();
  for (const step of specification.steps) {
    if (!('slot' in step)) continue;
    const value = frame.values[step.slot];
    const domain =
      step.kind === 'given' || step.kind === 'find'
        ? ifDefined(stageDomain(step.domain), frame)
        : frame.domains[step.slot];
    if (value !== undefined) values.set(step.name, value);
    if (domain) domains.set(step.name, domain);
  }
  return { values, domains };
}
