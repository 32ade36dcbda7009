// Turns a problem's integer parameters into givens, with the ranges and relations that the samples show.
import { suggestsMinAndMax } from '../samples/names.js';
import { spanOf } from '../samples/numbers.js';
import { type Quantity, valueIn, varies } from './quantity.js';
import type { Line, Scalar } from './sketch.js';

const UNSEEN_SIZES = [2, 20] as const;
const UNSEEN_VALUES = [1, 10] as const;

interface Given extends Scalar {
  readonly min: number;
  readonly max: number;
}

export function scalarLines(scalars: readonly Scalar[], withOrderings: boolean): Line[] {
  const lines: Line[] = [];
  const lettings: Line[] = [];
  const givens: Given[] = [];
  const someSizeVaries = scalars.some(({ isSize, quantity }) => isSize && varies(quantity));
  for (const scalar of scalars.toSorted((a, b) => Number(b.isSize) - Number(a.isSize))) {
    const { text: name } = scalar.quantity;
    const { formula } = scalar;
    if (formula) {
      lettings.push({ text: `letting ${name} be ${formula.text}`, guess: 'so in every sample' });
      continue;
    }
    const { min, max, guess } = rangeOf(scalar, someSizeVaries);
    givens.push({ ...scalar, min, max });
    lines.push({ text: `given ${name} : int(${min === max ? min : `${min}..${max}`})`, guess });
  }
  const declared = scalars.flatMap(declaredConditions);
  return [
    ...lines,
    ...lettings,
    ...declared,
    ...orderings(withOrderings ? givens : []).filter((line) => !declared.some(({ text }) => text === line.text)),
  ];
}

function rangeOf(
  { quantity, declared, isSize }: Scalar,
  someSizeVaries: boolean,
): { min: number; max: number; guess?: string } {
  const floor = declared?.low?.constant ?? Number.NEGATIVE_INFINITY;
  const ceiling = declared?.high?.constant ?? Number.POSITIVE_INFINITY;
  const seen = quantity.values.filter(Number.isFinite);
  if (seen.length === 0) {
    if (Number.isFinite(floor) && Number.isFinite(ceiling)) return { min: floor, max: ceiling };
    const [low, high] = isSize ? UNSEEN_SIZES : UNSEEN_VALUES;
    const min = Math.min(Math.max(low, floor), ceiling);
    return { min, max: Math.min(min + high - low, ceiling), guess: 'no data' };
  }
  const [least, max] = spanOf(seen);
  if (least === max && seen.length > 1 && (someSizeVaries || !isSize)) {
    return { min: least, max, guess: 'the same in every sample; widen it to tune it' };
  }
  // Samples are often hard ones, so sizes may also be smaller. One sample says nothing against larger ones.
  const widened = isSize || seen.length === 1;
  const min = widened ? Math.max(floor, Math.min(least, Math.max(2, Math.ceil(least / 2)))) : least;
  const top = isSize && seen.length === 1 ? Math.min(ceiling, 2 * max) : max;
  return { min, max: top, guess: `the samples have ${least === max ? least : `${least} to ${max}`}` };
}

function declaredConditions({ quantity: { text: name }, declared }: Scalar): Line[] {
  const varying = (bound?: Quantity): bound is Quantity => bound !== undefined && bound.constant === undefined;
  return [
    ...(varying(declared?.low) ? [{ text: `where ${declared.low.text} <= ${name}` }] : []),
    ...(varying(declared?.high) ? [{ text: `where ${name} <= ${declared.high.text}` }] : []),
  ];
}

/** The inequalities that every sample obeys and the ranges do not enforce: against sizes, and from a `min` to its `max`. */
function orderings(givens: readonly Given[]): Line[] {
  const below = (a: Given, b: Given): boolean => {
    const { text, values } = a.quantity;
    const comparable = (b.isSize && (a.isSize || a.min < a.max)) || suggestsMinAndMax(text, b.quantity.text);
    const gaps = values.map((value, sample) => valueIn(b.quantity, sample) - value);
    return comparable && a.max > b.min && gaps.every((gap) => gap >= 0) && gaps.some((gap) => gap > 0);
  };
  return givens.flatMap((a) =>
    givens
      .filter((b) => below(a, b) && !givens.some((middle) => below(a, middle) && below(middle, b)))
      .map((b) => ({ text: `where ${a.quantity.text} <= ${b.quantity.text}`, guess: 'so in every sample' })),
  );
}
