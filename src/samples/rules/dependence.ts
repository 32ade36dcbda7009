// Signs of relations that no rule names. Where there is one, values are moved with their rows and not mixed.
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

const MOST_SIBLINGS = 12;
/** A column determines another only if at least this many rows repeat a value of the first. */
const LEAST_REPEATS = 6;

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
    const counts = varies(values);
    for (const [row, own] of sample.numbers(key).entries()) {
      if (!known.has(own)) known.set(own, values[row]);
      else if (!Object.is(known.get(own), values[row])) return false;
      else if (counts) repeats++;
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
    return size - rows.size >= Math.max(2, 0.15 * size);
  });
}

/** References, such as to a location, that a square matrix over their rows may follow. They move only with their rows. */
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

/** Whether another column of the same table depends on this reference, or is correlated with it. */
export function hasDependants(field: Field, evidence: Evidence, partner?: Field): boolean {
  const largest = evidence.samples.toSorted((a, b) => b.cells(field).length - a.cells(field).length)[0];
  const own = largest.numbers(field);
  return siblingsOf(field, evidence).some((other) => {
    if (other === partner) return false;
    const isCorrelated =
      own.length >= 5 &&
      Math.abs(sampleCorrelation([...own], [...largest.numbers(other)])) >
        Math.max(0.4, 3 / Math.sqrt(own.length + 10));
    return isCorrelated || determines(field, other, evidence.samples) || determines(other, field, evidence.samples);
  });
}

/** Whether the first and the last member stand apart from the others in every sample, as a depot or a dummy task does. */
export function specialEnds(entity: Entity, { fields, samples }: Evidence): [first: boolean, last: boolean] {
  const own = fields.filter(({ axes }) => axes.length === 1 && soleEntity(axes[0]) === entity);
  const telling = samples.filter((sample) => sample.scalar(entity.size) >= 4);
  const isSpecial = (end: number): boolean =>
    telling.length > 0 &&
    own.some((field) =>
      telling.every((sample) => {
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
