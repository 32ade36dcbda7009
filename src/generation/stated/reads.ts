// The fields behind the names that rules read, and those names' values with expressions in place of the unknowns.

import { type Datum, listDatum } from '../../instance/data.js';
import { firstName, lengthName } from '../../instance/formula.js';
import { groupBy, totalOf } from '../../instance/numbers.js';
import { type Cell, type Field, soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import { movingFields } from '../../samples/repair/solve.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { countOf, isCount } from './language.js';

/** The field that says how many members an enumerated type, an index set or a list has, if there is one. */
function sizeField({ corpus, scalars, fields }: Structure, name: string): Field | undefined {
  const item = corpus.items.find((one) => one.name === name);
  if (item?.role === 'range') return scalars.get(lengthName(name));
  if (item?.shape.kind !== 'array' || item.shape.indices.length > 1) return undefined;
  const own = fields.filter((field) => field.item === name && !field.hidden);
  const isList = own.every(({ axes, indices = [] }) => axes.length === 1 && indices.join() === '_');
  return isList ? soleEntity(own[0]?.axes[0])?.size : undefined;
}

/** The names that instances set, and the sizes of those that have one. */
export function readableNames(structure: Structure): Set<string> {
  const items = structure.corpus.items.map(({ name }) => name);
  return new Set([...items, ...items.filter((name) => sizeField(structure, name)).map(countOf)]);
}

/** The fields behind every name that a rule may read. */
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

/** A sample with a size of 0 or 1 leaves constraints out, so it comes last. */
export function smallestSample(structure: Structure): Tables {
  const isFull = (sample: Tables) => structure.entities.every(({ size }) => sample.scalar(size) > 1);
  return structure.samples.toSorted(
    (a, b) => Number(isFull(b)) - Number(isFull(a)) || cellsOf(structure, a) - cellsOf(structure, b),
  )[0];
}

/** The fields that solving may move when `reads` are variables. Sizes are among them only if asked for. */
export function movingBehind(
  reads: readonly string[],
  fieldsOf: ReadonlyMap<string, readonly Field[]>,
  { analysis, resizable, changeable }: Freedom,
  withSizes: boolean,
): Field[] {
  const isMovable = (field: Field): boolean =>
    isSize(analysis, field)
      ? withSizes && [...resizable].some(({ size }) => size === field)
      : changeable.has(field) && field.shape.base !== 'float' && (field.kind === 'number' || field.kind === 'set');
  // `withUnknowns` can write an expression for a size only where that is all that is read.
  const fields = reads.flatMap((read) =>
    (fieldsOf.get(read) ?? []).filter(
      (field) =>
        field.shape.base !== 'float' &&
        (!isSize(analysis, field) || (withSizes && (read === field.name || isCount(read)))),
    ),
  );
  return movingFields(fields, analysis.rules, isMovable);
}

/** How a language writes the unknowns. Each is given by its position. */
export interface Notation {
  /** The value of a cell, of the cell's own type. */
  cell(at: number): string;
  /** A set whose possible members are these unknowns. */
  set(members: readonly number[]): string;
}

/** `origin + step * v`, which both languages write alike. */
export function amountText({ origin, step }: Unknown, variable: string): string {
  return origin === 0 && step === 1 ? variable : `(${origin} + ${step} * ${variable})`;
}

/** The value of each of `reads`, in which the cells that are unknown hold the text of an expression. */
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

/** A row or column of a matrix of zeros and ones. Every member that its set has now is among the unknowns. */
function indicatorLine(field: Field, instance: Tables, texts: ReadonlyMap<number | undefined, string>): Datum {
  const { first, size } = instance.targetOf(field);
  return listDatum(upTo(size, first).map((member) => texts.get(member) ?? 0));
}
