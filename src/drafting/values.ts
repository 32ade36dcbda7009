// The range of the integers in a parameter.

import { mean } from 'simple-statistics';
import type { Domain } from '../instance/data.js';
import { apply, essenceText, type Formula } from '../instance/formula.js';
import { spanOf, varies } from '../instance/numbers.js';
import type { Extent, Sketch } from './sketch.js';

const UNSEEN = [1, 10] as const;
/** Values follow a size when the largest of them reaches this share of it, on average. */
const REACH = 0.7;

/** `seen` has the integers of each sample. What the model declares always holds. With a sketch, they may follow a size. */
export function valueRange(
  seen: readonly (readonly number[])[],
  { low, high }: Domain = {},
  sketch?: Sketch,
): Extent & { guess?: string } {
  const spans = seen.map(spanOf);
  const [min, max] = spanOf(spans.flat());
  const isConstant = typeof low === 'number' && typeof high === 'number';
  if (low !== undefined && high !== undefined && (min > max || !isConstant)) return { low, high };
  if (min > max) {
    const start = low ?? (high === undefined ? UNSEEN[0] : apply('min', high, UNSEEN[0]));
    return { low: start, high: high ?? apply('+', start, UNSEEN[1] - UNSEEN[0]), guess: 'no data' };
  }
  const maxima = spans.map(([, most]) => most);
  const size = sketch && typeof high !== 'number' && min >= -1 && max > 1 ? trackedSize(maxima, sketch) : undefined;
  if (size) return { low: Math.min(min, 1), high: size, guess: `the samples' values stay within ${essenceText(size)}` };
  return { low: min, high: max, guess: min === low && max === high ? undefined : "the samples' range" };
}

/** The size that bounds the values most closely in every sample, as it does when they are indices. */
export function trackedSize(maxima: readonly number[], sketch: Sketch): Formula | undefined {
  const samples = [...maxima.keys()].filter((sample) => Number.isFinite(maxima[sample]));
  if (samples.length === 0) return undefined;
  // Values come near a size that never changes by chance, so they must meet that one exactly.
  return [...sketch.scalars.values()]
    .filter(({ isSize }) => isSize)
    .flatMap(({ name, values }) => (varies(values) ? [name, apply('-', name, 1)] : [name]))
    .map((size) => {
      const values = sketch.valuesOf(size);
      return { size, needed: varies(values) ? REACH : 1, shares: samples.map((at) => maxima[at] / values[at]) };
    })
    .filter(({ needed, shares }) => shares.every((share) => share >= 0 && share <= 1) && mean(shares) >= needed)
    .sort((a, b) => mean(b.shares) - mean(a.shares))[0]?.size;
}
