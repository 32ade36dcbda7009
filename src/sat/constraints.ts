// Gives each constraint of a model to its encoding.

import { type Constraint, complement, type Literal } from '../solver/index.js';
import { InputError } from '../support/errors.js';
import { absolute, division, power, product } from './arithmetic.js';
import { circuit } from './circuit.js';
import { type Bit, FALSE, TRUE } from './cnf.js';
import type { Context } from './context.js';
import { cumulative } from './cumulative.js';
import { allDifferent, element, extreme, forbid, table } from './globals.js';
import type { Integer } from './integers.js';
import { negated, Sums, type Term } from './linear.js';

type Linear = Extract<Constraint, { kind: 'linear' }>;

export class Constraints {
  constructor(
    private readonly context: Context,
    private readonly integers: readonly Integer[],
  ) {}

  post(constraint: Constraint): void {
    const { context, integers } = this;
    switch (constraint.kind) {
      case 'and':
        for (const part of constraint.constraints) this.post(part);
        break;
      case 'product':
      case 'power':
      case 'divide':
      case 'modulo': {
        const [left, right, result] = this.each([constraint.left, constraint.right, constraint.result]);
        if (!('rounding' in constraint)) (constraint.kind === 'power' ? power : product)(context, left, right, result);
        else if (constraint.rounding === 'truncate') division(context, constraint.kind, left, right, result);
        else throw new InputError('the SAT encoding has no division that rounds down');
        break;
      }
      case 'absolute':
        absolute(context, integers[constraint.operand], integers[constraint.result]);
        break;
      case 'minimum':
      case 'maximum':
        extreme(context, constraint.kind, this.each(constraint.variables), integers[constraint.result]);
        break;
      case 'element': {
        const { index, firstIndex, variables, result } = constraint;
        element(context, integers[index], firstIndex, this.each(variables), integers[result]);
        break;
      }
      case 'circuit':
        circuit(context, this.each(constraint.successors), constraint.firstIndex, constraint.partial);
        break;
      case 'cumulative': {
        const [durations, demands] = [constraint.durations, constraint.demands].map((list) => this.each(list));
        const tasks = this.each(constraint.starts).map((start, at) => ({
          start,
          duration: durations[at],
          demand: demands[at],
        }));
        cumulative(context, tasks, integers[constraint.capacity]);
        break;
      }
      case 'allDifferent':
        allDifferent(context, this.each(constraint.variables), constraint.except);
        break;
      default:
        if (constraint.kind !== 'linear' || !this.postIndex(constraint)) this.require(TRUE, constraint, true);
    }
  }

  /** When the guard is true, the constraint has this truth value. */
  private require(guard: Bit, constraint: Constraint, holds: boolean): void {
    const { context } = this;
    const { cnf } = context;
    const sign = holds ? 1 : -1;
    switch (constraint.kind) {
      case 'linear':
        this.requireSum(guard, constraint, holds);
        break;
      case 'clause': {
        const bits = constraint.literals.map((literal) => this.bit(literal));
        if (holds) cnf.add([-guard, ...bits]);
        else for (const bit of bits) cnf.add([-guard, -bit]);
        break;
      }
      case 'xor': {
        const [first = FALSE, ...rest] = constraint.literals.map((literal) => this.bit(literal));
        const others = sign * rest.reduce((odd, bit) => cnf.xor(odd, bit), FALSE);
        cnf.add([-guard, first, others]);
        cnf.add([-guard, -first, -others]);
        break;
      }
      case 'member': {
        const integer = this.integers[constraint.variable];
        context.restrict(
          integer,
          holds ? constraint.ranges : complement(constraint.ranges, integer.min, integer.max),
          guard,
        );
        break;
      }
      case 'table':
      case 'negativeTable': {
        const columns = this.each(constraint.variables);
        if (holds === (constraint.kind === 'table')) table(context, columns, constraint.tuples, guard);
        else forbid(context, columns, constraint.tuples, guard);
        break;
      }
      case 'and':
      case 'or': {
        const isEvery = holds === (constraint.kind === 'and');
        const guards = constraint.constraints.map(() => (isEvery ? guard : cnf.fresh()));
        if (!isEvery) cnf.add([-guard, ...guards]);
        for (const [at, part] of constraint.constraints.entries()) this.require(guards[at], part, holds);
        break;
      }
      case 'reify':
      case 'imply': {
        const [bit, inner] = [this.bit(constraint.literal), constraint.constraint];
        this.require(cnf.and(guard, bit), inner, holds);
        if (constraint.kind === 'reify') this.require(cnf.and(guard, -bit), inner, !holds);
        else if (!holds) cnf.add([-guard, bit]);
        break;
      }
      default:
        throw new InputError(`the SAT encoding has no such constraint, or no reified one: ${constraint.kind}`);
    }
  }

  private requireSum(guard: Bit, constraint: Linear, holds: boolean): void {
    const { cnf, sums } = this.context;
    const { relation, constant } = constraint;
    const terms = this.termsOf(constraint);
    if (terms.length === 1 && terms[0][0] !== 0)
      cnf.add([-guard, (holds ? 1 : -1) * Sums.truthOf(terms[0], relation, constant)]);
    else if (holds) sums.post(guard, terms, relation, constant);
    else if (relation === '<=') sums.post(guard, negated(terms), '<=', -constant - 1);
    else sums.post(guard, terms, relation === '=' ? '!=' : '=', constant);
  }

  /** MiniZinc makes one index of two as `k = n * i + j`. Only a table passes the holes in their domains on. */
  private postIndex(constraint: Linear): boolean {
    if (constraint.relation !== '=' || constraint.variables.length !== 3) return false;
    const [[a, row], [b, column], [c, index]] = this.termsOf(constraint).sort(([, x], [, y]) => x.size - y.size);
    if (!row.values || !column.values || Math.abs(c) !== 1 || row.size * column.size > 2 * index.size) return false;
    const reach = Math.abs(a * row.min) + Math.abs(a * row.max) + Math.abs(b * column.min) + Math.abs(b * column.max);
    if (!index.values || !Number.isSafeInteger(reach + Math.abs(constraint.constant))) return false;
    const columns = column.values;
    const rows = row.values.flatMap((i) => columns.map((j) => [i, j, c * (constraint.constant - a * i - b * j)]));
    table(this.context, [row, column, index], rows);
    for (const [i, j, k] of rows) this.context.cnf.add([-row.equals(i), -column.equals(j), index.equals(k)]);
    return true;
  }

  private termsOf({ coefficients, variables }: Linear): Term[] {
    return variables.map((variable, at) => [coefficients[at], this.integers[variable]]);
  }

  private each(variables: readonly number[]): Integer[] {
    return variables.map((variable) => this.integers[variable]);
  }

  private bit(literal: Literal): Bit {
    return literal < 0 ? -this.bit(~literal) : this.integers[literal].atLeast(1);
  }
}
