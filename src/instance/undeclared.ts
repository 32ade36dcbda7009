// An instance of a problem that has no model. Nothing declares its data, so the shapes come from the values.
import { type Data, type DataValue, indexSetSize } from '../minizinc/data/index.js';
import {
  type CellShape,
  type Datum,
  type Item,
  listDatum,
  measuredDomain,
  NO_DECLARATIONS,
  partName,
  type Shape,
} from './data.js';
import { Instance } from './instance.js';

/** Leaves out the names whose values only a model could give, such as `1..n`. */
export function undeclaredInstance(data: Data): Instance {
  const items: Item[] = [];
  const values = new Map<string, Datum>();
  for (const [name, value] of data) {
    const [shape, datum] = converted(value, name) ?? [];
    if (!shape || datum === undefined) continue;
    items.push({ name, shape, role: 'value' });
    values.set(name, datum);
  }
  return new Instance({ ...NO_DECLARATIONS, language: 'minizinc', items }, values);
}

function converted(value: DataValue, path: string): [Shape, Datum] | undefined {
  const cell = (base: CellShape['base'], set = false): Shape => ({ kind: 'cell', base, set, domain: {} });
  if (typeof value !== 'object') return [cell(typeof value === 'boolean' ? 'bool' : 'int'), Number(value)];
  switch (value.kind) {
    case 'float':
      return [cell('float'), value.value];
    case 'absent':
      return [cell('int'), Number.NaN];
    // The positions of the members of an enumerated type are not known, so they count as text.
    case 'string':
    case 'enum':
      return [cell('string'), value.kind === 'enum' ? value.name : value.value];
    case 'enumSet':
      return [{ kind: 'array', indices: [measuredDomain(path)], item: cell('string') }, listDatum(value.members)];
    case 'set':
      return [cell('int', true), { ranges: value.ranges }];
    case 'floatSet':
    case 'unknown':
      return undefined;
  }
  const names = value.kind === 'record' ? value.names : undefined;
  const pathOf = (at: number) =>
    value.kind === 'array' ? `${path}[]` : partName(path, { kind: 'tuple', items: [], names }, at);
  const parts = value.items.map((item, at) => converted(item, pathOf(at)));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const data = parts.map(([, datum]) => datum);
  if (value.kind !== 'array') return [{ kind: 'tuple', items: parts.map(([shape]) => shape), names }, { parts: data }];
  const firsts = value.indexSets.map((set) => (set.kind === 'range' ? set.min : 1));
  const sizes = value.indexSets.map((set) => indexSetSize(set) ?? 0);
  const indices = sizes.map((_, dimension) => measuredDomain(path, dimension));
  return [
    { kind: 'array', indices, item: parts[0]?.[0] ?? cell('int') },
    { firsts, sizes, items: data },
  ];
}
