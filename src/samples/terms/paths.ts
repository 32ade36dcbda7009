// Describes how to get from a name in the data to one of its cells, through arrays, tuples and records.

import { type ArrayShape, type Domain, partName, type Schema, type Shape } from '../../instance/data.js';
import type { Field } from '../../instance/structure/fields.js';

export type Step =
  | { readonly kind: 'array'; readonly shape: ArrayShape }
  /** `name` is that of a record's field, or a tuple's position from 1. */
  | { readonly kind: 'part'; readonly position: number; readonly name: string };

export interface Route {
  readonly path: string;
  readonly item: string;
  readonly steps: readonly Step[];
  /** What the steps lead to. */
  readonly shape: Shape;
}

/** The route to every part of the data, by paths such as `box[].mass`. */
export function routesOf({ items }: Schema): Map<string, Route> {
  const routes = new Map<string, Route>();
  const visit = (route: Route): void => {
    const { path, item, steps, shape } = route;
    routes.set(path, route);
    if (shape.kind === 'array')
      visit({ path: `${path}[]`, item, steps: [...steps, { kind: 'array', shape }], shape: shape.item });
    if (shape.kind !== 'tuple') return;
    for (const [position, part] of shape.items.entries()) {
      const step = { kind: 'part', position, name: shape.names?.[position] ?? String(position + 1) } as const;
      visit({ path: partName(path, shape, position), item, steps: [...steps, step], shape: part });
    }
  };
  for (const { name, shape } of items) visit({ path: name, item: name, steps: [], shape });
  return routes;
}

/** One dimension of an array of the data. */
export interface Dimension {
  readonly array: Route;
  readonly number: number;
  readonly declared: Domain;
}

/** The dimensions on the way to a field's cells, which correspond to its `indices`. */
export function dimensionsOf(field: Field, routes: ReadonlyMap<string, Route>): Dimension[] {
  const path = field.path ?? field.name;
  return [...path.matchAll(/\[\]/g)].flatMap(({ index }) => {
    const array = routes.get(path.slice(0, index));
    return array?.shape.kind === 'array'
      ? array.shape.indices.map((declared, number) => ({ array, number, declared }))
      : [];
  });
}
