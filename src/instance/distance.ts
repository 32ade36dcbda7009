// Distances between instances. They are measured on profiles: sets of values in their places, hashed and packed.

import { hashOf, mix } from '../support/hash.js';
import { type ArrayDatum, type Datum, partsOf, rangesIn, type Shape } from './data.js';
import type { Instance } from './instance.js';

/** Of a larger instance a uniform sample of this many values is kept. */
const MOST_VALUES = 20_000;
const HASHES = 2 ** 32;
/** A longer run of members of a set counts as one value. */
const LONGEST_RUN = 1_000_000;
/** An index keeps so many values of each instance in memory. */
const SKETCH = 256;
/** Instances whose sketches differ in twice the share asked for are far enough apart. For a fifth, that is by seven standard errors. */
const SURELY_APART = 2;

/** The ascending hashes of an instance's values. Those from `limit` on are left out. */
export interface Profile {
  readonly hashes: Uint32Array;
  readonly limit: number;
}

/**
 * Holds a hash for each scalar in its place, and for each member of a set or relation wherever it stands.
 * Zero and false have none, so a sparse matrix counts as what it holds.
 */
export function profileOf({ schema, values }: Pick<Instance, 'schema' | 'values'>): string {
  const hashes: number[] = [];
  const visit = (datum: Datum, shape: Shape, place: number): void => {
    if (typeof datum !== 'object') {
      if (datum) hashes.push(mix(place, hashOf(datum)));
    } else if (shape.kind === 'tuple') {
      for (const [at, part] of partsOf(datum).entries()) visit(part, shape.items[at], mix(place, at));
    } else if (shape.kind === 'cell') {
      for (const [min, max] of rangesIn(datum)) {
        if (max - min > LONGEST_RUN) hashes.push(mix(place, hashOf([min, max])));
        else for (let member = min; member <= max; member++) hashes.push(mix(place, hashOf(member)));
      }
    } else if (shape.unordered) {
      const { sizes, items } = datum as ArrayDatum;
      for (let row = 0, width = items.length / sizes[0]; row < sizes[0]; row++) {
        const element = sizes.length === 1 ? items[row] : { parts: items.slice(row * width, (row + 1) * width) };
        hashes.push(mix(place, contentOf(element)));
      }
    } else {
      const { sizes, items } = datum as ArrayDatum;
      let next = 0;
      const along = (axis: number, outer: number): void => {
        if (axis === sizes.length) visit(items[next++], shape.item, outer);
        else for (let at = 0; at < sizes[axis]; at++) along(axis + 1, mix(outer, at));
      };
      along(0, place);
    }
  };
  for (const { name, shape } of schema.items) visit(values.get(name) as Datum, shape, hashOf(name));
  return pack(hashes);
}

function contentOf(datum: Datum): number {
  if (typeof datum !== 'object') return hashOf(datum);
  const parts = 'ranges' in datum ? datum.ranges.flat() : 'items' in datum ? datum.items : datum.parts;
  return parts.reduce<number>((hash, part) => mix(hash, contentOf(part)), parts.length);
}

function pack(unsorted: readonly number[]): string {
  const hashes = Uint32Array.from(unsorted)
    .sort()
    .filter((hash, at, all) => hash !== all[at - 1]);
  // One more than is used says where the sample ends.
  const bytes = Buffer.alloc(4 * Math.min(hashes.length, MOST_VALUES + 1));
  for (let at = 0; 4 * at < bytes.length; at++) bytes.writeUInt32LE(hashes[at], 4 * at);
  return bytes.toString('base64url');
}

/** With at most `most` values. */
export function unpackProfile(packed: string, most = MOST_VALUES): Profile {
  const bytes = Buffer.from(packed, 'base64url');
  const length = bytes.length >> 2;
  return {
    hashes: new Uint32Array(Math.min(length, most)).map((_, at) => bytes.readUInt32LE(4 * at)),
    limit: length > most ? bytes.readUInt32LE(4 * most) : HASHES,
  };
}

function valueCount({ hashes, limit }: Profile): number {
  return (hashes.length * HASHES) / limit;
}

/** How many values one instance has that the other lacks, whichever way round gives more. An estimate from samples. */
export function differingValues(a: Profile, b: Profile): number {
  const limit = Math.min(a.limit, b.limit);
  let [inA, inB, inBoth] = [0, 0, 0];
  for (;;) {
    const x = inA < a.hashes.length ? a.hashes[inA] : limit;
    const y = inB < b.hashes.length ? b.hashes[inB] : limit;
    if (x >= limit && y >= limit) return ((Math.max(inA, inB) - inBoth) * HASHES) / limit;
    if (x <= y) inA++;
    if (y <= x) inB++;
    if (x === y) inBoth++;
  }
}

/** The same for two packed profiles. It is 0 when a source gave none. */
export function distanceBetween(one: string | undefined, other: string | undefined): number {
  return one === undefined || other === undefined ? 0 : differingValues(unpackProfile(one), unpackProfile(other));
}

export interface Nearest {
  readonly id: number;
  /** The number of values in which it differs. */
  readonly differing: number;
}

/** Finds the nearest of many instances. It keeps a sketch of each, and asks for a whole profile only when that is close. */
export class NearestIndex {
  private readonly sketches = new Map<number, Profile>();

  constructor(private readonly stored: (id: number) => string | undefined) {}

  add(id: number, profile = this.stored(id)): void {
    if (profile !== undefined) this.sketches.set(id, unpackProfile(profile, SKETCH));
  }

  remove(id: number): void {
    this.sketches.delete(id);
  }

  /** Nothing when every instance differs from the profile in at least `share` of its values. */
  nearest(packed: string, share: number): Nearest | undefined {
    const [profile, sketch] = [unpackProfile(packed), unpackProfile(packed, SKETCH)];
    let nearest: Nearest | undefined;
    for (const [id, other] of this.sketches) {
      if (differingValues(sketch, other) > SURELY_APART * share * valueCount(sketch)) continue;
      const whole = other.hashes.length === SKETCH ? this.stored(id) : undefined;
      const differing = differingValues(profile, whole === undefined ? other : unpackProfile(whole));
      if (differing < (nearest?.differing ?? share * valueCount(profile))) nearest = { id, differing };
    }
    return nearest;
  }
}
