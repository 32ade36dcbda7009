import type { Engine } from '../core/engine.js';
import { Rule } from '../core/rules.js';
import { literalView, mirror, type View, variableOf, viewOf } from '../core/view.js';
import { globalOf } from '../globals/index.js';
import { type Constraint, MAX_VALUE, type Of, type Range, type Variable } from '../model.js';
import {
  postClause,
  postFalse,
  postMember,
  postNotValue,
  postShortSum,
  postValue,
  reifyClause,
} from '../primitives.js';
import { CompactTable } from '../propagators/compact-table.js';
import { Predicate } from '../propagators/last-variable.js';
import { Lex } from '../propagators/lex.js';
import { Maximum } from '../propagators/maximum.js';
import { Nogoods } from '../propagators/nogoods.js';
import { TableIndex, WatchedTable } from '../propagators/table.js';
import { complement, rangesOf } from '../ranges.js';
import { holds } from '../satisfies.js';
import { variablesOf } from '../scope.js';
import { postLinear, type Relation, type Sum, sumOf } from './linear.js';

type Tuples = Of<'table'>['tuples'];

const BOOLEAN: readonly Range[] = [[0, 1]];
const NEGATED = { '<=': '>', '=': '!=', '!=': '=' } as const satisfies Record<string, Relation>;
const MAX_OPERANDS = 16;

/**
 * Turns constraints into rules and propagators. Everything is posted as `guard -> constraint` or
 * `guard -> not constraint`, which is all that nesting needs. A variable added here is a function of the model's own,
 * and propagation fixes it once they are fixed, so it adds no solution and is never branched on.
 */
export class Compiler {
  /** These place their watches anew for each search. */
  readonly negativeTables: Nogoods[] = [];
  private readonly valueLiterals = new Map<View, Map<number, View>>();
  private readonly tables = new Map<Tuples, TableIndex>();

  constructor(private readonly engine: Engine) {}

  /** `guard -> constraint`, or `guard -> not constraint` when `wanted` is false. */
  post(constraint: Constraint, guard: View, wanted = true): void {
    const { engine } = this;
    if (engine.store.isFalse(guard)) return;
    switch (constraint.kind) {
      case 'linear':
      case 'occurrence': {
        const relation = constraint.kind === 'linear' ? constraint.relation : '=';
        postLinear(engine, this.sum(constraint), wanted ? relation : NEGATED[relation], guard);
        break;
      }
      case 'clause':
        if (wanted) postClause(engine, constraint.literals.map(literalView), guard);
        else for (const literal of constraint.literals) postClause(engine, [mirror(literalView(literal))], guard);
        break;
      case 'xor':
        this.postParity(constraint.literals.map(literalView), wanted, guard);
        break;
      case 'member':
        postMember(
          engine,
          viewOf(constraint.variable),
          wanted ? constraint.ranges : complement(constraint.ranges),
          guard,
        );
        break;
      case 'minimum':
      case 'maximum':
        this.postExtreme(constraint, guard, wanted);
        break;
      case 'table':
      case 'negativeTable': {
        const views = constraint.variables.map(viewOf);
        if (wanted === (constraint.kind === 'table')) this.postTable(views, constraint.tuples, guard);
        else this.postNegativeTable(views, constraint.tuples, guard);
        break;
      }
      case 'lex': {
        const [left, right] = wanted ? [constraint.left, constraint.right] : [constraint.right, constraint.left];
        new Lex(engine, left.map(viewOf), right.map(viewOf), constraint.strict === wanted, guard);
        break;
      }
      case 'and':
      case 'or':
        if (wanted === (constraint.kind === 'and') || constraint.constraints.length === 1) {
          for (const part of constraint.constraints) this.post(part, guard, wanted);
        } else {
          const literals = constraint.constraints.map((part) => this.literalOf(part));
          postClause(engine, wanted ? literals : literals.map(mirror), guard);
        }
        break;
      case 'reify':
      case 'imply':
        this.postConditional(constraint, guard, wanted);
        break;
      default:
        if (wanted) globalOf(constraint).post(engine, constraint, guard);
        // An undecided guard has to turn false when the values break the constraint, as its mirror may rely on it.
        if (!wanted || !engine.store.isTrue(guard)) postCheck(engine, constraint, guard, wanted);
    }
  }

  private postConditional({ kind, literal, constraint }: Of<'reify' | 'imply'>, guard: View, wanted: boolean): void {
    const { engine } = this;
    const condition = literalView(literal);
    if (kind === 'imply' && !wanted) {
      postClause(engine, [condition], guard);
      this.post(constraint, guard, false);
    } else if (kind === 'imply') {
      if (engine.store.isTrue(guard)) this.post(constraint, condition);
      else postClause(engine, [mirror(condition), this.literalOf(constraint)], guard);
    } else if (engine.store.isTrue(guard)) {
      this.reify(constraint, wanted ? condition : mirror(condition));
    } else {
      this.postParity([condition, this.literalOf(constraint)], !wanted, guard);
    }
  }

  private reify(constraint: Constraint, literal: View): void {
    if (constraint.kind === 'linear') {
      const sum = this.sum(constraint);
      postLinear(this.engine, sum, constraint.relation, literal);
      postLinear(this.engine, sum, NEGATED[constraint.relation], mirror(literal));
    } else if (constraint.kind === 'and' || constraint.kind === 'or') {
      const parts = constraint.constraints.map((part) => this.literalOf(part));
      if (constraint.kind === 'or') reifyClause(this.engine, parts, literal);
      else reifyClause(this.engine, parts.map(mirror), mirror(literal));
    } else if (constraint.kind === 'reify') {
      this.postParity(
        [literal, literalView(constraint.literal), this.literalOf(constraint.constraint)],
        true,
        this.engine.truth,
      );
    } else if (constraint.kind === 'imply') {
      reifyClause(
        this.engine,
        [mirror(literalView(constraint.literal)), this.literalOf(constraint.constraint)],
        literal,
      );
    } else {
      this.post(constraint, literal);
      this.post(constraint, mirror(literal), false);
    }
  }

  /** A literal that is true exactly when the constraint holds. */
  private literalOf(constraint: Constraint): View {
    if (constraint.kind === 'clause' && constraint.literals.length === 1) return literalView(constraint.literals[0]);
    const literal = this.engine.store.add(BOOLEAN);
    this.reify(constraint, literal);
    return literal;
  }

  /** A literal for `x = value`. */
  private valueLiteral(x: View, value: number): View {
    const { engine } = this;
    if (!engine.store.has(x, value)) return mirror(engine.truth);
    if (engine.store.isBoolean(x)) return value === 1 ? x : mirror(x);
    const known = this.valueLiterals.get(x) ?? new Map<number, View>();
    let literal = known.get(value);
    if (literal === undefined) {
      literal = engine.store.add(BOOLEAN);
      this.valueLiterals.set(x, known.set(value, literal));
      postValue(engine, x, value, literal);
      postNotValue(engine, x, value, mirror(literal));
    }
    return literal;
  }

  private sum(constraint: Of<'linear' | 'occurrence'>): Sum {
    const views = constraint.variables.map(viewOf);
    if (constraint.kind === 'linear') return sumOf(this.engine, views, constraint.coefficients, constraint.constant);
    const literals = views.map((x) => this.valueLiteral(x, constraint.value));
    return sumOf(this.engine, [...literals, viewOf(constraint.count)], [...literals.map(() => 1), -1], 0);
  }

  /** The number of true literals is odd or even: a chain of three-literal parities, each of them four clauses. */
  private postParity(literals: readonly View[], odd: boolean, guard: View): void {
    const { engine } = this;
    const left = [...literals];
    while (left.length > 3) {
      const carry = engine.store.add(BOOLEAN);
      this.postParity([...left.splice(-2), carry], false, engine.truth);
      left.push(carry);
    }
    for (let pattern = 0; pattern < 1 << left.length; pattern++) {
      const clause = left.map((literal, i) => ((pattern >> i) & 1 ? mirror(literal) : literal));
      const isOdd = ((pattern ^ (pattern >> 1) ^ (pattern >> 2)) & 1) === 1;
      if (isOdd !== odd) postClause(engine, clause, guard);
    }
  }

  private postExtreme({ kind, variables, result }: Of<'minimum' | 'maximum'>, guard: View, wanted: boolean): void {
    const { engine } = this;
    const view = (variable: Variable): View => (kind === 'maximum' ? viewOf(variable) : mirror(viewOf(variable)));
    if (variables.length === 0) {
      if (wanted) postFalse(engine, guard);
    } else if (wanted && engine.store.isTrue(guard)) {
      this.postMaximum(variables.map(view), view(result));
    } else {
      const difference = sumOf(engine, [this.maximumOf(variables.map(view)), view(result)], [1, -1], 0);
      postLinear(engine, difference, wanted ? '=' : '!=', guard);
    }
  }

  /** Long lists become a tree, so that a change costs a logarithm of their length. */
  private postMaximum(operands: readonly View[], result: View): void {
    const { store } = this.engine;
    if (store.isBoolean(result) && operands.every((x) => store.isBoolean(x))) {
      reifyClause(this.engine, operands, result);
    } else if (operands.length === 2) {
      const [x, y] = operands;
      for (const operand of operands) postShortSum(this.engine, [operand, mirror(result)], 1);
      for (const event of [mirror(x), mirror(y), result]) this.engine.rule(event, Rule.either, x, y, result);
    } else if (operands.length <= MAX_OPERANDS) {
      new Maximum(this.engine, operands, result);
    } else {
      const groups = Array.from({ length: Math.ceil(operands.length / MAX_OPERANDS) }, (_, i) =>
        this.maximumOf(operands.slice(i * MAX_OPERANDS, (i + 1) * MAX_OPERANDS)),
      );
      this.postMaximum(groups, result);
    }
  }

  private maximumOf(operands: readonly View[]): View {
    const { store } = this.engine;
    const min = operands.reduce((most, x) => Math.max(most, store.min(x)), -MAX_VALUE);
    const max = operands.reduce((most, x) => Math.max(most, store.max(x)), -MAX_VALUE);
    const result = max > MAX_VALUE ? mirror(store.add([[1 - max, 1 - min]])) : store.add([[min, max]]);
    this.postMaximum(operands, result);
    return result;
  }

  private postTable(views: readonly View[], tuples: Tuples, guard: View): void {
    const { engine } = this;
    const table = this.tables.get(tuples) ?? new TableIndex(tuples.filter(isHoldable), views.length);
    this.tables.set(tuples, table);
    if (table.size === 0) {
      postFalse(engine, guard);
      return;
    }
    for (const [i, x] of views.entries()) postMember(engine, x, rangesOf(table.columns[i].values), guard);
    if (views.length < 2) return;
    if (CompactTable.fits(engine.store, views, table)) new CompactTable(engine, views, table, guard);
    else new WatchedTable(engine, views, table, guard);
    if (!engine.store.isTrue(guard)) {
      postCheck(engine, { kind: 'table', variables: views.map(variableOf), tuples }, guard, true);
    }
  }

  private postNegativeTable(views: readonly View[], tuples: Tuples, guard: View): void {
    const guardValue = guard === viewOf(variableOf(guard)) ? 1 : 0;
    const nogoods = new Nogoods(this.engine, [...views, viewOf(variableOf(guard))]);
    for (const tuple of tuples) if (isHoldable(tuple)) nogoods.add([...tuple, guardValue]);
    this.negativeTables.push(nogoods);
  }
}

/** Forward checking against the constraint's definition. */
function postCheck(engine: Engine, constraint: Constraint, guard: View, wanted: boolean): void {
  const variables = [...new Set(variablesOf(constraint))];
  const places = new Map(variables.map((variable, place) => [variable, place]));
  const test = (values: readonly number[]): boolean =>
    holds(constraint, (variable) => values[places.get(variable) ?? -1]) === wanted;
  new Predicate(engine, variables.map(viewOf), test, guard);
}

function isHoldable(tuple: readonly number[]): boolean {
  return tuple.every((value) => Math.abs(value) <= MAX_VALUE);
}
