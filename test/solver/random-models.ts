import { Model, rangesOf, Solver, satisfies, VALUE_ORDERS, VARIABLE_ORDERS } from '../../src/solver/index.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';

export const KINDS = [
  'linear',
  'clause',
  'xor',
  'member',
  'product',
  'power',
  'divide',
  'modulo',
  'absolute',
  'minimum',
  'maximum',
  'element',
  'table',
  'negativeTable',
  'allDifferent',
  'occurrence',
  'lex',
  'cumulative',
  'circuit',
  'and',
  'or',
  'reify',
  'imply',
];

/** Draws small models whose domains have holes, negatives and far-off values, with repeated variables and constants. */
export class RandomModel {
  model = new Model();
  random;
  integers = [];
  booleans = [];

  constructor(seed, label, integers = 4, booleans = 3) {
    this.random = seededRandom(seed, label);
    const far = this.pick([0, 0, 0, 31, 40, 20_000, 2 ** 31 - 2]);
    const least = this.pick([-5, -5, 0]);
    for (let i = 0; i < integers; i++) {
      const low = this.integer(least + 1, 2);
      const values = this.pick([true, false])
        ? [low, low + 1, low + 2, low + 3]
        : this.list(1, 4, () => this.integer(least, 6));
      if (far && this.integer(0, 1)) values.push(this.pick([far, -far]));
      this.integers.push(this.model.sparseVariable(rangesOf(values)));
    }
    for (let i = 0; i < booleans; i++) this.booleans.push(this.model.boolean());
  }

  integer = (min, max) => randomInteger(this.random, min, max);
  pick = (items) => items[this.integer(0, items.length - 1)];
  list = (min, max, item) => Array.from({ length: this.integer(min, max) }, item);

  variable = () => {
    const draw = this.integer(0, 9);
    return draw === 0 ? this.model.constant(this.integer(-2, 3)) : this.pick(draw < 4 ? this.booleans : this.integers);
  };

  literal = () => {
    const variable = this.integer(0, 11) === 0 ? this.model.constant(this.integer(0, 1)) : this.pick(this.booleans);
    return this.pick([variable, ~variable]);
  };

  nested = (depth) => this.constraint(this.pick(depth > 0 ? KINDS : KINDS.slice(0, -4)), depth - 1);

  constraint(kind, depth = 1) {
    const { literal, list, integer, pick } = this;
    const variable = integer(0, 5) === 0 ? () => pick(this.booleans) : this.variable;
    const variables = list(0, 5, variable);
    const operation = { kind, left: variable(), right: variable(), result: variable() };
    switch (kind) {
      case 'linear': {
        const most = pick([1, 1, 4]);
        const coefficients = variables.map(() => pick([-1, 1]) * integer(1, most));
        return { kind, variables, coefficients, relation: pick(['<=', '=', '!=']), constant: integer(-4, 4) };
      }
      case 'clause':
      case 'xor':
        return { kind, literals: list(0, 6, literal) };
      case 'member':
        return { kind, variable: variable(), ranges: rangesOf(list(0, 8, () => integer(-5, 6))) };
      case 'product':
      case 'power':
        return operation;
      case 'divide':
      case 'modulo':
        return { ...operation, rounding: pick(['floor', 'truncate']) };
      case 'absolute':
        return { kind, operand: variable(), result: variable() };
      case 'minimum':
      case 'maximum':
        return { kind, variables: list(0, pick([4, 4, 40]), variable), result: variable() };
      case 'element':
        return {
          kind,
          variables,
          index: variable(),
          firstIndex: integer(-2, 1),
          result: variable(),
          lazy: integer(0, 2) === 0,
        };
      case 'table':
      case 'negativeTable': {
        const value = (x) => pick([integer(-2, 2), ...pick(this.model.domains[x]), ...pick(this.model.domains[x])]);
        return { kind, variables, tuples: list(0, pick([6, 80]), () => variables.map(value)) };
      }
      case 'allDifferent':
        return { kind, variables, except: pick([undefined, undefined, 0]), matching: pick([true, false]) };
      case 'cumulative': {
        const amount = () => pick([variable(), pick(this.booleans), this.model.constant(integer(0, 3))]);
        return {
          kind,
          starts: variables,
          durations: variables.map(amount),
          demands: variables.map(amount),
          capacity: amount(),
        };
      }
      case 'circuit': {
        const successors = this.integers.slice(integer(0, 3));
        return {
          kind,
          successors: pick([variables, successors]),
          firstIndex: integer(-2, 1),
          partial: pick([true, false]),
        };
      }
      case 'occurrence':
        return { kind, variables, value: integer(-1, 2), count: variable() };
      case 'lex':
        return { kind, left: variables, right: variables.map(variable), strict: pick([true, false]) };
      case 'and':
      case 'or':
        return { kind, constraints: list(0, 3, () => this.nested(depth)) };
      default:
        return { kind, literal: literal(), constraint: this.nested(depth) };
    }
  }

  phases() {
    return this.list(0, 2, () => ({
      variables: this.list(0, 6, () => this.pick([...this.integers, ...this.booleans])),
      variableOrder: this.pick(VARIABLE_ORDERS),
      valueOrder: this.pick(VALUE_ORDERS),
      randomTies: this.pick([true, false]),
    }));
  }
}

/** Every solution, found by trying every assignment against the definitions. */
export function bruteForce(model) {
  const solutions = [];
  const values = [];
  const extend = (variable) => {
    if (variable === model.domains.length) {
      if (model.constraints.every((constraint) => satisfies(constraint, values))) solutions.push([...values]);
      return;
    }
    for (const [min, max] of model.domains[variable]) {
      for (values[variable] = min; values[variable] <= max; values[variable]++) extend(variable + 1);
    }
  };
  extend(0);
  return solutions;
}

export function allSolutions(model, options = {}, solver = new Solver(model)) {
  const solutions = [];
  solver.solve({
    solutionLimit: Number.POSITIVE_INFINITY,
    ...options,
    onSolution: (values) => solutions.push([...values]),
  });
  return solutions;
}

/** A list of solutions in a form that compares quickly and ignores order. */
export const canonical = (solutions) => solutions.map(String).sort().join(' ');
