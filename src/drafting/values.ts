// The range of the integers in a parameter.

import { mean } from 'simple-statistics';
import { spanOf } from '../samples/numbers.js';
import { between, combine, constant, type Extent, type Quantity, valueIn, varies } from './quantity.js';

const UNSEEN = [1, 10] as const;
/** Values follow a size when the largest of them reaches this share of it, on average. */
const REACH = 0.7;

/** `seen` has the integers of each sample. What the model declares always holds. */
export function valueRange(
  seen: readonly (readonly number[])[],
  sizes: readonly Quantity[],
  declared: Partial<Extent> = {},
): Extent & { guess?: string } {
  const spans = seen.map(spanOf);
  const [min, max] = spanOf(spans.flat().filter(Number.isFinite));
  if (min > max) return unseenRange(declared);
  if (declared.low && declared.high && [declared.low, declared.high].some((bound) => bound.constant === undefined)) {
    return { low: declared.low, high: declared.high };
  }
  const size =
    declared.high?.constant === undefined && min >= -1 && max > 1
      ? trackedSize(
          spans.map(([, high]) => high),
          sizes,
        )
      : undefined;
  if (size)
    return { low: constant(Math.min(min, 1)), high: size, guess: `the samples' values stay within ${size.text}` };
  const asDeclared = min === declared.low?.constant && max === declared.high?.constant;
  return { ...between(min, max), guess: asDeclared ? undefined : "the samples' range" };
}

function unseenRange({ low, high }: Partial<Extent>): Extent & { guess?: string } {
  if (low && high) return { low, high };
  const width = constant(UNSEEN[1] - UNSEEN[0]);
  const start = low ?? (high ? combine(high, 'min', constant(UNSEEN[0])) : constant(UNSEEN[0]));
  return { low: start, high: high ?? combine(start, '+', width), guess: 'no data' };
}

/** The size that bounds the values most closely in every sample, as it does when they are indices. */
export function trackedSize(maxima: readonly number[], sizes: readonly Quantity[]): Quantity | undefined {
  const samples = [...maxima.keys()].filter((sample) => Number.isFinite(maxima[sample]));
  if (samples.length === 0) return undefined;
  const sharesOf = (size: Quantity): number[] => samples.map((sample) => maxima[sample] / valueIn(size, sample));
  // Values come near a size that never changes by chance, so they must meet that one exactly.
  return sizes
    .flatMap((size) => (varies(size) ? [size, combine(size, '-', constant(1))] : [size]))
    .map((size) => ({ size, shares: sharesOf(size) }))
    .filter(
      ({ size, shares }) =>
        shares.every((share) => share >= 0 && share <= 1) && mean(shares) >= (varies(size) ? REACH : 1),
    )
    .sort((a, b) => mean(b.shares) - mean(a.shares))[0]?.size;
}
