// Between Essence's values and the arrays and tuples that `Shapes` makes of them.
import type { DomainSyntax, Value } from '../../essence/index.js';
import {
  ascending,
  distinctAscending,
  elementsOf,
  mappingValue,
  ordinal,
  pair,
  setValue,
  type ValueOf,
} from '../../essence/value.js';
import { rangesOf, valuesOf } from '../../solver/index.js';
import { type ArrayDatum, type Datum, listDatum, partsOf, rangesIn } from '../corpus.js';
import type { Shapes } from './shapes.js';

export function datumOf(value: Value, written: DomainSyntax, shapes: Shapes): Datum {
  const domain = shapes.resolve(written);
  if (typeof value !== 'object' || value.kind === 'enum') return ordinal(value);
  if (value.kind === 'variant' || domain.kind === 'variant') return JSON.stringify(value);
  if (domain.kind === 'tuple' || domain.kind === 'record') {
    const own = value as ValueOf<'record'>;
    const parts =
      domain.kind === 'tuple'
        ? domain.items.map((item, at) => datumOf(own.items[at], item, shapes))
        : domain.fields.map(({ name, item }) => datumOf(own.items[own.names.indexOf(name)], item, shapes));
    return { parts };
  }
  const axes = shapes.axesOf(domain);
  if (axes && domain.kind === 'matrix') {
    const [firsts, sizes]: number[][] = [[], []];
    let cells: readonly Value[] = [value];
    for (const _ of axes) {
      const indices = (cells[0] as ValueOf<'matrix'> | undefined)?.indices ?? [];
      firsts.push(ordinal(indices[0] ?? 1));
      sizes.push(indices.length);
      cells = cells.flatMap((row) => (row as ValueOf<'matrix'>).items);
    }
    return { firsts, sizes, items: cells.map((cell) => datumOf(cell, domain.item, shapes)) };
  }
  if (axes && domain.kind === 'function' && 'images' in value) {
    const corner = (argument: Value = 1): number[] =>
      axes.map((_, at) => ordinal(typeof argument === 'object' && 'items' in argument ? argument.items[at] : argument));
    const firsts = corner(value.arguments[0]);
    const sizes = corner(value.arguments.at(-1) ?? 0).map((last, at) => last - firsts[at] + 1);
    return { firsts, sizes, items: value.images.map((image) => datumOf(image, domain.to, shapes)) };
  }
  if (!('attributes' in domain)) return Number.NaN;
  const elements = 'images' in value ? elementsOf(value) : value.items;
  if (domain.kind === 'set' && shapes.isScalar(domain.item)) return { ranges: rangesOf(elements.map(ordinal)) };
  return listDatum(elements.map((element) => datumOf(element, shapes.elementOf(domain), shapes)));
}

/** `membersOf` gives the members of an enumerated type. */
export function essenceValue(
  datum: Datum,
  written: DomainSyntax,
  shapes: Shapes,
  membersOf: (type: string) => readonly Value[],
): Value {
  const domain = shapes.resolve(written);
  const convert = (part: Datum, of: DomainSyntax): Value => essenceValue(part, of, shapes, membersOf);
  switch (domain.kind) {
    case 'int':
      return datum as number;
    case 'bool':
      return datum !== 0;
    case 'named':
      return membersOf(domain.name)[(datum as number) - 1];
    case 'variant':
      return JSON.parse(datum as string) as Value;
    case 'tuple':
      return { kind: 'tuple', items: domain.items.map((item, at) => convert(partsOf(datum)[at], item)) };
    case 'record': {
      const items = domain.fields.map(({ item }, at) => convert(partsOf(datum)[at], item));
      return { kind: 'record', names: domain.fields.map(({ name }) => name), items };
    }
  }
  if (domain.kind === 'set' && shapes.isScalar(domain.item))
    return setValue(valuesOf(rangesIn(datum)).map((member) => convert(member, domain.item)));
  const { firsts, sizes, items } = datum as ArrayDatum;
  const indices = shapes
    .axesOf(domain)
    ?.map((axis, at) => Array.from({ length: sizes[at] }, (_, offset) => convert(firsts[at] + offset, axis)));
  if (domain.kind === 'matrix') {
    let next = 0;
    const nest = ([own, ...inner]: readonly Value[][]): Value =>
      own ? { kind: 'matrix', indices: own, items: own.map(() => nest(inner)) } : convert(items[next++], domain.item);
    return nest(indices ?? []);
  }
  if (indices && domain.kind === 'function') {
    const tuples = indices.reduce<Value[][]>(
      (rows, own) => rows.flatMap((row) => own.map((index) => [...row, index])),
      [[]],
    );
    const isTuple = shapes.resolve(domain.from).kind === 'tuple';
    const pairs = tuples.map((row, at) =>
      pair(isTuple ? { kind: 'tuple', items: row } : row[0], convert(items[at], domain.to)),
    );
    return mappingValue('function', pairs);
  }
  const elements = items.map((item) => convert(item, shapes.elementOf(domain)));
  if (domain.kind === 'function' || domain.kind === 'permutation')
    return mappingValue(domain.kind, distinctAscending(elements));
  if (domain.kind === 'sequence') return { kind: 'sequence', items: elements };
  return {
    kind: domain.kind,
    items: domain.kind === 'mset' ? ascending(elements) : distinctAscending(elements),
  } as Value;
}
