// The part of MiniZinc in which models write their index sets and domains.
import { combine, constant, type Extent, type Operator, type Quantity, sizeOf } from '../quantity.js';

export type Meaning = Quantity | Extent;

export interface Names {
  /** An integer or a range. */
  meaningOf(name: string): Meaning | undefined;
  indicesOf(array: string): readonly Extent[] | undefined;
}

const SUMS: ReadonlyMap<string, Operator> = new Map([
  ['+', '+'],
  ['-', '-'],
]);
const PRODUCTS: ReadonlyMap<string, Operator> = new Map([
  ['*', '*'],
  ['div', '/'],
  ['mod', '%'],
]);

class Untranslatable extends Error {}

export function isExtent(meaning: Meaning | undefined): meaning is Extent {
  return meaning !== undefined && 'low' in meaning;
}

/** Translates integer arithmetic and ranges over sizes. Gives nothing for whatever else the text holds. */
export function translate(text: string, names: Names): Meaning | undefined {
  const tokens = text.match(/\.\.|'[^']*'|\w+|\S/g) ?? [];
  let at = 0;

  const fail = (): never => {
    throw new Untranslatable();
  };
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const closed = <Inner>(inner: Inner): Inner => (accept(')') ? inner : fail());
  const integer = (meaning: Meaning): Quantity => (isExtent(meaning) ? fail() : meaning);

  const chain = (operators: ReadonlyMap<string, Operator>, operand: () => Meaning): Meaning => {
    let left = operand();
    for (let operator = operators.get(tokens[at]); operator; operator = operators.get(tokens[at])) {
      at++;
      left = combine(integer(left), operator, integer(operand()));
    }
    return left;
  };
  const sum = (): Meaning => chain(SUMS, () => chain(PRODUCTS, atom));
  const range = (): Meaning => {
    const low = sum();
    return accept('..') ? { low: integer(low), high: integer(sum()) } : low;
  };

  const call = (name: string): Meaning => {
    const dimension = /^index_set(?:_(\d)of\d)?$/.exec(name);
    if (dimension || name === 'length') {
      const indices = names.indicesOf(tokens[at++]) ?? fail();
      if (dimension) return indices[Number(dimension[1] ?? 1) - 1] ?? fail();
      return indices.map(sizeOf).reduce((left, right) => combine(left, '*', right));
    }
    const first = range();
    if (name === 'card' && isExtent(first)) return sizeOf(first);
    if (name !== 'min' && name !== 'max') return fail();
    if (isExtent(first)) return name === 'min' ? first.low : first.high;
    return accept(',') ? combine(first, name, integer(range())) : fail();
  };

  const atom = (): Meaning => {
    if (accept('(')) return closed(range());
    if (accept('-')) return combine(constant(0), '-', integer(atom()));
    const token = tokens[at++] ?? fail();
    if (/^\d+$/.test(token)) return constant(Number(token));
    return accept('(') ? closed(call(token)) : (names.meaningOf(token) ?? fail());
  };

  try {
    const meaning = range();
    return at === tokens.length ? meaning : undefined;
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
