// Evaluates a term on one instance. The term is first compiled to closures, because its body runs once for each cell.

import type { Tables } from '../../instance/structure/fields.js';
import { type Access, type Counter, type Fold, isClosed, type Operator, type Term } from './term.js';

/** Real numbers that differ by less than this are equal. */
const TOLERANCE = 1e-9;

type Evaluator = () => number;

/**
 * The meaning of each operator. A blank cell, a cell outside its array and a division by zero are NaN, which makes
 * every comparison false.
 */
export const OPERATIONS: Readonly<Record<Operator, (a: number, b: number, c: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => (b === 0 ? Number.NaN : Math.trunc(a / b)),
  mod: (a, b) => a % b,
  abs: (a) => Math.abs(a),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  if: (condition, a, b) => (condition ? a : b),
  hypot: (a, b) => Math.hypot(a, b),
  round: (a) => Math.round(a),
  floor: (a) => Math.floor(a),
  ceil: (a) => Math.ceil(a),
  '=': (a, b) => Number(a === b || Math.abs(a - b) < TOLERANCE),
  '!=': (a, b) => Number(Math.abs(a - b) >= TOLERANCE),
  '<': (a, b) => Number(a < b - TOLERANCE),
  '<=': (a, b) => Number(a <= b + TOLERANCE),
  '>': (a, b) => Number(a > b + TOLERANCE),
  '>=': (a, b) => Number(a >= b - TOLERANCE),
  and: (a, b) => Number(Boolean(a && b)),
  or: (a, b) => Number(Boolean(a || b)),
  not: (a) => Number(!a),
  implies: (a, b) => Number(Boolean(!a || b)),
  iff: (a, b) => Number(!a === !b),
};

/** The value of a term without free counters. It must have no numbering. */
export function evaluate(term: Term, instance: Tables): number {
  return new Evaluation(instance).of(term)();
}

export function isTrue(term: Term, instance: Tables): boolean {
  return evaluate(term, instance) === 1;
}

function once(evaluator: Evaluator): Evaluator {
  let value: number | undefined;
  return () => (value ??= evaluator());
}

/** Makes evaluators for one instance. They share the current value of each counter. */
export class Evaluation {
  private readonly counters = new Map<Counter, { value: number }>();

  constructor(private readonly instance: Tables) {}

  of(term: Term): Evaluator {
    if (typeof term === 'number') return () => term;
    switch (term.kind) {
      case 'counter': {
        const slot = this.slotOf(term);
        return () => slot.value;
      }
      case 'formula': {
        const value = this.instance.value(term.formula);
        return () => value;
      }
      case 'cell': {
        const [cells, position] = [this.instance.numbers(term.field), this.positionOf(term)];
        return () => cells[position()] ?? Number.NaN;
      }
      case 'operation':
        return this.operation(term.operator, term.operands);
      case 'fold':
        return isClosed(term) ? once(this.fold(term)) : this.fold(term);
      case 'holds': {
        const [members, member] = [this.membersOf(term.cell), this.of(term.member)];
        return () => Number(members().includes(member()));
      }
      case 'cardinality': {
        const members = this.membersOf(term.cell);
        return () => members().length;
      }
      case 'given': {
        const value = this.of(term.cell);
        return () => Number(!Number.isNaN(value()));
      }
      case 'among': {
        const [value, values] = [this.of(term.operand), new Set(term.values)];
        return () => Number(values.has(value()));
      }
      case 'numbering':
      case 'level':
        throw new Error('a term with a numbering cannot be evaluated');
    }
  }

  /** The place of a cell in its field's list of cells, or -1 when an index is outside its axis. */
  positionOf({ field, at }: Access): Evaluator {
    const indices = at.map((index) => this.of(index));
    const [firsts, sizes] = [field.axes.map(({ first }) => this.instance.value(first)), this.instance.sizes(field)];
    return () => {
      let position = 0;
      for (let axis = 0; axis < indices.length; axis++) {
        const offset = indices[axis]() - firsts[axis];
        if (!(offset >= 0 && offset < sizes[axis])) return -1;
        position = position * sizes[axis] + offset;
      }
      return position;
    };
  }

  /** Gives a function that calls `visit` for each combination of the counters' values, until `visit` returns false. */
  loop(counters: readonly Counter[]): (visit: () => boolean) => boolean {
    if (counters.length === 0) return (visit) => visit();
    const [{ over }, slot, inner] = [counters[0], this.slotOf(counters[0]), this.loop(counters.slice(1))];
    if ('kind' in over) {
      const members = this.membersOf(over);
      return (visit) =>
        members().every((member) => {
          slot.value = member;
          return inner(visit);
        });
    }
    const first = this.instance.value(over.first);
    const end = first + this.instance.size(over);
    return (visit) => {
      for (slot.value = first; slot.value < end; slot.value++) if (!inner(visit)) return false;
      return true;
    };
  }

  private slotOf(counter: Counter): { value: number } {
    const slot = this.counters.get(counter) ?? { value: Number.NaN };
    this.counters.set(counter, slot);
    return slot;
  }

  /** The members of a set, or the one value of a reference. */
  membersOf(access: Access): () => readonly number[] {
    const [lists, position] = [this.instance.lists(access.field), this.positionOf(access)];
    return () => lists[position()] ?? [];
  }

  private operation(operator: Operator, operands: readonly Term[]): Evaluator {
    const [apply, parts] = [OPERATIONS[operator], operands.map((operand) => this.of(operand))];
    if (operator === 'if') return () => (parts[0]() ? parts[1]() : parts[2]());
    if (operator === 'implies') return () => Number(Boolean(!parts[0]() || parts[1]()));
    if (parts.length === 1) return () => apply(parts[0](), 0, 0);
    return parts.reduce((left, right) => () => apply(left(), right(), 0));
  }

  private fold({ fold, counters, where = 1, body }: Fold): Evaluator {
    const [loop, passes, value] = [this.loop(counters), this.of(where), this.of(body)];
    if (fold === 'forall') return () => Number(loop(() => !passes() || Boolean(value())));
    if (fold === 'exists') return () => Number(!loop(() => !passes() || !value()));
    if (fold === 'allDifferent') {
      return () => {
        const seen = new Set<number>();
        return Number(loop(() => !passes() || seen.size < seen.add(value()).size));
      };
    }
    const combine = OPERATIONS[fold === 'sum' ? '+' : fold];
    return () => {
      let result: number | undefined;
      loop(() => {
        if (passes()) result = result === undefined ? value() : combine(result, value(), 0);
        return true;
      });
      return result ?? 0;
    };
  }
}
