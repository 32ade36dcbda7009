// An instance as a set of values in their places, so that two can be compared without their text.
import type { Bindings, Value } from '../../essence/value.js';
import { hashOf, mix } from '../../support/hash.js';

/** Of a larger instance a uniform sample of this many values is kept. */
const MOST_VALUES = 20_000;
const HASHES = 2 ** 32;

/** The ascending hashes of an instance's values. Those from `limit` on are left out. */
export interface Profile {
  readonly hashes: Uint32Array;
  readonly limit: number;
}

/**
 * A hash for each scalar in its place, and for each member of a set or relation wherever it stands.
 * Zero and false have none, so a sparse matrix counts as what it holds.
 */
export function hashesOf(instance: Bindings): number[] {
  const hashes: number[] = [];
  const visit = (value: Value, place: number): void => {
    if (typeof value !== 'object' || value.kind === 'enum') {
      if (value) hashes.push(mix(place, contentOf(value)));
    } else if (value.kind === 'variant') visit(value.item, mix(place, hashOf(value.name)));
    else if ('images' in value) {
      for (const [at, image] of value.images.entries()) visit(image, mix(place, contentOf(value.arguments[at])));
    } else if (['set', 'mset', 'relation', 'partition'].includes(value.kind)) {
      for (const item of value.items) hashes.push(mix(place, contentOf(item)));
    } else for (const [at, item] of value.items.entries()) visit(item, mix(place, at));
  };
  for (const [name, value] of instance) visit(value, hashOf(name));
  return hashes;
}

function contentOf(value: Value): number {
  if (typeof value !== 'object') return hashOf(Number(value));
  if (value.kind === 'enum') return value.position;
  if (value.kind === 'variant') return mix(hashOf(value.name), contentOf(value.item));
  const items = 'images' in value ? [...value.arguments, ...value.images] : value.items;
  return items.reduce<number>((hash, item) => mix(hash, contentOf(item)), items.length);
}

export function packProfile(unsorted: readonly number[]): string {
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

export function valueCount({ hashes, limit }: Profile): number {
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
