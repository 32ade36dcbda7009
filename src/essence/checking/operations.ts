import { InputError, type Place } from '../../support/errors.js';
import { ASSOCIATIVE } from '../syntax/grammar.js';
import type { Expression, Field, Span } from '../syntax/tree.js';
import type { Value } from '../value.js';
import { MIRRORED, type Operator, resultOf, SPELLINGS, UNSUPPORTED } from './signatures.js';
import { CONSTANT, DECISION, type DomainTerm, levelOf, type Term } from './term.js';
import { ANY, BOOL, INT, listOf, printType, type Type, unify } from './type.js';

export function constant(value: Value, type: Type, place: Place): Term {
  return { kind: 'value', value, type, level: CONSTANT, place };
}

export function build(type: Type, items: readonly Term[], place: Place): Term {
  return { kind: 'build', items, type, level: levelOf(items), place };
}

export function apply(operator: Operator, operands: readonly Term[], type: Type, place: Place): Term {
  return { kind: 'apply', operator, operands, type, level: levelOf(operands), place };
}

export function expectType(term: Term, expected: Type, role: string): Term {
  const type = unify(term.type, expected);
  if (!type) throw new InputError(`${role} must be ${printType(expected)}, not ${printType(term.type)}`, term.place);
  return term.type.kind === 'any' ? { ...term, type } : term;
}

/** The type that all the items of a literal share. */
export function commonType(items: readonly Term[], initial = ANY): Type {
  return items.reduce((type, item) => {
    const common = unify(type, item.type);
    if (common) return common;
    throw new InputError(`this item is ${printType(item.type)} where ${printType(type)} is expected`, item.place);
  }, initial);
}

export function membersOf(domain: DomainTerm, place: Place): Term {
  if (!domain.finite) throw new InputError('this domain is infinite, so its values cannot be listed', place);
  return { kind: 'members', domain, type: listOf(domain.type), level: domain.level, place };
}

/** Chooses the operator that a spelling means for these operands. */
export function operate(spelling: string, operands: readonly Term[], place: Place): Term {
  if (UNSUPPORTED.has(spelling)) throw new InputError(`the operator "${spelling}" is not supported`, place);
  if (operands.length > 2 && ASSOCIATIVE.has(spelling)) {
    const middle = operands.length >> 1;
    const halves = [operands.slice(0, middle), operands.slice(middle)];
    return operate(
      spelling,
      halves.map((half) => (half.length > 1 ? operate(spelling, half, place) : half[0])),
      place,
    );
  }
  if (operands.length === 2 && (spelling === 'min' || spelling === 'max')) {
    return operate(spelling, [build(listOf(commonType(operands)), operands, place)], place);
  }
  const mirror = MIRRORED.get(spelling);
  const ordered = mirror ? operands.toReversed() : ['=', '!='].includes(spelling) ? alike(operands) : operands;
  const types = ordered.map(({ type }) => type);
  for (const operator of SPELLINGS.get(mirror ?? spelling) ?? []) {
    const type = resultOf(operator, types);
    if (type) return apply(operator, ordered, type, place);
  }
  throw misapplied(spelling, operands, place);
}

/** A list stands for a sequence where it is compared with one. */
function alike(operands: readonly Term[]): readonly Term[] {
  if (!operands.some(({ type }) => type.kind === 'sequence')) return operands;
  return operands.map((operand) => {
    const type = resultOf('toSequence', [operand.type]);
    return type ? apply('toSequence', [operand], type, operand.place) : operand;
  });
}

export function misapplied(spelling: string, operands: readonly Term[], place: Place): InputError {
  const types = operands.map(({ type }) => printType(type)).join(' and ') || 'nothing';
  const counts = ['+', '-', '*', 'sum'].includes(spelling) && /\bbool\b/.test(types);
  const hint = counts ? '. Use toInt to count a Boolean' : '';
  return new InputError(`"${spelling === '|' ? '|...|' : spelling}" cannot be applied to ${types}${hint}`, place);
}

/** `flatten(m)` joins all dimensions, and `flatten(n, m)` the first n + 1. */
export function flatten(operands: readonly Term[], place: Place): Term {
  let matrix = operands.at(-1);
  if (matrix?.type.kind !== 'matrix' || operands.length > 2) throw misapplied('flatten', operands, place);
  if (operands.length === 2) {
    const depth = literalInteger(operands[0], 'the depth of flatten');
    for (let joined = 0; joined < depth; joined++) matrix = operate('concatenate', [matrix], place);
    return matrix;
  }
  // The outer list makes the result count from 1 even when there is one dimension.
  matrix = build(listOf(matrix.type), [matrix], place);
  while (resultOf('concatenate', [matrix.type])) matrix = operate('concatenate', [matrix], place);
  return matrix;
}

export function literalInteger(term: Term, role: string): number {
  if (term.kind === 'value' && typeof term.value === 'number') return term.value;
  throw new InputError(`${role} must be a literal integer`, term.place);
}

/** `pred` or `succ` of an integer or Boolean. A step past the end is undefined, which for a Boolean is false. */
export function stepScalar(direction: 'pred' | 'succ', operands: readonly Term[], place: Place): Term {
  const [operand] = operands;
  if (operands.length === 1 && operand.type.kind === 'int') {
    return operate(direction === 'succ' ? '+' : '-', [operand, constant(1, INT, place)], place);
  }
  if (operands.length !== 1 || operand.type.kind !== 'bool') throw misapplied(direction, operands, place);
  return direction === 'succ' ? operate('!', operands, place) : constant(false, BOOL, place);
}

export function withoutDecisions<Checked extends Term | DomainTerm>(checked: Checked, role: string): Checked {
  if (checked.level === DECISION) throw new InputError(`${role} cannot depend on a decision variable`, checked.place);
  return checked;
}

export function span({ from, to }: Span, check: (bound: Expression) => Term): Span<Term> {
  return { kind: 'span', from: from && check(from), to: to && check(to) };
}

export function sortFields<Written, Item>(
  fields: readonly Field<Written>[],
  check: (item: Written) => Item,
): { names: string[]; items: Item[] } {
  const sorted = fields.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  const repeated = sorted.find(({ name }, at) => name === sorted[at - 1]?.name);
  if (repeated) throw new InputError(`the field "${repeated.name}" appears twice`, repeated.place);
  return { names: sorted.map(({ name }) => name), items: sorted.map(({ item }) => check(item)) };
}
