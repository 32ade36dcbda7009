import type { Corpus, Datum, Values } from '../data.js';
import { type Formula, firstName, lengthName, namesIn } from '../formula.js';
import { type Usage, usageOf } from '../usage.js';
import { type Column, columnsOf } from './columns.js';
import { type Entity, entitiesIn, type Field, Tables } from './fields.js';
import { findReferences } from './references.js';
import { applyRoles, type StatedRole } from './roles.js';
import { FieldList, Sizes } from './scalars.js';
import { splitColumn } from './split.js';

export { labelOf } from './roles.js';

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
  /** The roles that the user has corrected. */
  readonly roles: ReadonlyMap<Field, StatedRole>;
  valuesOf(instance: Tables): Values;
}

/** Where the user has overruled the guesses. */
export interface Corrections {
  /** By the names of fields. */
  readonly roles?: ReadonlyMap<string, StatedRole>;
  /** Whether a size may be taken to follow from a formula. */
  mayFollow?(name: string, formula: Formula): boolean;
}

/** Without `guesses`, it goes by the model, and not by numbers that happen to look like references or products of sizes. */
export function structureOf(corpus: Corpus, guesses = true, corrections: Corrections = {}): Structure {
  const stated = [...(corrections.roles ?? [])];
  const named = (...kinds: StatedRole['kind'][]) =>
    stated.filter(([, { kind }]) => kinds.includes(kind)).map(([name]) => name);
  const [values, amounts] = [named('value'), named('value', 'limit', 'reference')];
  const used = usageOf(corpus);
  const usage = { ...used, rangeEnds: new Set([...used.rangeEnds].filter((name) => !values.includes(name))) };
  const mayFollow = (name: string, formula: Formula): boolean =>
    ![name, ...namesIn(formula)].some((one) => amounts.includes(one)) &&
    (corrections.mayFollow?.(name, formula) ?? true);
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
  const sizes = new Sizes(corpus, columns, usage, list, { guesses, mayFollow, values });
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
  // The blocks of an array, such as `load[part 2]`, become one field when the formula of its size is dropped.
  const fieldCalled = (name: string) =>
    fields.find((field) => field.name === name) ??
    fields.find((field) => field.name === name.replace(/\[part \d+\]$/, ''));
  const roles = new Map(
    stated.flatMap(([name, role]) => [fieldCalled(name) ?? []].flat().map((field) => [field, role] as const)),
  );
  const added = roles.size > 0 ? applyRoles({ corpus, fields, scalars, sizes, samples }, roles) : [];

  const entities = new Set([...entitiesIn(...fields.flatMap(({ axes, target }) => [...axes, target])), ...added]);
  return {
    corpus,
    usage,
    fields,
    scalars,
    entities: [...entities],
    sizes,
    samples,
    roles,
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

/** Whether a field holds the names of the members of an enumerated type. */
export function isEnumeration({ corpus }: Structure, { item }: Pick<Field, 'item'>): boolean {
  return corpus.items.some(({ name, role }) => name === item && role === 'enum');
}

/** The scalars that some formulas read. */
export function scalarsIn({ scalars }: Structure, ...formulas: readonly (Formula | undefined)[]): Field[] {
  return formulas.flatMap((formula) => namesIn(formula ?? 0)).flatMap((name) => scalars.get(name) ?? []);
}
