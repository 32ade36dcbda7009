// Lists the traits of an instance: the unusual things in it, such as a zero or an empty set. Fuzzing uses them to tell
// the causes of faults apart.

import type { Edit, Outline } from '../../instance/moves.js';
import { upTo } from '../../instance/structure/fields.js';
import { numbersOf, type OutlineField, renumbering, rewriting, valuesOf, within } from './cells.js';

export interface Trait {
  /** A description, such as "a zero in duration". The same trait has the same text in every instance. */
  readonly text: string;
  /** An edit that removes the trait and changes little else. A size has none, because no edit adds members. */
  readonly undo?: Edit;
}

/** A number from this one up has the trait "a large value". */
const MIN_LARGE_VALUE = 100;

const VALUE_TRAITS: Readonly<Record<string, (value: number, field: OutlineField) => boolean>> = {
  'a zero': (value) => value === 0,
  'a one': (value) => value === 1,
  'a negative value': (value) => value < 0,
  'a large value': (value) => value >= MIN_LARGE_VALUE,
  'the largest allowed value': (value, { high }) => value === high && value > 1,
};

export function traitsOf({ entities, fields }: Outline): Trait[] {
  return [
    ...entities.filter(({ size }) => size <= 1).map(({ name, size }) => ({ text: `${name} = ${Math.max(0, size)}` })),
    ...fields.flatMap((field) => [...valueTraits(field), ...ties(field), ...emptySets(field)]),
  ];
}

/** Tells whether an instance has all the traits in `texts`. The answer for an empty list is false. */
export function hasAll(outline: Outline, texts: readonly string[]): boolean {
  const own = new Set(traitsOf(outline).map(({ text }) => text));
  return texts.length > 0 && texts.every((text) => own.has(text));
}

/**
 * Lists the `VALUE_TRAITS` of a field. Each undo gives equal values the same replacement, so that removing a zero does
 * not remove a tie as well.
 */
function valueTraits(field: OutlineField): Trait[] {
  if (field.base === 'bool' || field.refersTo.length > 0) return [];
  const numbers = numbersOf(field);
  return Object.entries(VALUE_TRAITS).flatMap(([words, isSpecial]) => {
    const special = [...new Set(numbers.filter((value) => isSpecial(value, field)))];
    if (special.length === 0) return [];
    const unused = unusedValues(field, special.length).filter((value) => !isSpecial(value, field));
    const used = numbers.find((value) => !isSpecial(value, field));
    const replaced = (value: number) => unused[special.indexOf(value) % unused.length] ?? used ?? value;
    const undo = renumbering(field, (value) => (isSpecial(value, field) ? replaced(value) : value));
    return [{ text: `${words} in ${field.name}`, undo }];
  });
}

function ties(field: OutlineField): Trait[] {
  const numbers = numbersOf(field);
  const repeats = numbers.length - new Set(numbers).size;
  if (field.base === 'bool' || repeats === 0) return [];
  const unused = unusedValues(field, repeats);
  const seen = new Set<number>();
  const distinct = (value: number): number => {
    const own = seen.has(value) ? (unused.shift() ?? value) : value;
    seen.add(value);
    return own;
  };
  return [
    { text: `equal values in ${field.name}`, undo: unused.length < repeats ? undefined : renumbering(field, distinct) },
  ];
}

function emptySets(field: OutlineField): Trait[] {
  const isEmpty = (value: unknown): boolean => Array.isArray(value) && value.length === 0;
  if (!valuesOf(field).some(isEmpty)) return [];
  const undo = rewriting(field, (value) => (isEmpty(value) ? [within(field, field.high ?? 1)] : value));
  return [{ text: `an empty set in ${field.name}`, undo }];
}

/**
 * Gives at least `count` small values that the field does not use, if its domain has that many. 1 and 0 come last,
 * because they are traits themselves.
 */
function unusedValues(field: OutlineField, count: number): number[] {
  const used = new Set(numbersOf(field));
  const tried = [...upTo(used.size + count + 1, within(field, 2)), 1, 0];
  return [...new Set(tried)].filter((value) => !used.has(value) && within(field, value) === value);
}
