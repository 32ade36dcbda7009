import { type Budget, COST } from '../budget.js';
import type { Builder } from '../symbolic/builder.js';
import { contains } from '../symbolic/comparison.js';
import { and, any, type Bool, implies, not, or } from '../symbolic/formula.js';
import { post } from '../symbolic/posting.js';
import { type Bag, lift, tuple } from '../symbolic/values.js';
import { distinctAscending, positionOf, type Value, type ValueOf } from '../value.js';
import type { Representation } from './domain.js';
import { SetDomain } from './set.js';
import type { TupleDomain } from './tuple.js';

type Related = (x: number, y: number) => Bool;

/** A property of a binary relation on points 0, 1, ...: what must hold for every choice of `arity` points. */
interface Property {
  readonly arity: 1 | 2 | 3;
  /** Only related points can break it. */
  readonly isLocal?: boolean;
  readonly holds: (related: Related, x: number, y: number, z: number, points: readonly number[]) => Bool;
}

const PROPERTIES: Readonly<Record<string, Property>> = {
  reflexive: { arity: 1, holds: (r, x) => r(x, x) },
  irreflexive: { arity: 1, isLocal: true, holds: (r, x) => not(r(x, x)) },
  leftTotal: { arity: 1, holds: (r, x, _y, _z, points) => any(points.map((other) => r(x, other))) },
  rightTotal: { arity: 1, holds: (r, x, _y, _z, points) => any(points.map((other) => r(other, x))) },
  coreflexive: { arity: 2, isLocal: true, holds: (r, x, y) => x === y || not(r(x, y)) },
  symmetric: { arity: 2, isLocal: true, holds: (r, x, y) => implies(r(x, y), r(y, x)) },
  antiSymmetric: { arity: 2, isLocal: true, holds: (r, x, y) => x >= y || not(and(r(x, y), r(y, x))) },
  aSymmetric: { arity: 2, isLocal: true, holds: (r, x, y) => x > y || not(and(r(x, y), r(y, x))) },
  total: { arity: 2, holds: (r, x, y) => x > y || or(r(x, y), r(y, x)) },
  connex: { arity: 2, holds: (r, x, y) => x >= y || or(r(x, y), r(y, x)) },
  transitive: { arity: 3, holds: (r, x, y, z) => implies(and(r(x, y), r(y, z)), r(x, z)) },
  Euclidean: { arity: 3, holds: (r, x, y, z) => implies(and(r(x, y), r(x, z)), r(y, z)) },
};

/** A set of tuples. A binary relation may also have properties, which range over the values of both its columns. */
export class RelationDomain extends SetDomain {
  override readonly kind = 'relation';

  override fault(value: Value, budget: Budget): string | undefined {
    const fault = super.fault(value, budget);
    if (fault || this.attributes.flags.size === 0) return fault;
    const pairs = (value as ValueOf<'relation'>).items.map((row) => (row as ValueOf<'tuple'>).items);
    const points = this.item.bound < Infinity ? this.points(budget) : distinctAscending(pairs.flat());
    const cells = new Set(pairs.map(([x, y]) => positionOf(points, x) * points.length + positionOf(points, y)));
    const related: Related = (x, y) => cells.has(x * points.length + y);
    const flags = [...this.attributes.flags];
    const breaks = (name: string, cell: number): boolean => {
      const [x, y] = [Math.floor(cell / points.length), cell % points.length];
      return !PROPERTIES[name].holds(related, x, y, 0, []) || !PROPERTIES[name].holds(related, y, x, 0, []);
    };
    const local = flags.find((name) => PROPERTIES[name].isLocal && [...cells].some((cell) => breaks(name, cell)));
    let broken = local && `the relation is not ${local}`;
    this.forEachCase(
      flags.filter((name) => !PROPERTIES[name].isLocal),
      points,
      related,
      budget,
      (holds, name) => {
        if (!holds) broken ??= `the relation is not ${name}`;
      },
    );
    return broken;
  }

  override declare(builder: Builder, active: Bool): Representation<Bag> {
    const representation = super.declare(builder, active);
    if (this.attributes.flags.size === 0) return representation;
    const { budget } = builder;
    const points = this.points(budget);
    budget.spend(COST.item * points.length ** 2);
    const lifted = points.map((point) => lift(point, budget));
    const cells = lifted.map((x) => lifted.map((y) => contains(builder, representation.symbol, tuple([x, y]))));
    this.forEachCase(
      [...this.attributes.flags],
      points,
      (x, y) => cells[x][y],
      budget,
      (holds) => post(builder, implies(active, holds)),
    );
    return representation;
  }

  private points(budget: Budget): readonly Value[] {
    return distinctAscending((this.item as TupleDomain).items.flatMap((column) => column.members(budget)));
  }

  private forEachCase(
    properties: readonly string[],
    values: readonly Value[],
    related: Related,
    budget: Budget,
    visit: (holds: Bool, name: string) => void,
  ): void {
    const points = values.map((_, at) => at);
    for (const name of properties) {
      const { arity, holds } = PROPERTIES[name];
      budget.spend(points.length ** Math.max(2, arity));
      for (const x of points) {
        for (const y of arity > 1 ? points : [0])
          for (const z of arity > 2 ? points : [0]) visit(holds(related, x, y, z, points), name);
      }
    }
  }
}
