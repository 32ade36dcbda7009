import { ANY, elementOf, mappingOf, type Type } from '../checking/type.js';
import type { Value } from '../value.js';

/** Whether a value that came from outside has a type. */
export function hasType(value: Value, type: Type): boolean {
  if (typeof value !== 'object')
    return type.kind === 'bool' ? typeof value === 'boolean' : type.kind === 'int' && Number.isSafeInteger(value);
  if (value.kind !== type.kind) return false;
  const allHave = (values: readonly Value[], inner: Type): boolean => values.every((item) => hasType(item, inner));
  if (value.kind === 'enum') return 'name' in type && type.name === value.type;
  if (value.kind === 'variant') {
    const field = 'names' in type ? type.items[type.names.indexOf(value.name)] : undefined;
    return field !== undefined && hasType(value.item, field);
  }
  if ('images' in value) {
    const [from, to] = mappingOf(type) ?? [ANY, ANY];
    return allHave(value.arguments, from) && allHave(value.images, to);
  }
  if ('items' in type) {
    const sameFields = !('names' in type && 'names' in value) || `${type.names}` === `${value.names}`;
    return (
      sameFields &&
      value.items.length === type.items.length &&
      value.items.every((item, at) => hasType(item, type.items[at]))
    );
  }
  if (type.kind === 'matrix' && value.kind === 'matrix' && !allHave(value.indices, type.index)) return false;
  return allHave(value.items, (type.kind === 'sequence' ? type.item : elementOf(type)) ?? ANY);
}
