// The part of MiniZinc in which models write their index sets and domains.
import { Scanner } from '../../formats/scanner.js';
import { parseExpression, type Syntax } from '../../minizinc/text/expressions.js';
import { InputError } from '../../support/errors.js';
import { combine, constant, type Extent, type Operator, type Quantity, sizeOf } from '../quantity.js';

export type Meaning = Quantity | Extent;

export interface Names {
  /** An integer or a range. */
  meaningOf(name: string): Meaning | undefined;
  indicesOf(array: string): readonly Extent[] | undefined;
}

const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['+', '+'],
  ['-', '-'],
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
  const fail = (): never => {
    throw new Untranslatable();
  };
  const integer = (meaning: Meaning): Quantity => (isExtent(meaning) ? fail() : meaning);

  const call = (name: string, args: readonly Syntax[]): Meaning => {
    const dimension = /^index_set(?:_(\d)of\d)?$/.exec(name);
    if (dimension || name === 'length') {
      const [array] = args;
      const indices = (typeof array === 'object' && array.form === 'name' && names.indicesOf(array.name)) || fail();
      if (dimension) return indices[Number(dimension[1] ?? 1) - 1] ?? fail();
      return indices.map(sizeOf).reduce((left, right) => combine(left, '*', right));
    }
    if (!['card', 'min', 'max'].includes(name)) return fail();
    const [first, second] = args.map(meaningOf);
    if (name === 'card') return isExtent(first) ? sizeOf(first) : fail();
    if (isExtent(first)) return name === 'min' ? first.low : first.high;
    return args.length === 2 ? combine(first, name === 'min' ? 'min' : 'max', integer(second)) : fail();
  };

  const meaningOf = (syntax: Syntax): Meaning => {
    if (typeof syntax !== 'object') return typeof syntax === 'number' ? constant(syntax) : fail();
    if (syntax.form === 'name') return names.meaningOf(syntax.name) ?? fail();
    if (syntax.form === 'call') return call(syntax.name, syntax.args);
    if (syntax.form !== 'chain') return fail();
    const [first, ...rest] = syntax.operands.map((operand) => integer(meaningOf(operand)));
    if (syntax.operators.join() === '..') return { low: first, high: rest[0] };
    return rest.reduce((left, right, at) => combine(left, OPERATORS.get(syntax.operators[at]) ?? fail(), right), first);
  };

  try {
    return meaningOf(parseExpression(new Scanner(text, '')));
  } catch (error) {
    if (error instanceof Untranslatable || error instanceof InputError) return undefined;
    throw error;
  }
}
