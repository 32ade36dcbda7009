import { divide, modulo, power } from './arithmetic.js';
import type { Constraint, Literal, Variable } from './model.js';

/** The definition of every constraint: whether it holds when each variable `v` takes `values[v]`. */
export function satisfies(constraint: Constraint, values: ArrayLike<number>): boolean {
  return holds(constraint, (variable) => values[variable]);
}

export function holds(constraint: Constraint, value: (variable: Variable) => number): boolean {
  const isTrue = (literal: Literal): boolean => (literal < 0 ? value(~literal) === 0 : value(literal) === 1);
  switch (constraint.kind) {
    case 'linear': {
      const { coefficients, variables, relation, constant } = constraint;
      const sum = variables.reduce((total, x, i) => total + BigInt(coefficients[i]) * BigInt(value(x)), 0n);
      return relation === '<=' ? sum <= constant : (sum === BigInt(constant)) === (relation === '=');
    }
    case 'clause':
      return constraint.literals.some(isTrue);
    case 'xor':
      return constraint.literals.filter(isTrue).length % 2 === 1;
    case 'member':
      return constraint.ranges.some(
        ([min, max]) => min <= value(constraint.variable) && value(constraint.variable) <= max,
      );
    case 'product':
      return value(constraint.left) * value(constraint.right) === value(constraint.result);
    case 'power': {
      const exponent = value(constraint.right);
      return exponent >= 0 && power(value(constraint.left), exponent) === value(constraint.result);
    }
    case 'divide':
    case 'modulo': {
      const { kind, left, right, result, rounding } = constraint;
      const operation = kind === 'divide' ? divide : modulo;
      return value(right) !== 0 && operation(value(left), value(right), rounding) === value(result);
    }
    case 'absolute':
      return Math.abs(value(constraint.operand)) === value(constraint.result);
    case 'minimum':
    case 'maximum': {
      const result = value(constraint.result);
      const operands = constraint.variables.map(value);
      return (
        operands.includes(result) && operands.every((x) => (constraint.kind === 'minimum' ? x >= result : x <= result))
      );
    }
    case 'element': {
      const entry = constraint.variables[value(constraint.index) - constraint.firstIndex];
      return entry !== undefined && value(entry) === value(constraint.result);
    }
    case 'table':
    case 'negativeTable': {
      const listed = constraint.tuples.some((tuple) => constraint.variables.every((x, i) => value(x) === tuple[i]));
      return listed === (constraint.kind === 'table');
    }
    case 'allDifferent': {
      const taken = constraint.variables.map(value).filter((x) => x !== constraint.except);
      return new Set(taken).size === taken.length;
    }
    case 'cumulative': {
      const [starts, durations, demands] = [constraint.starts, constraint.durations, constraint.demands].map((list) =>
        list.map(value),
      );
      const capacity = value(constraint.capacity);
      const loadAt = (time: number): number =>
        demands.reduce(
          (load, demand, i) => (starts[i] <= time && time < starts[i] + durations[i] ? load + demand : load),
          0,
        );
      return (
        [capacity, ...durations, ...demands].every((x) => x >= 0) && starts.every((time) => loadAt(time) <= capacity)
      );
    }
    case 'circuit':
      return isCircuit(
        constraint.successors.map((x) => value(x) - constraint.firstIndex),
        constraint.partial,
      );
    case 'occurrence':
      return constraint.variables.filter((x) => value(x) === constraint.value).length === value(constraint.count);
    case 'lex': {
      const { left, right, strict } = constraint;
      const first = left.findIndex((x, i) => value(x) !== value(right[i]));
      return first < 0 ? !strict : value(left[first]) < value(right[first]);
    }
    case 'and':
      return constraint.constraints.every((part) => holds(part, value));
    case 'or':
      return constraint.constraints.some((part) => holds(part, value));
    case 'reify':
      return isTrue(constraint.literal) === holds(constraint.constraint, value);
    case 'imply':
      return !isTrue(constraint.literal) || holds(constraint.constraint, value);
  }
}

function isCircuit(next: readonly number[], partial: boolean): boolean {
  const nodes = [...next.keys()].filter((node) => !partial || next[node] !== node);
  let node = nodes[0];
  for (let steps = 1; steps <= nodes.length; steps++) {
    node = next[node];
    if (node === nodes[0]) return steps === nodes.length;
  }
  return nodes.length === 0;
}
