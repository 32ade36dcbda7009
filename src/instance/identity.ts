// A hash of an instance that no renumbering of members changes: colour refinement, as in the Weisfeiler-Leman test.
import { sha256 } from '../support/files.js';
import { hashOf, mix } from '../support/hash.js';
import { type Layout, layOut } from './members.js';
import type { Entity, Field, Space, Tables } from './structure/fields.js';

const ROUNDS = 3;

export interface Identity {
  readonly entities: readonly Entity[];
  /** The fields that tell instances apart. Names, and data that follows from other data, do not. */
  readonly identifying: readonly Field[];
}

/** Instances that differ can share one if they are very regular. That loses a candidate, and never lets a repeat through. */
export function fingerprintOf({ entities, identifying: fields }: Identity, instance: Tables): string {
  const layouts = new Map<string, Layout>();
  const layoutOf = (space: Space): Layout =>
    layouts.get(space.key) ?? (layouts.set(space.key, layOut(space, instance)).get(space.key) as Layout);
  let colours = new Map(entities.map((entity) => [entity, new Int32Array(Math.max(0, instance.scalar(entity.size)))]));
  let sums: number[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const paints = new Map<string, Paint & { layout: Layout }>();
    const paintOf = (space: Space) => {
      const known = paints.get(space.key);
      if (known) return known;
      const layout = layoutOf(space);
      const own = layout.bases.slice();
      for (const { entity, start, members } of layout.runs) {
        const colour = colours.get(entity) as Int32Array;
        for (let at = 0; at < members.length; at++) own[start + at] = mix(own[start + at], colour[members[at]]);
      }
      const paint = { layout, own, seen: new Int32Array(own.length) };
      paints.set(space.key, paint);
      return paint;
    };
    sums = fields.map((field) =>
      refine(field, instance, field.axes.map(paintOf), field.target && paintOf(field.target)),
    );
    const next = new Map([...colours].map(([entity, own]) => [entity, own.map((colour) => mix(colour, round))]));
    for (const { layout, seen } of paints.values()) {
      for (const { entity, start, members } of layout.runs) {
        const colour = next.get(entity) as Int32Array;
        for (let at = 0; at < members.length; at++)
          colour[members[at]] += mix(seen[start + at], layout.bases[start + at]);
      }
    }
    colours = next;
  }
  return sha256(JSON.stringify([sums, entities.map(({ size }) => instance.scalar(size))])).slice(0, 24);
}

interface Paint {
  readonly own: Int32Array;
  /** What each index has seen of the fields in this round. */
  readonly seen: Int32Array;
}

/** Shows each cell to the indices that it stands at and refers to. Gives two sums over the cells. */
function refine(field: Field, instance: Tables, axes: readonly Paint[], target: Paint | undefined): number[] {
  const { first, size } = instance.targetOf(field);
  const index = new Int32Array(axes.length);
  let [one, other] = [0, 0];
  for (const cell of instance.cells(field)) {
    let place = field.id;
    for (let axis = 0; axis < axes.length; axis++) place = mix(place, axes[axis].own[index[axis]]);
    let value = 0;
    if (!target) value = hashOf(cell);
    else {
      for (const [rank, member] of (field.kind === 'number' ? [cell as number] : (cell as number[])).entries()) {
        const isMember = member >= first && member < first + size;
        const own = mix(
          isMember ? target.own[member - first] : hashOf(member),
          field.kind === 'list'
            ? rank
            : Number(isMember) + 2 * Number(member - first === index[0] && field.axes[0]?.key === field.target?.key),
        );
        value = (value + own) | 0;
      }
    }
    const hash = mix(place, value);
    if (target)
      for (const member of field.kind === 'number' ? [cell as number] : (cell as number[]))
        target.seen[member - first] += mix(hash, -1);
    for (let axis = 0; axis < axes.length; axis++) axes[axis].seen[index[axis]] += mix(hash, axis);
    one = (one + hash) | 0;
    other = (other + mix(hash, value)) | 0;
    for (let axis = axes.length - 1; axis >= 0 && ++index[axis] === axes[axis].own.length; axis--) index[axis] = 0;
  }
  return [one, other];
}
