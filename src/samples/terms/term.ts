// Expressions over the fields of an instance. A rule is written once as a term. The term is then printed as MiniZinc
// or Essence, evaluated on an instance, or posted as constraints for a repair.

import { apply, type Formula } from '../../instance/formula.js';
import type { Field, Space } from '../../instance/structure/fields.js';

/** The words of a rule show an offset to this many decimal places, which hides floating-point noise. */
const PRINTED_DECIMALS = 6;

/** A truth value is 0 or 1, so a sum of comparisons counts them. */
export type Term =
  | number
  | Counter
  | Access
  /** An expression over sizes, such as the first index of a space. */
  | { readonly kind: 'formula'; readonly formula: Formula }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly Term[] }
  | Fold
  /** Whether a set holds a member, or a reference is to it. The member is a value of the field's target. */
  | { readonly kind: 'holds'; readonly cell: Access; readonly member: Term }
  /** How many members a set has. */
  | { readonly kind: 'cardinality'; readonly cell: Access }
  /** Whether a cell has a value. One that is absent, or left to the solver, has none. */
  | { readonly kind: 'given'; readonly cell: Access }
  | { readonly kind: 'among'; readonly operand: Term; readonly values: readonly number[] }
  | Numbering
  /** The number that a numbering gives to one index. */
  | { readonly kind: 'level'; readonly levels: Levels; readonly at: Term };

/**
 * A bound variable, such as the `i` of `forall(i in 1..n)`. It ranges over the indices of a space or the members of a
 * set. Counters have no names, and two are the same only if they are the same object.
 */
export interface Counter {
  readonly kind: 'counter';
  readonly over: Space | Access;
}

/** A cell of a field, at one index for each axis. The indices are those that the data uses, not positions from 0. */
export interface Access {
  readonly kind: 'cell';
  readonly field: Field;
  readonly at: readonly Term[];
}

export const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='] as const;
export const CONNECTIVES = ['and', 'or', 'not', 'implies', 'iff'] as const;

/**
 * `div` and `mod` round towards zero. `hypot` is the length of a vector as a real number, which `round`, `floor` and
 * `ceil` make whole. `if` takes a condition and two values. `+`, `*`, `min`, `max`, `and` and `or` take any number of
 * operands.
 */
export type Operator =
  | (typeof COMPARISONS)[number]
  | (typeof CONNECTIVES)[number]
  | ('+' | '-' | '*' | 'div' | 'mod' | 'abs' | 'min' | 'max' | 'if')
  | ('hypot' | 'round' | 'floor' | 'ceil');

/** Combines the body over all values of the counters that pass `where`. The extreme of no values is 0. */
export interface Fold {
  readonly kind: 'fold';
  readonly fold: 'forall' | 'exists' | 'sum' | 'min' | 'max' | 'allDifferent';
  readonly counters: readonly Counter[];
  readonly where?: Term;
  readonly body: Term;
}

/**
 * The array of numbers that a `Numbering` assigns, with one for each index of a space. It is compared by object
 * identity.
 */
export interface Levels {
  readonly space: Space;
}

/**
 * The condition that the indices of a space can be given numbers from 1 to its size so that the body holds. For
 * example, a graph has no cycle if its nodes can be numbered so that every edge leads to a higher number. Such a term
 * is only printed, since evaluating it would take a search.
 */
export interface Numbering {
  readonly kind: 'numbering';
  readonly levels: Levels;
  readonly body: Term;
}

export function operation(operator: Operator, ...operands: Term[]): Term {
  const isList = ['+', '*', 'min', 'max', 'and', 'or'].includes(operator);
  return isList && operands.length === 1 ? operands[0] : { kind: 'operation', operator, operands };
}

/** `term + offset`, written as a difference when the offset is negative. */
export function shifted(term: Term, offset: number): Term {
  if (typeof term === 'number') return term + offset;
  return offset === 0 ? term : operation(offset < 0 ? '-' : '+', term, Math.abs(offset));
}

/** Writes `text + offset` for the words of a rule, with a minus sign when the offset is negative. */
export function shiftedText(text: string, offset: number): string {
  return offset === 0
    ? text
    : `${text} ${offset < 0 ? '-' : '+'} ${Number(Math.abs(offset).toFixed(PRINTED_DECIMALS))}`;
}

export function formulaTerm(formula: Formula): Term {
  return typeof formula === 'number' ? formula : { kind: 'formula', formula };
}

export const firstOf = (space: Space): Term => formulaTerm(space.first);
export const sizeOf = (space: Space): Term => formulaTerm(space.size);

export function lastOf({ first, size }: Space): Term {
  return formulaTerm(typeof first === 'number' ? apply('+', size, first - 1) : apply('-', apply('+', first, size), 1));
}

/** The space whose indices a term takes, if it is a counter or a reference. */
export function spaceOfTerm(term: Term): Space | undefined {
  if (typeof term === 'number') return undefined;
  if (term.kind === 'cell') return term.field.target;
  if (term.kind !== 'counter') return undefined;
  return 'kind' in term.over ? term.over.field.target : term.over;
}

/**
 * The index of `to` that corresponds to a counter or a reference. Two spaces with one key may start at different
 * indices, as when the data counts machines from 0 and the model from 1. Any other term is left as it is.
 */
export function indexIn(to: Space, index: Term): Term {
  const from = spaceOfTerm(index);
  if (from?.key !== to.key || JSON.stringify(from.first) === JSON.stringify(to.first)) return index;
  return typeof from.first === 'number' && typeof to.first === 'number'
    ? shifted(index, to.first - from.first)
    : operation('+', operation('-', index, firstOf(from)), firstOf(to));
}

/**
 * The cell of a field at some indices, which are shifted to suit the field's own index sets. A scalar takes no indices.
 */
export function cell(field: Field, ...at: Term[]): Access {
  return { kind: 'cell', field, at: at.map((index, axis) => indexIn(field.axes[axis], index)) };
}

export function holds(access: Access, member: Term): Term {
  const { target } = access.field;
  return { kind: 'holds', cell: access, member: target ? indexIn(target, member) : member };
}

type Body = (...counters: Counter[]) => Term;

/** The condition that all of some conditions hold. Those that are undefined are left out. */
export function allOf(...conditions: (Term | undefined)[]): Term {
  const given = conditions.filter((condition) => condition !== undefined);
  return given.length > 0 ? operation('and', ...given) : 1;
}

/**
 * Builds a fold with one counter for each range, over the values that meet all the `where` conditions. When there are
 * no ranges, the fold is simplified if possible: a `forall` with a condition becomes `where -> body`, for example.
 */
export function foldWhere(
  name: Fold['fold'],
  ranges: readonly (Space | Access)[],
  parts: (...counters: Counter[]) => { body: Term; where: readonly Term[] },
): Term {
  const counters = ranges.map((over): Counter => ({ kind: 'counter', over }));
  const { body, where: conditions } = parts(...counters);
  const where = conditions.length > 0 ? allOf(...conditions) : undefined;
  if (ranges.length === 0 && where === undefined && name !== 'allDifferent') return body;
  if (ranges.length === 0 && where !== undefined && (name === 'forall' || name === 'exists'))
    return operation(name === 'forall' ? 'implies' : 'and', where, body);
  return { kind: 'fold', fold: name, counters, body, where };
}

/** A fold with at most one condition. */
export function fold(name: Fold['fold'], ranges: readonly (Space | Access)[], body: Body, where?: Body): Term {
  return foldWhere(name, ranges, (...at) => ({ body: body(...at), where: where ? [where(...at)] : [] }));
}

export function forAll(ranges: readonly (Space | Access)[], body: Body, where?: Body): Term {
  return fold('forall', ranges, body, where);
}

export function numbering(space: Space, body: (levelOf: (index: Term) => Term) => Term): Numbering {
  const levels = { space };
  return { kind: 'numbering', levels, body: body((index) => ({ kind: 'level', levels, at: indexIn(space, index) })) };
}

/** The terms that a term is directly made of. */
export function partsOf(term: Term): readonly Term[] {
  if (typeof term === 'number') return [];
  switch (term.kind) {
    case 'counter':
    case 'formula':
      return [];
    case 'cell':
      return term.at;
    case 'operation':
      return term.operands;
    case 'fold': {
      const sets = term.counters.flatMap(({ over }) => ('kind' in over ? [over] : []));
      return [...sets, ...(term.where === undefined ? [] : [term.where]), term.body];
    }
    case 'holds':
      return [term.cell, term.member];
    case 'cardinality':
    case 'given':
      return [term.cell];
    case 'among':
      return [term.operand];
    case 'numbering':
      return [term.body];
    case 'level':
      return [term.at];
  }
}

/** The fields whose cells a term reads, in the order of their first mention. */
export function fieldsIn(term: Term): Field[] {
  const own = typeof term === 'object' && term.kind === 'cell' ? [term.field] : [];
  return [...new Set([...own, ...partsOf(term).flatMap(fieldsIn)])];
}

export function hasNumbering(term: Term): boolean {
  return typeof term === 'object' && (term.kind === 'numbering' || partsOf(term).some(hasNumbering));
}

/** Whether every counter in a term is bound within it, so that the term has one value in an instance. */
export function isClosed(term: Term, bound: readonly Counter[] = []): boolean {
  if (typeof term === 'number') return true;
  if (term.kind === 'counter') return bound.includes(term);
  const inside = term.kind === 'fold' ? [...bound, ...term.counters] : bound;
  return partsOf(term).every((part) => isClosed(part, inside));
}
