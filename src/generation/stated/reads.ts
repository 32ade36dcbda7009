// A "read" is a name by which a constraint refers to data: an item such as `weight`, or its size, `|weight|`. This file
// maps reads to the fields of an instance, and writes their values with variables in place of the unknowns.

import { type Datum, listDatum } from '../../instance/data.js';
import { firstName, lengthName } from '../../instance/formula.js';
import { groupBy, totalOf } from '../../instance/numbers.js';
import { type Cell, type Field, soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import { movingFields } from '../../samples/repair/solve.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { countOf, isCount } from './language.js';

/** Finds the field that holds the size of an enumerated type, an index set or a list, if there is one. */
function sizeField({ corpus, scalars, fields }: Structure, name: string): Field | undefined {
  const item = corpus.items.find((one) => one.name === name);
  if (item?.role === 'range') return scalars.get(lengthName(name));
  if (item?.shape.kind !== 'array' || item.shape.indices.length > 1) return undefined;
  const own = fields.filter((field) => field.item === name && !field.hidden);
  const isList = own.every(({ axes, indices = [] }) => axes.length === 1 && indices.join() === '_');
  return isList ? soleEntity(own[0]?.axes[0])?.size : undefined;
}

/** Lists the names of the data, and a name such as `|tasks|` for the size of each item that has one. */
export function readableNames(structure: Structure): Set<string> {
  const items = structure.corpus.items.map(({ name }) => name);
  return new Set([...items, ...items.filter((name) => sizeField(structure, name)).map(countOf)]);
}

/** Maps every name that a rule may read to the fields that hold its value. */
export function fieldsByRead(structure: Structure): Map<string, Field[]> {
  const { corpus, scalars, fields } = structure;
  return new Map(
    corpus.items.flatMap(({ name, role }): [string, Field[]][] => {
      const size = sizeField(structure, name);
      const own =
        role === 'range'
          ? [firstName(name), lengthName(name)].flatMap((measure) => scalars.get(measure) ?? [])
          : fields.filter(({ item, hidden }) => item === name && !hidden);
      return [
        [name, own],
        [countOf(name), size ? [size] : []],
      ];
    }),
  );
}

export function isSize({ entities }: Structure, field: Field): boolean {
  return Boolean(field.hidden) || entities.some(({ size }) => size === field);
}

export function cellsOf({ fields }: Structure, instance: Tables): number {
  return totalOf(fields.map((field) => (field.kind === 'set' ? instance.flat(field) : instance.cells(field)).length));
}

/**
 * Picks the sample with the fewest values. One with a size of 0 or 1 is a last resort, because some constraints would
 * not appear in its model.
 */
export function smallestSample(structure: Structure): Tables {
  const isFull = (sample: Tables) => structure.entities.every(({ size }) => sample.scalar(size) > 1);
  return structure.samples.toSorted(
    (a, b) => Number(isFull(b)) - Number(isFull(a)) || cellsOf(structure, a) - cellsOf(structure, b),
  )[0];
}

/** Lists the fields that the solver may change if `reads` are variables. Sizes are included only with `withSizes`. */
export function movableFieldsFor(
  reads: readonly string[],
  fieldsOf: ReadonlyMap<string, readonly Field[]>,
  { analysis, resizable, changeable }: Freedom,
  withSizes: boolean,
): Field[] {
  const isMovable = (field: Field): boolean =>
    isSize(analysis, field)
      ? withSizes && [...resizable].some(({ size }) => size === field)
      : changeable.has(field) && field.shape.base !== 'float' && (field.kind === 'number' || field.kind === 'set');
  // A size can be a variable only where it is read by itself. `withUnknowns` cannot write an array of variable length.
  const fields = reads.flatMap((read) =>
    (fieldsOf.get(read) ?? []).filter(
      (field) =>
        field.shape.base !== 'float' &&
        (!isSize(analysis, field) || (withSizes && (read === field.name || isCount(read)))),
    ),
  );
  return movingFields(fields, analysis.rules, isMovable);
}

/** How one language writes the unknowns. Each unknown is identified by its position in their list. */
export interface Notation {
  /** Writes the value of a cell, converted to the cell's own type. */
  cell(at: number): string;
  /** Writes a set. Each of these unknowns says whether one possible member is in it. */
  set(members: readonly number[]): string;
}

/** Writes an amount as `origin + step * variable`, which is the same in both languages. */
export function amountText({ origin, step }: Unknown, variable: string): string {
  return origin === 0 && step === 1 ? variable : `(${origin} + ${step} * ${variable})`;
}

/** Gives the value of each of `reads`, with the text of an expression in each cell that is an unknown. */
export function withUnknowns(
  structure: Structure,
  instance: Tables,
  unknowns: readonly Unknown[],
  reads: ReadonlySet<string>,
  notation: Notation,
): Map<string, Datum> {
  const fieldsOf = fieldsByRead(structure);
  const byField = groupBy(upTo(unknowns.length), (at) => unknowns[at].field);
  const written = instance.copy();
  const scalars = new Map<string, Datum>();
  for (const read of reads)
    for (const field of fieldsOf.get(read) ?? []) {
      const own = byField.get(field);
      if (!own) continue;
      // The shapes of the arrays are computed from the scalars, so those must stay numbers in the tables.
      if (isCount(read) || (read === field.name && field.kind === 'number' && field.axes.length === 0))
        scalars.set(read, notation.cell(own[0]));
      else {
        const cells: Cell[] = [...instance.cells(field)];
        for (const [cell, positions] of groupBy(own, (at) => unknowns[at].cell))
          cells[cell] = field.indicator
            ? indicatorLine(field, instance, new Map(positions.map((at) => [unknowns[at].member, notation.cell(at)])))
            : field.kind === 'set'
              ? notation.set(positions)
              : notation.cell(positions[0]);
        written.set(field, cells);
      }
    }
  const values = reads.size > scalars.size ? structure.valuesOf(written) : scalars;
  return new Map([...reads].map((read) => [read, (scalars.get(read) ?? values.get(read)) as Datum]));
}

/**
 * Writes one row or column of a 0/1 matrix that stands for sets. An entry without an unknown is 0, because every
 * present member of the set has one.
 */
function indicatorLine(field: Field, instance: Tables, texts: ReadonlyMap<number | undefined, string>): Datum {
  const { first, size } = instance.targetOf(field);
  return listDatum(upTo(size, first).map((member) => texts.get(member) ?? 0));
}
