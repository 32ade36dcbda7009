import { isDeepStrictEqual } from 'node:util';
import type { Type } from '../../essence/checking/type.js';
import type { Layout, Output } from '../language.js';

/** The ways to write an output as MiniZinc data, the most natural first. None when MiniZinc 2.6 has no such value. */
export function layoutsOf({ type }: Output): Layout[] {
  if (type === 'float') return [{ dimensions: 0, set: false, scalar: 'float' }];
  return type ? [...layoutsOfType(type), ...relationLayouts(type)] : [];
}

function layoutsOfType(type: Type): Layout[] {
  const scalar = scalarOf(type);
  if (scalar) return [{ dimensions: 0, set: false, scalar }];
  switch (type.kind) {
    case 'matrix':
      return inArray(type.item);
    case 'function': {
      const indices = type.from.kind === 'tuple' ? type.from.items : [type.from];
      return indices.every(scalarOf) ? inArray(type.to, indices.length) : [];
    }
    case 'set': {
      const member = scalarOf(type.item);
      return [...(member ? [{ dimensions: 0, set: true, scalar: member }] : []), ...inArray(type.item)];
    }
    case 'mset':
    case 'sequence':
    case 'relation':
      return inArray(type.item);
    case 'partition':
      return inArray({ kind: 'set', item: type.item });
    case 'tuple': {
      const scalars = new Set(type.items.map(scalarOf));
      if (scalars.size > 1 && !scalars.has(undefined)) return [{ dimensions: 1, set: false, scalar: 'int' }];
      const [first = [], ...others] = type.items.map((item) => inArray(item));
      return first.filter((layout) => others.every((other) => other.some((one) => isDeepStrictEqual(one, layout))));
    }
    default:
      return [];
  }
}

/** Besides a list of its rows, a relation can be a matrix of Booleans, or of sets of values of its last column. */
function relationLayouts(type: Type): Layout[] {
  if (type.kind !== 'relation' || type.item.kind !== 'tuple' || !type.item.items.every(scalarOf)) return [];
  const { items } = type.item;
  return [
    { dimensions: items.length, set: false, scalar: 'bool' },
    { dimensions: items.length - 1, set: true, scalar: scalarOf(items[items.length - 1]) ?? 'int' },
  ];
}

function inArray(item: Type, dimensions = 1): Layout[] {
  return layoutsOfType(item).map((layout) => ({ ...layout, dimensions: layout.dimensions + dimensions }));
}

/** The members of an unnamed type are numbered. */
function scalarOf(type: Type): Layout['scalar'] | undefined {
  if (type.kind === 'enum') return type.ordered ? 'enum' : 'int';
  if (type.kind === 'any') return 'int';
  return type.kind === 'int' || type.kind === 'bool' ? type.kind : undefined;
}
