import { MEASURES, SHORTHANDS } from '../checking/attributes.js';
import type { Type } from '../checking/type.js';
import type { Attributes, Domain } from './domain.js';
import { FunctionDomain } from './function.js';
import { MatrixDomain } from './matrix.js';
import { MultisetDomain } from './mset.js';
import { PartitionDomain } from './partition.js';
import { PermutationDomain } from './permutation.js';
import { RecordDomain } from './record.js';
import { RelationDomain } from './relation.js';
import { SequenceDomain } from './sequence.js';
import { SetDomain } from './set.js';
import { TupleDomain } from './tuple.js';
import { VariantDomain } from './variant.js';

const COLLECTIONS = {
  set: SetDomain,
  mset: MultisetDomain,
  sequence: SequenceDomain,
  relation: RelationDomain,
  partition: PartitionDomain,
  permutation: PermutationDomain,
};

export function compoundDomain(type: Type, parts: readonly Domain[], attributes: Attributes): Domain {
  switch (type.kind) {
    case 'tuple':
      return new TupleDomain(parts);
    case 'record':
      return new RecordDomain(type.names, parts);
    case 'variant':
      return new VariantDomain(type.names, parts);
    case 'matrix':
      return new MatrixDomain(parts[0], parts[1]);
    case 'function':
      return new FunctionDomain(parts[0], parts[1], attributes);
    default:
      return new COLLECTIONS[type.kind as keyof typeof COLLECTIONS](parts[0], attributes);
  }
}

/** Attributes that bound the same quantity all apply. */
export function collectAttributes(written: readonly (readonly [name: string, value: number])[]): Attributes {
  const unbounded = (): [number, number] => [0, Infinity];
  const attributes = { size: unbounded(), occur: unbounded(), partSize: unbounded(), flags: new Set<string>() };
  for (const [name, value] of written) {
    const bounded = MEASURES.get(name);
    if (!bounded) {
      for (const flag of SHORTHANDS.get(name) ?? [name]) attributes.flags.add(flag);
      continue;
    }
    const range = attributes[bounded.measure];
    if (bounded.sides !== 'max') range[0] = Math.max(range[0], value);
    if (bounded.sides !== 'min') range[1] = Math.min(range[1], value);
  }
  return attributes;
}
