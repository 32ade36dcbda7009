// Finds the functional dependencies in a model. For example, `total = x + y` defines `total`, so the random walk
// changes only `x` and `y` and computes `total` from them.

import { divide, modulo, power } from '../../solver/arithmetic.js';
import { hull, satisfies } from '../../solver/index.js';
import type { Constraint, Model, Variable } from '../../solver/model.js';
import { variablesOf } from '../../solver/scope.js';
import { variableOf } from '../../solver/variables.js';

/** Marks a constraint that defines no variable, and is only checked. */
export const NO_OUTPUT = -1;

/**
 * The search for a cycle of definitions visits at most this many variables. After that it assumes that there is one.
 */
const CYCLE_SEARCH_LIMIT = 2000;

export interface Definitions {
  /** For each constraint, the variable that it computes from its others, or `NO_OUTPUT`. */
  readonly outputs: Int32Array;
  /** For each defining constraint, its depth: it is deeper than every constraint that computes one of its inputs. */
  readonly levels: Int32Array;
}

/**
 * Reads as many constraints as possible as a formula for one of their variables, without making a cycle. The variables
 * that stay undefined then determine a solution. Those that the compiler introduced are defined in preference to the
 * `decisions`. An equation under an implication defines its output only while the condition holds.
 */
export function findDefinitions(model: Model, decisions: ReadonlySet<Variable>): Definitions {
  const { constraints } = model;
  const outputs = new Int32Array(constraints.length).fill(NO_OUTPUT);
  const defined = new Set<Variable>();
  const readers = new Map<Variable, number[]>();
  const width = (variable: Variable): number => {
    const [min, max] = hull(model.domains[variable]);
    return max - min;
  };

  const feedsAny = (start: Variable, targets: readonly Variable[]): boolean => {
    if (!readers.has(start)) return false;
    const reached = new Set([start]);
    for (const variable of reached) {
      for (const reader of readers.get(variable) ?? []) reached.add(outputs[reader]);
      if (reached.size > CYCLE_SEARCH_LIMIT) return true;
    }
    return targets.some((target) => reached.has(target));
  };

  const define = (index: number, candidates: readonly Variable[]): void => {
    for (const output of candidates) {
      if (defined.has(output) || width(output) === 0) continue;
      const variables = variablesOf(constraints[index]);
      const inputs = variables.filter((variable) => variable !== output);
      if (feedsAny(output, inputs) || readsItself(constraints[index], output)) continue;
      outputs[index] = output;
      defined.add(output);
      for (const input of inputs) {
        if (!readers.get(input)?.push(index)) readers.set(input, [index]);
      }
      return;
    }
  };

  // An equation can define any variable whose coefficient is 1 or -1. The widest domain is preferred, because it leaves
  // the others most room. Among equals the last is preferred, because a total usually comes last.
  const solvableFor = (equation: Constraint): Variable[] =>
    equation.kind === 'linear' && equation.relation === '='
      ? equation.variables
          .filter((_, term) => Math.abs(equation.coefficients[term]) === 1)
          .reverse()
          .sort((a, b) => width(b) - width(a))
      : [];
  const passes: ((constraint: Constraint) => Variable[])[] = [
    resultVariables,
    (constraint) => solvableFor(constraint).filter((variable) => !decisions.has(variable)),
    solvableFor,
    (constraint) => (constraint.kind === 'imply' ? solvableFor(constraint.constraint) : []),
  ];
  for (const candidatesOf of passes) {
    constraints.forEach((constraint, index) => {
      if (outputs[index] === NO_OUTPUT) define(index, candidatesOf(constraint));
    });
  }
  return { outputs, levels: levelsOf(outputs, readers) };
}

function levelsOf(outputs: Int32Array, readers: ReadonlyMap<Variable, readonly number[]>): Int32Array {
  const levels = new Int32Array(outputs.length);
  const waiting = new Int32Array(outputs.length);
  for (const output of outputs) for (const reader of readers.get(output) ?? []) waiting[reader]++;
  const ready = [...outputs.keys()].filter((index) => outputs[index] !== NO_OUTPUT && waiting[index] === 0);
  for (const index of ready) {
    for (const reader of readers.get(outputs[index]) ?? []) {
      levels[reader] = Math.max(levels[reader], levels[index] + 1);
      if (--waiting[reader] === 0) ready.push(reader);
    }
  }
  return levels;
}

function resultVariables(constraint: Constraint): Variable[] {
  if (constraint.kind === 'reify') return [variableOf(constraint.literal)];
  if (constraint.kind === 'occurrence') return [constraint.count];
  return 'result' in constraint ? [constraint.result] : [];
}

function readsItself(constraint: Constraint, output: Variable): boolean {
  const variables = variablesOf(constraint);
  return variables.indexOf(output) !== variables.lastIndexOf(output);
}

/** Computes the output of a defining constraint that is not linear. It gives no integer where that is undefined. */
export function resultOf(constraint: Constraint, values: Int32Array): number {
  switch (constraint.kind) {
    case 'reify':
      return Number(satisfies(constraint.constraint, values) === constraint.literal >= 0);
    case 'product':
      return values[constraint.left] * values[constraint.right];
    case 'power':
      return values[constraint.right] < 0 ? Number.NaN : power(values[constraint.left], values[constraint.right]);
    case 'divide':
    case 'modulo': {
      const [left, right] = [values[constraint.left], values[constraint.right]];
      return right === 0
        ? Number.NaN
        : (constraint.kind === 'divide' ? divide : modulo)(left, right, constraint.rounding);
    }
    case 'absolute':
      return Math.abs(values[constraint.operand]);
    case 'minimum':
      return constraint.variables.reduce((least, v) => Math.min(least, values[v]), Number.POSITIVE_INFINITY);
    case 'maximum':
      return constraint.variables.reduce((most, v) => Math.max(most, values[v]), Number.NEGATIVE_INFINITY);
    case 'element':
      return values[constraint.variables[values[constraint.index] - constraint.firstIndex]] ?? Number.NaN;
    case 'occurrence':
      return constraint.variables.reduce((count, v) => count + Number(values[v] === constraint.value), 0);
    default:
      throw new Error(`a ${constraint.kind} constraint defines no variable`);
  }
}
