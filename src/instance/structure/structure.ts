import type { Corpus, Datum, Values } from '../data.js';
import { type Formula, firstName, lengthName, namesIn } from '../formula.js';
import { type Usage, usageOf } from '../usage.js';
import { type Column, columnsOf } from './columns.js';
import { type Entity, entitiesIn, type Field, Tables } from './fields.js';
import { findReferences } from './references.js';
import { FieldList, Sizes } from './scalars.js';
import { splitColumn } from './split.js';

/** The samples as fields over entities. */
export interface Structure {
  readonly corpus: Corpus;
  readonly usage: Usage;
  readonly fields: readonly Field[];
  readonly scalars: ReadonlyMap<string, Field>;
  /** Those that some field ranges over or refers to. */
  readonly entities: readonly Entity[];
  readonly sizes: Sizes;
  readonly samples: readonly Tables[];
  valuesOf(instance: Tables): Values;
}

/** Without `guesses`, it goes by the model, and not by numbers that happen to look like references or products of sizes. */
export function structureOf(corpus: Corpus, guesses = true): Structure {
  const usage = usageOf(corpus);
  const { columns, join } = columnsOf(corpus);
  const list = new FieldList(corpus.samples.length);
  const readers = new Map<Column, (instance: Tables) => readonly Datum[]>();
  const isScalar = ({ dimensions, shape }: Column) =>
    dimensions.length === 0 && shape.kind === 'cell' && !shape.set && shape.base !== 'string';
  for (const column of columns) {
    const { path: name, item, shape, cells } = column;
    if (shape.kind !== 'cell' || !isScalar(column)) continue;
    const field = list.add({ name, item: item.name, kind: 'number', shape, axes: [] }, cells);
    readers.set(column, (instance) => instance.numbers(field));
  }
  const sizes = new Sizes(corpus, columns, usage, list, guesses);
  for (const column of columns.filter((each) => !isScalar(each))) {
    const { name, role } = column.item;
    const range = (instance: Tables): Datum[] => {
      const [first, size] = [firstName(name), lengthName(name)].map((measure) => instance.value(measure));
      return [{ ranges: size > 0 ? [[first, first + size - 1]] : [] }];
    };
    readers.set(column, role === 'range' ? range : splitColumn(column, sizes, list));
  }
  const samples = list.cells.map((cells) => new Tables(list.scalars, cells));
  const { fields, scalars } = list;
  findReferences({ corpus, usage, sizes, fields: [...fields], samples, guesses });

  const entities = new Set(entitiesIn(...fields.flatMap(({ axes, target }) => [...axes, target])));
  return {
    corpus,
    usage,
    fields,
    scalars,
    entities: [...entities],
    sizes,
    samples,
    valuesOf: (instance) =>
      join({
        cellsOf: (column) => readers.get(column)?.(instance) ?? [],
        extentOf(dimension) {
          const space = sizes.spaceOf(dimension);
          return { first: instance.value(space.first), size: instance.size(space) };
        },
      }),
  };
}

/** What a user calls a scalar. A length goes by a scalar that equals it, or else by its array, set or enumerated type. */
export function labelOf({ sizes, scalars, corpus }: Structure, field: Field): string {
  if (!field.hidden) return field.name;
  const twin = [...sizes.formulas].find(([name, formula]) => formula === field.name && !scalars.get(name)?.hidden);
  const [path, dimension] = field.name.replaceAll('[]', '').split('#');
  if (twin || dimension === undefined || corpus.items.some(({ name, role }) => name === path && role !== 'value'))
    return twin?.[0] ?? path;
  return `n_${path}${Number(dimension) > 0 ? `_${Number(dimension) + 1}` : ''}`;
}

/** Whether a field holds the names of the members of an enumerated type. */
export function isEnumeration({ corpus }: Structure, { item }: Field): boolean {
  return corpus.items.some(({ name, role }) => name === item && role === 'enum');
}

/** The scalars that some formulas read. */
export function scalarsIn({ scalars }: Structure, ...formulas: readonly (Formula | undefined)[]): Field[] {
  return formulas.flatMap((formula) => namesIn(formula ?? 0)).flatMap((name) => scalars.get(name) ?? []);
}
