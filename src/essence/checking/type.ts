import type { CollectionKind } from '../syntax/tree.js';

export type Type =
  /** `any` is the type of the items of an empty literal. */
  | { readonly kind: 'int' | 'bool' | 'any' }
  /** An unnamed type is not `ordered`. */
  | { readonly kind: 'enum'; readonly name: string; readonly ordered: boolean }
  | { readonly kind: 'tuple'; readonly items: readonly Type[] }
  /** Fields are sorted by name. */
  | { readonly kind: 'record' | 'variant'; readonly names: readonly string[]; readonly items: readonly Type[] }
  | { readonly kind: 'matrix'; readonly index: Type; readonly item: Type }
  /** The item of a relation is a tuple, and that of a partition is what its parts hold. */
  | { readonly kind: CollectionKind; readonly item: Type }
  | { readonly kind: 'function'; readonly from: Type; readonly to: Type };

export const INT: Type = { kind: 'int' };
export const BOOL: Type = { kind: 'bool' };
export const ANY: Type = { kind: 'any' };

export const listOf = (item: Type): Type => ({ kind: 'matrix', index: INT, item });
export const setOf = (item: Type): Type => ({ kind: 'set', item });
export const tupleOf = (...items: readonly Type[]): Type => ({ kind: 'tuple', items });

export function isScalar({ kind }: Type): boolean {
  return kind === 'int' || kind === 'bool' || kind === 'enum' || kind === 'any';
}

export function isOrdered(type: Type): boolean {
  return type.kind === 'enum' ? type.ordered : isScalar(type);
}

/** The argument and image types of whatever can be applied to one argument. */
export function mappingOf(type: Type): readonly [from: Type, to: Type] | undefined {
  if (type.kind === 'function') return [type.from, type.to];
  if (type.kind === 'sequence') return [INT, type.item];
  return type.kind === 'permutation' ? [type.item, type.item] : undefined;
}

/** What a generator draws from a value of this type. */
export function elementOf(type: Type): Type | undefined {
  const mapping = mappingOf(type);
  if (mapping) return tupleOf(...mapping);
  if (type.kind === 'partition') return setOf(type.item);
  return 'item' in type ? type.item : undefined;
}

function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'function') return [type.from, type.to];
  if (type.kind === 'matrix') return [type.index, type.item];
  if ('items' in type) return type.items;
  return 'item' in type ? [type.item] : [];
}

/** Whether a type, written out, has more than `limit` constructors. Shared parts can make that exponentially many. */
export function isLargerThan(type: Type, limit: number): boolean {
  const pending = [type];
  for (let seen = 0; seen < pending.length && pending.length <= limit; seen++) {
    for (const part of partsOf(pending[seen])) pending.push(part);
  }
  return pending.length > limit;
}

/** The most specific type that both have, if there is one. */
export function unify(left: Type | undefined, right: Type | undefined): Type | undefined {
  if (!left || !right) return undefined;
  if (left === right || right.kind === 'any') return left;
  if (left.kind === 'any') return right;
  if (left.kind !== right.kind) return undefined;
  if (left.kind === 'enum') return 'name' in right && left.name === right.name ? left : undefined;
  if ('names' in left && 'names' in right) {
    // A variant literal names only one of its type's fields.
    const names = [...new Set([...left.names, ...right.names])].sort();
    const missing = left.kind === 'variant' ? ANY : undefined;
    const items = names.map((name) =>
      unify(left.items[left.names.indexOf(name)] ?? missing, right.items[right.names.indexOf(name)] ?? missing),
    );
    return items.every((item) => item !== undefined) ? { kind: left.kind, names, items } : undefined;
  }
  const others = partsOf(right);
  const parts = partsOf(left).map((part, at) => unify(part, others[at]));
  if (parts.length !== others.length || !parts.every((part) => part !== undefined)) return undefined;
  if (left.kind === 'function') return { kind: 'function', from: parts[0], to: parts[1] };
  if (left.kind === 'matrix') return { kind: 'matrix', index: parts[0], item: parts[1] };
  if (left.kind === 'tuple') return { kind: 'tuple', items: parts };
  return 'item' in left ? { kind: left.kind, item: parts[0] } : left;
}

export function printType(type: Type): string {
  switch (type.kind) {
    case 'int':
    case 'bool':
      return type.kind;
    case 'any':
      return '?';
    case 'enum':
      return type.name;
    case 'tuple':
      return `tuple (${type.items.map(printType).join(', ')})`;
    case 'record':
    case 'variant':
      return `${type.kind} {${type.names.map((name, at) => `${name} : ${printType(type.items[at])}`).join(', ')}}`;
    case 'matrix':
      return `matrix indexed by [${printType(type.index)}] of ${printType(type.item)}`;
    case 'function':
      return `function ${printType(type.from)} --> ${printType(type.to)}`;
    case 'relation':
      return `relation of (${partsOf(type.item).map(printType).join(' * ')})`;
    default:
      return `${type.kind} ${type.kind === 'partition' ? 'from' : 'of'} ${printType(type.item)}`;
  }
}
