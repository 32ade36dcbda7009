import type { Constraint, Range, Variable } from '../../solver/model.js';
import { rangesContain } from '../../solver/ranges.js';
import { COST, exact } from '../budget.js';
import { complementRanges, highest, intersectRanges, lowest, type Ranges } from '../ranges.js';
import type { Builder } from './builder.js';
import { type Bool, not } from './formula.js';

/** A weighted sum of variables plus a constant. */
export interface Linear {
  readonly kind: 'linear';
  readonly coefficients: readonly number[];
  readonly variables: readonly Variable[];
  readonly constant: number;
}

export type Int = number | Linear;

const UNIT = [1];
/** Up to this many terms, a scan finds a repeated variable faster than a map does. */
const SHORT = 12;

export function linear(coefficients: readonly number[], variables: readonly Variable[], constant: number): Linear {
  return { kind: 'linear', coefficients, variables, constant };
}

export function single(variable: Variable): Linear {
  return linear(UNIT, [variable], 0);
}

export function add(left: Int, right: Int): Int {
  if (typeof right === 'number') {
    if (typeof left === 'number') return exact(left + right);
    return right === 0 ? left : linear(left.coefficients, left.variables, exact(left.constant + right));
  }
  if (typeof left === 'number') return add(right, left);
  return linear(
    left.coefficients.concat(right.coefficients),
    left.variables.concat(right.variables),
    exact(left.constant + right.constant),
  );
}

export function scale(factor: number, operand: Int): Int {
  if (typeof operand === 'number') return exact(factor * operand);
  if (factor === 0) return 0;
  const coefficients = operand.coefficients.map((coefficient) => exact(factor * coefficient));
  return linear(coefficients, operand.variables, exact(factor * operand.constant));
}

export function subtract(left: Int, right: Int): Int {
  return add(left, scale(-1, right));
}

export function sum(terms: readonly Int[]): Int {
  const coefficients: number[] = [];
  const variables: Variable[] = [];
  let constant = 0;
  for (const term of terms) {
    constant = exact(constant + (typeof term === 'number' ? term : term.constant));
    for (let at = 0; typeof term !== 'number' && at < term.variables.length; at++) {
      coefficients.push(term.coefficients[at]);
      variables.push(term.variables[at]);
    }
  }
  return variables.length > 0 ? linear(coefficients, variables, constant) : constant;
}

/** The same sum with no fixed, merged, repeated or unweighted variable. */
export function normalize(builder: Builder, operand: Int): Int {
  if (typeof operand === 'number') return operand;
  const count = operand.variables.length;
  builder.budget.spend(count);
  const [first] = operand.variables;
  if (count === 1 && builder.root(first) === first && builder.fixedValue(first) === undefined) return operand;
  const positions = count > SHORT ? new Map<Variable, number>() : undefined;
  const coefficients: number[] = [];
  const variables: Variable[] = [];
  let { constant } = operand;
  for (let at = 0; at < count; at++) {
    const variable = builder.root(operand.variables[at]);
    const coefficient = operand.coefficients[at];
    const value = builder.fixedValue(variable);
    if (value !== undefined) {
      constant = exact(constant + exact(coefficient * value));
      continue;
    }
    const earlier = positions ? (positions.get(variable) ?? -1) : variables.indexOf(variable);
    if (earlier >= 0) coefficients[earlier] = exact(coefficients[earlier] + coefficient);
    else {
      positions?.set(variable, variables.length);
      variables.push(variable);
      coefficients.push(coefficient);
    }
  }
  if (coefficients.every((coefficient) => coefficient === 0)) return constant;
  if (!coefficients.includes(0)) return linear(coefficients, variables, constant);
  return linear(
    coefficients.filter(Boolean),
    variables.filter((_, at) => coefficients[at] !== 0),
    constant,
  );
}

export function boundsOf(builder: Builder, operand: Int): Range {
  if (typeof operand === 'number') return [operand, operand];
  let min = operand.constant;
  let max = min;
  for (let at = 0; at < operand.variables.length; at++) {
    const domain = builder.domain(operand.variables[at]);
    const first = exact(operand.coefficients[at] * lowest(domain));
    const last = exact(operand.coefficients[at] * highest(domain));
    min = exact(min + Math.min(first, last));
    max = exact(max + Math.max(first, last));
  }
  return [min, max];
}

/** The smallest range that holds every value of every operand. */
export function boundsOfAll(builder: Builder, operands: readonly Int[]): Range {
  let min = Infinity;
  let max = -Infinity;
  for (const operand of operands) {
    const bounds = boundsOf(builder, operand);
    min = Math.min(min, bounds[0]);
    max = Math.max(max, bounds[1]);
  }
  return [min, max];
}

export function linearConstraint(
  { coefficients, variables, constant }: Linear,
  relation: '<=' | '=' | '!=',
): Constraint {
  return { kind: 'linear', coefficients, variables, relation, constant: 0 - constant };
}

/** The same text for the same sum, in whichever order it was written. */
export function linearKey({ coefficients, variables, constant }: Linear): string {
  return `${variables.map((variable, at) => `${variable}*${coefficients[at]}`).sort()}+${constant}`;
}

/** A variable that equals the operand. */
export function variableOf(builder: Builder, operand: Int): Variable {
  const form = normalize(builder, operand);
  if (typeof form === 'number') return builder.constant(form);
  if (form.variables.length === 1 && form.coefficients[0] === 1 && form.constant === 0) return form.variables[0];
  return builder.share(linearKey(form), () => {
    const result = builder.variable([boundsOf(builder, form)]);
    builder.emit(linearConstraint(subtract(form, single(result)) as Linear, '='));
    return result;
  });
}

/** The operand as a number or as one variable plus a constant, so that a condition on it can become a domain. */
export function simple(builder: Builder, operand: Int): Int {
  const form = normalize(builder, operand);
  const isSimple = typeof form === 'number' || (form.variables.length === 1 && form.coefficients[0] === 1);
  return isSimple ? form : single(variableOf(builder, form));
}

function member(builder: Builder, variable: Variable, ranges: Ranges): Bool {
  const domain = builder.domain(variable);
  if (intersectRanges(domain, ranges).length === 0) return false;
  return intersectRanges(domain, complementRanges(ranges)).length === 0 || { kind: 'member', variable, ranges };
}

export function inRanges(builder: Builder, operand: Int, ranges: Ranges): Bool {
  builder.budget.spend(ranges.length);
  if (ranges.length === 1 && typeof operand !== 'number' && operand.variables.length > 1) {
    const [min, max] = ranges[0];
    const [least, most] = boundsOf(builder, operand);
    if (min === max) return equalInts(builder, operand, min);
    if (min <= least) return max >= most || atMost(builder, operand, max);
    if (max >= most) return atMost(builder, min, operand);
  }
  const form = simple(builder, operand);
  if (typeof form === 'number') return rangesContain(ranges, form);
  return member(
    builder,
    form.variables[0],
    ranges.map(([min, max]) => [min - form.constant, max - form.constant]),
  );
}

/** Whether `operand <= 0`, or `operand = 0`. */
export function compareWithZero(builder: Builder, operand: Int, relation: '<=' | '='): Bool {
  const form = normalize(builder, operand);
  if (typeof form === 'number') return relation === '=' ? form === 0 : form <= 0;
  const [min, max] = boundsOf(builder, form);
  if (min > 0) return false;
  if (relation === '=' ? max < 0 : max <= 0) return relation === '<=';
  builder.budget.spend(COST.item);
  if (form.variables.length > 1) return { kind: 'compare', form, relation };
  const [coefficient] = form.coefficients;
  const remainder = form.constant % coefficient;
  const root = (remainder - form.constant) / coefficient + 0;
  if (relation === '=') return remainder === 0 && member(builder, form.variables[0], [[root, root]]);
  // `root` was rounded towards zero. It satisfies the inequality when the remainder is not positive.
  const slip = remainder > 0 ? 1 : 0;
  return member(builder, form.variables[0], [coefficient > 0 ? [-Infinity, root - slip] : [root + slip, Infinity]]);
}

export function atMost(builder: Builder, left: Int, right: Int): Bool {
  if (typeof left === 'number' && typeof right === 'number') return left <= right;
  return compareWithZero(builder, subtract(left, right), '<=');
}

export function below(builder: Builder, left: Int, right: Int): Bool {
  return not(atMost(builder, right, left));
}

export function equalInts(builder: Builder, left: Int, right: Int): Bool {
  if (typeof left === 'number' && typeof right === 'number') return left === right;
  return compareWithZero(builder, subtract(left, right), '=');
}
