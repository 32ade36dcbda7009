import type { Engine } from '../core/engine.js';
import { mirror, type View, viewOf } from '../core/view.js';
import type { Constraint, Variable } from '../model.js';
import { Absolute } from '../propagators/absolute.js';
import { AllDifferent } from '../propagators/all-different.js';
import { Power, Product, Quotient, Remainder } from '../propagators/arithmetic.js';
import { Circuit } from '../propagators/circuit.js';
import { Cumulative } from '../propagators/cumulative.js';
import { Element, LazyElement, SmallElement } from '../propagators/element.js';
import { Predicate } from '../propagators/last-variable.js';
import { Matching } from '../propagators/matching.js';
import { holds } from '../satisfies.js';
import { postAtLeast, postFalse, postMember, reifyClause } from './primitives.js';

// The constraints that have a propagator of their own but no direct negation.

export type Of<Kind extends Constraint['kind']> = Constraint & { readonly kind: Kind };

export function postRelation(engine: Engine, constraint: Constraint, guard: View): void {
  switch (constraint.kind) {
    case 'absolute':
      new Absolute(engine, viewOf(constraint.operand), viewOf(constraint.result), guard);
      break;
    case 'allDifferent':
      postAllDifferent(engine, constraint, guard);
      break;
    case 'cumulative': {
      const { starts, durations, demands, capacity } = constraint;
      for (const x of [...durations, ...demands, capacity]) postAtLeast(engine, viewOf(x), 0, guard);
      new Cumulative(engine, starts.map(viewOf), durations.map(viewOf), demands.map(viewOf), viewOf(capacity), guard);
      break;
    }
    case 'circuit': {
      const { firstIndex, partial } = constraint;
      const successors = constraint.successors.map(viewOf);
      for (const x of successors) postMember(engine, x, [[firstIndex, firstIndex + successors.length - 1]], guard);
      new AllDifferent(engine, successors, undefined, guard);
      new Circuit(engine, successors, firstIndex, partial, guard);
      break;
    }
    case 'element':
      postElement(engine, constraint, guard);
      break;
    case 'product':
      postProduct(engine, constraint, guard);
      break;
    case 'power':
      new Power(engine, operationOf(constraint), guard);
      break;
    case 'divide':
      new Quotient(engine, operationOf(constraint), constraint.rounding, guard);
      break;
    case 'modulo':
      new Remainder(engine, operationOf(constraint), constraint.rounding, guard);
      break;
    default:
      throw new TypeError(`no propagator for the constraint kind "${constraint.kind}"`);
  }
}

/** Forward checking against the constraint's definition. */
export function postCheck(engine: Engine, constraint: Constraint, guard: View, wanted: boolean): void {
  const variables = [...new Set(variablesOf(constraint))];
  const places = new Map(variables.map((variable, place) => [variable, place]));
  const test = (values: readonly number[]): boolean =>
    holds(constraint, (variable) => values[places.get(variable) ?? -1]) === wanted;
  new Predicate(engine, variables.map(viewOf), test, guard);
}

function postAllDifferent(engine: Engine, { variables, except, matching }: Of<'allDifferent'>, guard: View): void {
  const views = variables.map(viewOf);
  new AllDifferent(engine, views, except, guard);
  if (matching && except === undefined && Matching.fits(engine.store, views)) new Matching(engine, views, guard);
}

function postProduct(engine: Engine, constraint: Of<'product' | 'power'>, guard: View): void {
  const { store } = engine;
  const operation = operationOf(constraint);
  const { left, right, result } = operation;
  if (store.isTrue(guard) && store.isBoolean(left) && store.isBoolean(right) && store.isBoolean(result)) {
    reifyClause(engine, [mirror(left), mirror(right)], mirror(result));
  } else {
    new Product(engine, operation, guard);
  }
}

function postElement(engine: Engine, constraint: Of<'element'>, guard: View): void {
  const { store } = engine;
  const { firstIndex } = constraint;
  const array = constraint.variables.map(viewOf);
  const index = viewOf(constraint.index);
  const result = viewOf(constraint.result);
  const lookup = { array, index, firstIndex, result };
  const isSmall = (x: View): boolean => store.min(x) >= 0 && store.max(x) < 32;
  if (array.length === 0) postFalse(engine, guard);
  else if (constraint.lazy) new LazyElement(engine, lookup, guard);
  else if (isSmall(index) && isSmall(result) && array.every(isSmall)) new SmallElement(engine, lookup, guard);
  else new Element(engine, lookup, guard);
}

function operationOf({ left, right, result }: Of<'product' | 'power' | 'divide' | 'modulo'>) {
  return { left: viewOf(left), right: viewOf(right), result: viewOf(result) };
}

/** The variables of a constraint that {@link postCheck} handles. */
function variablesOf(constraint: Constraint): readonly Variable[] {
  if (constraint.kind === 'element') return [...constraint.variables, constraint.index, constraint.result];
  if (constraint.kind === 'absolute') return [constraint.operand, constraint.result];
  if (constraint.kind === 'circuit') return constraint.successors;
  if (constraint.kind === 'cumulative') {
    return [...constraint.starts, ...constraint.durations, ...constraint.demands, constraint.capacity];
  }
  if ('variables' in constraint) return constraint.variables;
  return 'result' in constraint ? [constraint.left, constraint.right, constraint.result] : [];
}
