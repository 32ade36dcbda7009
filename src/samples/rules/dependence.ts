// Looks for signs that fields depend on one another in a way that no rule describes. Variation then copies such values
// with their rows, and does not mix or exchange them. The tests here are our own heuristics.

import { sampleCorrelation } from 'simple-statistics';
import { spanOf, varies } from '../../instance/numbers.js';
import {
  axesKey,
  type Entity,
  entitiesIn,
  type Field,
  isQuantity,
  isSquare,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import type { Evidence } from './rule.js';

/** A field is compared with at most this many other fields over the same axes, to bound the time. */
const MOST_SIBLINGS = 12;
/** A column determines another only if at least this many rows repeat a value of the first. */
const LEAST_REPEATS = 6;
/**
 * A square matrix is taken to depend on a key, such as a location, only if at least this many rows repeat earlier ones.
 */
const LEAST_REPEATED_ROWS = 2;
/** The repeated rows must also be this share of all rows, since a large matrix may have a few by chance. */
const LEAST_REPEATED_ROW_SHARE = 0.15;
/** A correlation is computed only from at least this many rows. */
const LEAST_ROWS_FOR_CORRELATION = 5;
/** A weaker correlation than this is ignored, however many rows show it. */
const LEAST_CORRELATION = 0.4;
/** A correlation must also exceed this many standard errors. For n independent rows, one is about 1 / sqrt(n). */
const CORRELATION_STANDARD_ERRORS = 3;
/** This many rows are added to n, which keeps the threshold below 1 for short columns. */
const CORRELATION_EXTRA_ROWS = 10;
/** A sample needs this many members to show that its first or last one is unlike those between. */
const LEAST_MEMBERS_FOR_SPECIAL_ENDS = 4;

type Data = Pick<Evidence, 'free' | 'samples'>;

function siblingsOf(field: Field, { free }: Data): Field[] {
  return free
    .filter((other) => other !== field && other.kind === 'number' && axesKey(other) === axesKey(field))
    .slice(0, MOST_SIBLINGS);
}

/** Whether rows that agree in `key` always agree in `field`. */
function determines(key: Field, field: Field, samples: readonly Tables[]): boolean {
  let repeats = 0;
  for (const sample of samples) {
    const [known, values] = [new Map<number, number>(), sample.numbers(field)];
    const isEvidence = varies(values);
    for (const [row, own] of sample.numbers(key).entries()) {
      if (!known.has(own)) known.set(own, values[row]);
      else if (!Object.is(known.get(own), values[row])) return false;
      else if (isEvidence) repeats++;
    }
  }
  return repeats >= LEAST_REPEATS;
}

/** Whether another column decides a field's value, or the field is a square matrix with many equal rows. */
export function isDetermined(field: Field, evidence: Data): boolean {
  const { samples } = evidence;
  if (!isSquare(field))
    return field.axes.length === 1 && siblingsOf(field, evidence).some((key) => determines(key, field, samples));
  return samples.some((sample) => {
    const [cells, size] = [sample.numbers(field), sample.size(field.axes[0])];
    const rows = new Set(upTo(size).map((row) => String(cells.slice(row * size, (row + 1) * size))));
    return size - rows.size >= Math.max(LEAST_REPEATED_ROWS, LEAST_REPEATED_ROW_SHARE * size);
  });
}

/**
 * Finds the references on which a square matrix may depend, as travel times between tasks depend on each task's
 * location.
 */
export function matrixKeys(evidence: Data): Field[] {
  const { free } = evidence;
  const rows = entitiesIn(
    ...free
      .filter((field) => isQuantity(field) && isSquare(field) && isDetermined(field, evidence))
      .flatMap(({ axes }) => axes),
  );
  return free.filter(
    ({ target, kind, axes }) =>
      target &&
      kind === 'number' &&
      axes.length === 1 &&
      entitiesIn(axes[0]).some((entity) => rows.includes(entity)) &&
      !entitiesIn(target).some((entity) => rows.includes(entity)),
  );
}

/**
 * Whether another column of the same table, other than `partner`, determines this reference, is determined by it or is
 * correlated with it. The last test is `|r| > max(0.4, 3 / sqrt(n + 10))`, for Pearson's r over the largest sample's n
 * rows.
 */
export function hasDependants(field: Field, evidence: Evidence, partner?: Field): boolean {
  const largest = evidence.samples.toSorted((a, b) => b.cells(field).length - a.cells(field).length)[0];
  const own = largest.numbers(field);
  return siblingsOf(field, evidence).some((other) => {
    if (other === partner) return false;
    const isCorrelated =
      own.length >= LEAST_ROWS_FOR_CORRELATION &&
      Math.abs(sampleCorrelation([...own], [...largest.numbers(other)])) >
        Math.max(LEAST_CORRELATION, CORRELATION_STANDARD_ERRORS / Math.sqrt(own.length + CORRELATION_EXTRA_ROWS));
    return isCorrelated || determines(field, other, evidence.samples) || determines(other, field, evidence.samples);
  });
}

/**
 * Whether the first and the last member stand apart from the others in every sample, as a depot or a dummy task does.
 * Such a member has an empty set, or an amount of at most 0, where no member between the two ends does.
 */
export function specialEnds(entity: Entity, { fields, samples }: Evidence): [first: boolean, last: boolean] {
  const own = fields.filter(({ axes }) => axes.length === 1 && soleEntity(axes[0]) === entity);
  const largeEnough = samples.filter((sample) => sample.scalar(entity.size) >= LEAST_MEMBERS_FOR_SPECIAL_ENDS);
  const isSpecial = (end: number): boolean =>
    largeEnough.length > 0 &&
    own.some((field) =>
      largeEnough.every((sample) => {
        if (field.kind === 'set')
          return (
            sample
              .sets(field)
              .slice(1, -1)
              .every(({ length }) => length > 0) && sample.sets(field).at(end)?.length === 0
          );
        if (!isQuantity(field)) return false;
        const cells = sample.numbers(field);
        return (cells.at(end) ?? 1) <= 0 && spanOf(cells.slice(1, -1))[0] > 0;
      }),
    );
  return [isSpecial(0), isSpecial(-1)];
}
