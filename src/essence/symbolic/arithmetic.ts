import type { Constraint, Range, Variable } from '../../solver/model.js';
import { hullOf, rangesOf, valuesOf } from '../../solver/ranges.js';
import { divide, factorial, modulo, power } from '../arithmetic.js';
import type { Ranges } from '../ranges.js';
import { undefinedValue } from '../undefined.js';
import type { Builder } from './builder.js';
import { type Bool, not } from './formula.js';
import {
  add,
  atMost,
  boundsOf,
  boundsOfAll,
  equalInts,
  type Int,
  inRanges,
  normalize,
  scale,
  simple,
  single,
  sum,
  variableOf,
} from './linear.js';
import { definedIf } from './partiality.js';
import { toInt } from './posting.js';

/** A variable that a constraint defines, shared with any earlier use of the same key. */
function define(builder: Builder, key: string, ranges: Ranges, constraint: (result: Variable) => Constraint): Int {
  const variable = builder.share(key, () => {
    const result = builder.variable(ranges);
    builder.emit(constraint(result));
    return result;
  });
  return single(variable);
}

function corners(left: Range, right: readonly number[], operation: (a: number, b: number) => number): Range {
  return hullOf(left.flatMap((a) => right.map((b) => operation(a, b))));
}

export function multiply(builder: Builder, first: Int, second: Int): Int {
  const a = normalize(builder, first);
  const b = normalize(builder, second);
  if (typeof a === 'number') return scale(a, b);
  if (typeof b === 'number') return scale(b, a);
  const [left, right] = [variableOf(builder, a), variableOf(builder, b)].sort((x, y) => x - y);
  const range = corners(boundsOf(builder, a), boundsOf(builder, b), (x, y) => x * y);
  return define(builder, `times${left},${right}`, [range], (result) => ({ kind: 'product', left, right, result }));
}

/** Flooring division or its remainder. */
export function division(builder: Builder, kind: 'divide' | 'modulo', dividend: Int, written: Int): Int {
  const a = normalize(builder, dividend);
  let b = simple(builder, written);
  definedIf(builder, not(equalInts(builder, b, 0)));
  b = simple(builder, add(b, toInt(builder, equalInts(builder, b, 0))));
  if (typeof a === 'number' && typeof b === 'number') return kind === 'divide' ? divide(a, b) : modulo(a, b);
  if (b === 1) return kind === 'divide' ? a : 0;
  const [min, max] = boundsOf(builder, b);
  const divisors = [min, max, -1, 1].filter((divisor) => divisor !== 0 && divisor >= min && divisor <= max);
  const range: Range =
    kind === 'divide' ? corners(boundsOf(builder, a), divisors, divide) : [Math.min(0, min + 1), Math.max(0, max - 1)];
  const left = variableOf(builder, a);
  const right = variableOf(builder, b);
  return define(builder, `${kind}${left},${right}`, [range], (result) => ({
    kind,
    rounding: 'floor',
    left,
    right,
    result,
  }));
}

export function raise(builder: Builder, written: Int, writtenExponent: Int): Int {
  const base = normalize(builder, written);
  const unsafe = simple(builder, writtenExponent);
  definedIf(builder, atMost(builder, 0, unsafe));
  const exponent = extremum(builder, 'maximum', [unsafe, 0]);
  if (exponent === 0) return 1;
  if (exponent === 1) return base;
  if (typeof base === 'number' && typeof exponent === 'number') return power(base, exponent);
  const [min, max] = boundsOf(builder, base);
  const most = power(Math.max(1, -min, max), boundsOf(builder, exponent)[1]);
  const signed = min < 0 && (typeof exponent !== 'number' || exponent % 2 === 1);
  const left = variableOf(builder, base);
  const right = variableOf(builder, exponent);
  return define(builder, `power${left},${right}`, [[signed ? -most : 0, most]], (result) => ({
    kind: 'power',
    left,
    right,
    result,
  }));
}

export function factorialOf(builder: Builder, written: Int): Int {
  const operand = extremum(builder, 'maximum', [written, 0]);
  const [min, max] = boundsOf(builder, operand);
  factorial(max);
  return element(builder, add(operand, -min), valuesOf([[min, max]]).map(factorial));
}

export function absolute(builder: Builder, written: Int): Int {
  const form = normalize(builder, written);
  const [min, max] = boundsOf(builder, form);
  if (min >= 0) return form;
  if (max <= 0) return scale(-1, form);
  const operand = variableOf(builder, form);
  return define(builder, `abs${operand}`, [[0, Math.max(-min, max)]], (result) => ({
    kind: 'absolute',
    operand,
    result,
  }));
}

export function extremum(builder: Builder, kind: 'minimum' | 'maximum', written: readonly Int[]): Int {
  if (written.length === 0) undefinedValue();
  const operands = written.map((operand) => normalize(builder, operand));
  const bounds = operands.map((operand) => boundsOf(builder, operand));
  const side = kind === 'minimum' ? 0 : 1;
  const [min, max] = [0, 1].map((end) => hullOf(bounds.map((range) => range[end]))[side]);
  // One operand is never worse than the result's far bound, and those that can never beat that bound do not matter.
  const anchor = bounds.findIndex((range) => (side === 0 ? range[1] === max : range[0] === min));
  const rivals = operands.filter((_, at) => at === anchor || (side === 0 ? bounds[at][0] < max : bounds[at][1] > min));
  if (rivals.length === 1) return rivals[0];
  const variables = [...new Set(rivals.map((operand) => variableOf(builder, operand)))].sort((a, b) => a - b);
  return define(builder, kind + variables, [[min, max]], (result) => ({ kind, variables, result }));
}

/** The item at a position, counting from 0. The position must be in range under every assignment. */
export function element(builder: Builder, written: Int, items: readonly Int[]): Int {
  const position = simple(builder, written);
  if (typeof position === 'number') return items[position] ?? items[0];
  const [least, most] = boundsOf(builder, position);
  const first = Math.max(0, least);
  const reachable = items.slice(first, most + 1).map((item) => normalize(builder, item));
  const [head = items[0], second] = reachable;
  const known = reachable.every((item) => typeof item === 'number');
  if (known && typeof head === 'number') {
    const stride = typeof second === 'number' ? second - head : 0;
    if (reachable.every((item, at) => item === head + stride * at))
      return add(scale(stride, add(position, -first)), head);
  }
  const variables = reachable.map((item) => variableOf(builder, item));
  const [index] = position.variables;
  const firstIndex = first - position.constant;
  const ranges = known ? rangesOf(reachable) : [boundsOfAll(builder, reachable)];
  return define(builder, `at${index},${firstIndex},${variables}`, ranges, (result) => ({
    kind: 'element',
    variables,
    index,
    firstIndex,
    result,
  }));
}

export function choose(builder: Builder, condition: Bool, then: Int, otherwise: Int): Int {
  if (typeof condition === 'boolean') return condition ? then : otherwise;
  const flag = toInt(builder, condition);
  if (typeof flag === 'number' || flag.constant === 0) return element(builder, flag, [otherwise, then]);
  return element(builder, single(flag.variables[0]), [then, otherwise]);
}

/** Finds an integer among ascending keys. Its position, counting from 0, is in range even when it is not `inside`. */
export function locate(builder: Builder, keys: readonly number[], written: Int): { inside: Bool; position: () => Int } {
  if (keys.length === 0) return { inside: false, position: () => 0 };
  const operand = simple(builder, written);
  const [first] = keys;
  const last = keys[keys.length - 1];
  const contiguous = last - first + 1 === keys.length;
  return {
    inside: inRanges(builder, operand, contiguous ? [[first, last]] : rangesOf(keys)),
    position: () =>
      contiguous
        ? add(extremum(builder, 'minimum', [extremum(builder, 'maximum', [operand, first]), last]), -first)
        : sum(keys.map((key, at) => (at === 0 ? 0 : scale(at, toInt(builder, equalInts(builder, operand, key)))))),
  };
}
