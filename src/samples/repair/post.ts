// Turns terms into constraints on the unknowns of a repair. Every other cell counts as the constant that it is.

import { type Formula, namesIn } from '../../instance/formula.js';
import { remembered } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import type { Constraint, Variable } from '../../solver/index.js';
import { Evaluation } from '../terms/evaluate.js';
import {
  type Access,
  COMPARISONS,
  CONNECTIVES,
  cell,
  type Fold,
  formulaTerm,
  hasNumbering,
  isClosed,
  operation,
  partsOf,
  type Term,
} from '../terms/term.js';
import type { RepairProblem } from './nearest.js';
import { readerOf } from './reads.js';
import { type Condition, constant, type Sum, Sums, scaled, Unpostable, variableSum } from './sums.js';

type Operation = Extract<Term, { kind: 'operation' }>;

export class Poster {
  private readonly evaluation: Evaluation;
  private readonly sums: Sums;
  private readonly amounts = new Map<Field, Map<number, Sum>>();
  private readonly memberships = new Map<Field, Map<number, Map<number, Variable>>>();
  /** The scalars among the amounts, by the names that formulas use. */
  private readonly scalars = new Map<string, Field>();
  private readonly isFixed = remembered((term: Term): boolean => {
    if (typeof term === 'number') return true;
    if (term.kind === 'formula') return namesIn(term.formula).every((name) => !this.scalars.has(name));
    if (term.kind === 'cell' && (this.amounts.has(term.field) || this.memberships.has(term.field))) return false;
    return partsOf(term).every(this.isFixed);
  });
  private readonly isClosed = remembered(isClosed);
  private readonly evaluatorOf = remembered((term: Term) => this.evaluation.of(term));
  private readonly positionOf = remembered((access: Access) => this.evaluation.positionOf(access));
  private readonly membersOf = remembered((access: Access) => this.evaluation.membersOf(access));
  private readonly loopOf = remembered(({ counters }: Fold) => this.evaluation.loop(counters));
  /**
   * A fold that reads no outer counter is the same in every row, as `sum(y)` is in `x[i] <= sum(y)`. It is built only
   * once.
   */
  private readonly closedFolds = new Map<Fold, Sum>();
  private stepsLeft = 0;

  constructor(
    private readonly problem: RepairProblem,
    instance: Tables,
  ) {
    this.evaluation = new Evaluation(instance);
    this.sums = new Sums(problem.model);
    for (const [at, { field, cell, member, origin, step }] of problem.unknowns.entries()) {
      const variable = problem.variables[at];
      if (field.axes.length === 0 && member === undefined) this.scalars.set(field.name, field);
      if (member === undefined) inner(this.amounts, field).set(cell, { constant: origin, terms: [[step, variable]] });
      else inner(inner(this.memberships, field), cell).set(member, variable);
    }
  }

  /**
   * Posts a term as constraints, and returns whether that was possible. It is not if the term has a form that the
   * solver lacks, or takes more than `mostSteps` to unroll. None of the term's constraints are then left in the model.
   * With `skipsFixedRows`, a row that reads no unknown may be left out, whether or not it holds.
   */
  require(term: Term, mostSteps = Number.POSITIVE_INFINITY, skipsFixedRows = false): boolean {
    if (hasNumbering(term)) return false;
    const { constraints } = this.problem.model;
    const before = constraints.length;
    this.stepsLeft = mostSteps;
    try {
      if (skipsFixedRows && typeof term === 'object' && term.kind === 'fold' && term.fold === 'forall')
        this.postRowsWithUnknowns(term);
      else this.post(term);
      return true;
    } catch (error) {
      if (!(error instanceof Unpostable)) throw error;
      constraints.length = before;
      return false;
    } finally {
      this.closedFolds.clear();
    }
  }

  private post(term: Term): void {
    if (typeof term === 'object' && term.kind === 'operation' && term.operator === 'and')
      for (const operand of term.operands) this.post(operand);
    else if (typeof term === 'object' && term.kind === 'fold' && term.fold === 'forall') this.postRows(term);
    else this.sums.post(this.condition(term));
  }

  /** Posts only those rows of a `forall` that read an unknown, where that is cheap to tell. */
  private postRowsWithUnknowns(fold: Fold): void {
    let readsUnknown = false;
    const read = readerOf(fold.body, this.evaluation, (field, position) => {
      readsUnknown ||= Boolean(this.amounts.get(field)?.has(position) || this.memberships.get(field)?.has(position));
      this.stepsLeft--;
    });
    // Rows are not tested one by one if they contain a total over a whole field, which would be read again for each
    // row.
    const isRowByRow = !partsOf(fold).some(hasClosedFold) && this.scalars.size === 0;
    const isWanted = (): boolean => {
      readsUnknown = !isRowByRow;
      if (isRowByRow) read();
      return readsUnknown;
    };
    this.postRows(fold, isWanted);
  }

  private postRows(fold: Fold, isWanted?: () => boolean): void {
    const { sums } = this;
    const post = (guard: true | Constraint): void =>
      guard === true ? this.post(fold.body) : sums.post(sums.any([sums.not(guard), this.condition(fold.body)]));
    this.each(fold, post, isWanted);
  }

  /** A formula as a term in which the scalars that are unknowns stand as cells. */
  private expanded(formula: Formula): Term {
    if (typeof formula !== 'object' || 'text' in formula) {
      const field = typeof formula === 'string' && this.scalars.get(formula);
      return field ? cell(field) : formulaTerm(formula);
    }
    if (formula.operator === 'pow') throw new Unpostable();
    const operands = formula.operands.map((operand) => this.expanded(operand));
    return operation(formula.operator === '++' ? '+' : formula.operator, ...operands);
  }

  /** Calls `visit` for each value of the counters that may pass `where`, with the condition that it does. */
  private each(fold: Fold, visit: (guard: true | Constraint) => void, isWanted?: () => boolean): void {
    if (fold.counters.some(({ over }) => 'kind' in over && !this.isFixed(over))) throw new Unpostable();
    this.loopOf(fold)(() => {
      if (--this.stepsLeft < 0) throw new Unpostable();
      const guard = (isWanted?.() ?? true) && this.condition(fold.where ?? 1);
      if (guard !== false) visit(guard);
      return true;
    });
  }

  private collect<Item>(fold: Fold, item: (guard: true | Constraint) => Item): Item[] {
    const items: Item[] = [];
    this.each(fold, (guard) => items.push(item(guard)));
    return items;
  }

  private fixedValue(term: Term): number {
    return this.evaluatorOf(term)();
  }

  private position(access: Access): number {
    if (!access.at.every(this.isFixed)) throw new Unpostable();
    return this.positionOf(access)();
  }

  private condition(term: Term): Condition {
    const { sums } = this;
    if (typeof term === 'number' || this.isFixed(term)) return Boolean(this.fixedValue(term));
    switch (term.kind) {
      case 'operation':
        return this.connective(term) ?? sums.compare('!=', this.number(term), constant(0));
      case 'holds': {
        if (term.cell.field.kind === 'number')
          return sums.compare('=', this.number(term.cell), this.number(term.member));
        if (!this.isFixed(term.member)) throw new Unpostable();
        const members = this.memberships.get(term.cell.field)?.get(this.position(term.cell));
        const variable = members?.get(this.fixedValue(term.member));
        return variable === undefined ? Boolean(this.fixedValue(term)) : { kind: 'clause', literals: [variable] };
      }
      case 'given':
        this.position(term.cell);
        return Boolean(this.fixedValue(term));
      case 'among': {
        const operand = this.number(term.operand);
        return sums.any(term.values.map((value) => sums.compare('=', operand, constant(value))));
      }
      case 'fold':
        if (term.fold === 'forall')
          return sums.all(this.collect(term, (guard) => sums.any([sums.not(guard), this.condition(term.body)])));
        if (term.fold === 'exists')
          return sums.any(this.collect(term, (guard) => sums.all([guard, this.condition(term.body)])));
        if (term.fold === 'allDifferent') return sums.allDifferent(this.filteredValues(term));
    }
    return sums.compare('!=', this.number(term), constant(0));
  }

  /** Posts a comparison or a logical connective. Returns undefined for an arithmetic operation. */
  private connective({ operator, operands }: Operation): Condition | undefined {
    const { sums } = this;
    const comparison = COMPARISONS.find((one) => one === operator);
    if (comparison) return sums.compare(comparison, this.number(operands[0]), this.number(operands[1]));
    if (!CONNECTIVES.some((one) => one === operator)) return undefined;
    const first = this.condition(operands[0]);
    if (operator === 'not') return sums.not(first);
    if (operator === 'implies' && first === false) return true;
    const rest = operands.slice(1).map((operand) => this.condition(operand));
    if (operator === 'iff') return sums.compare('=', sums.count(first), sums.count(rest[0]));
    return operator === 'and'
      ? sums.all([first, ...rest])
      : sums.any([operator === 'or' ? first : sums.not(first), ...rest]);
  }

  /**
   * The values of a fold's body, for the rows that pass its filter in the current instance. The filter can be treated
   * as fixed even if it reads unknowns, because it only leaves out blanks and markers, which a repair does not move.
   */
  private filteredValues(fold: Fold): Sum[] {
    return this.collect(fold, () => (this.fixedValue(fold.where ?? 1) ? [this.number(fold.body)] : [])).flat();
  }

  private number(term: Term): Sum {
    const { sums } = this;
    if (typeof term === 'number' || this.isFixed(term)) return constant(this.fixedValue(term));
    switch (term.kind) {
      case 'cell':
        return this.amounts.get(term.field)?.get(this.position(term)) ?? constant(this.fixedValue(term));
      case 'formula':
        return this.number(this.expanded(term.formula));
      case 'cardinality': {
        const members = this.memberships.get(term.cell.field)?.get(this.position(term.cell));
        const fixed = this.membersOf(term.cell)().filter((member) => !members?.has(member));
        return sums.total([constant(fixed.length), ...[...(members?.values() ?? [])].map(variableSum)]);
      }
      case 'operation':
        return this.arithmetic(term) ?? sums.count(this.condition(term));
      case 'fold':
        if (term.fold === 'sum' || term.fold === 'min' || term.fold === 'max') return this.aggregate(term, term.fold);
    }
    return sums.count(this.condition(term));
  }

  private aggregate(fold: Fold, name: 'sum' | 'min' | 'max'): Sum {
    const { sums } = this;
    const known = this.closedFolds.get(fold);
    if (known) return known;
    const result =
      name === 'sum'
        ? sums.total(this.collect(fold, (guard) => sums.product(sums.count(guard), this.number(fold.body))))
        : sums.extreme(name, this.filteredValues(fold));
    if (!this.isClosed(fold)) return result;
    const short = sums.asOneTerm(result);
    this.closedFolds.set(fold, short);
    return short;
  }

  /** Builds the value of an arithmetic operation. Returns undefined for a comparison or a connective. */
  private arithmetic({ operator, operands }: Operation): Sum | undefined {
    const { sums } = this;
    const numbers = () => operands.map((operand) => this.number(operand));
    switch (operator) {
      case '+':
        return sums.total(numbers());
      case '-':
        return sums.total(numbers().map((sum, at) => (at === 0 && operands.length > 1 ? sum : scaled(sum, -1))));
      case '*':
        return numbers().reduce((left, right) => sums.product(left, right));
      case 'div':
      case 'mod':
        return sums.division(operator, ...(numbers() as [Sum, Sum]));
      case 'abs':
        return sums.extreme(
          'max',
          numbers().flatMap((sum) => [sum, scaled(sum, -1)]),
        );
      case 'min':
      case 'max':
        return sums.extreme(operator, numbers());
      case 'if': {
        const condition = this.condition(operands[0]);
        if (typeof condition === 'boolean') return this.number(operands[condition ? 1 : 2]);
        const [chosen, otherwise] = operands.slice(1).map((operand) => this.number(operand));
        return sums.total([
          otherwise,
          sums.product(sums.count(condition), sums.total([chosen, scaled(otherwise, -1)])),
        ]);
      }
      case 'hypot':
      case 'round':
      case 'floor':
      case 'ceil':
        throw new Unpostable();
      default:
        return undefined;
    }
  }
}

function hasClosedFold(term: Term): boolean {
  return typeof term === 'object' && ((term.kind === 'fold' && isClosed(term)) || partsOf(term).some(hasClosedFold));
}

function inner<Key, InnerKey, Value>(maps: Map<Key, Map<InnerKey, Value>>, key: Key): Map<InnerKey, Value> {
  const map = maps.get(key) ?? new Map<InnerKey, Value>();
  maps.set(key, map);
  return map;
}
