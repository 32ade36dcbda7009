// Turns a problem's integer parameters into givens, with the ranges and relations that the samples show.

import { essenceText } from '../instance/formula.js';
import { suggestsMinAndMax } from '../instance/names.js';
import { spanOf, varies } from '../instance/numbers.js';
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
  const someSizeVaries = scalars.some(({ isSize, values }) => isSize && varies(values));
  for (const scalar of scalars.toSorted((a, b) => Number(b.isSize) - Number(a.isSize))) {
    const { name, formula } = scalar;
    if (formula !== undefined) {
      lettings.push({ text: `letting ${name} be ${essenceText(formula)}`, guess: 'so in every sample' });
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
  { values, declared: { low, high } = {}, isSize }: Scalar,
  someSizeVaries: boolean,
): { min: number; max: number; guess?: string } {
  const floor = typeof low === 'number' ? low : Number.NEGATIVE_INFINITY;
  const ceiling = typeof high === 'number' ? high : Number.POSITIVE_INFINITY;
  const seen = values.filter(Number.isFinite);
  if (seen.length === 0) {
    if (Number.isFinite(floor) && Number.isFinite(ceiling)) return { min: floor, max: ceiling };
    const [from, to] = isSize ? UNSEEN_SIZES : UNSEEN_VALUES;
    const min = Math.min(Math.max(from, floor), ceiling);
    return { min, max: Math.min(min + to - from, ceiling), guess: 'no data' };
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

/** The declared bounds that depend on other scalars, and so cannot be part of a given's range. */
function declaredConditions({ name, declared: { low = 0, high = 0 } = {} }: Scalar): Line[] {
  return [
    ...(typeof low === 'number' ? [] : [{ text: `where ${essenceText(low)} <= ${name}` }]),
    ...(typeof high === 'number' ? [] : [{ text: `where ${name} <= ${essenceText(high)}` }]),
  ];
}

/** The inequalities that every sample obeys and the ranges do not enforce: against sizes, and from a `min` to its `max`. */
function orderings(givens: readonly Given[]): Line[] {
  const below = (a: Given, b: Given): boolean => {
    const comparable = (b.isSize && (a.isSize || a.min < a.max)) || suggestsMinAndMax(a.name, b.name);
    const gaps = a.values.map((value, sample) => b.values[sample] - value);
    return comparable && a.max > b.min && gaps.every((gap) => gap >= 0) && gaps.some((gap) => gap > 0);
  };
  return givens.flatMap((a) =>
    givens
      .filter((b) => below(a, b) && !givens.some((middle) => below(a, middle) && below(middle, b)))
      .map((b) => ({ text: `where ${a.name} <= ${b.name}`, guess: 'so in every sample' })),
  );
}
