import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Attribute } from '../syntax/tree.js';
import type { AttributeTerm, DomainTerm } from './term.js';
import { printType, type Type, unify } from './type.js';

/** Attributes that take a number: the quantity that each bounds, and from which sides. */
export const MEASURES = new Map<string, { readonly measure: Measure; readonly sides: 'min' | 'max' | 'both' }>([
  ['size', { measure: 'size', sides: 'both' }],
  ['minSize', { measure: 'size', sides: 'min' }],
  ['maxSize', { measure: 'size', sides: 'max' }],
  ['numParts', { measure: 'size', sides: 'both' }],
  ['minNumParts', { measure: 'size', sides: 'min' }],
  ['maxNumParts', { measure: 'size', sides: 'max' }],
  ['numMoved', { measure: 'size', sides: 'both' }],
  ['minNumMoved', { measure: 'size', sides: 'min' }],
  ['maxNumMoved', { measure: 'size', sides: 'max' }],
  ['minOccur', { measure: 'occur', sides: 'min' }],
  ['maxOccur', { measure: 'occur', sides: 'max' }],
  ['partSize', { measure: 'partSize', sides: 'both' }],
  ['minPartSize', { measure: 'partSize', sides: 'min' }],
  ['maxPartSize', { measure: 'partSize', sides: 'max' }],
]);
export type Measure = 'size' | 'occur' | 'partSize';

/** Attributes that are short for others. */
export const SHORTHANDS = new Map<string, readonly string[]>([
  ['bijective', ['injective', 'surjective']],
  ['serial', ['leftTotal']],
  ['equivalence', ['reflexive', 'symmetric', 'transitive']],
  ['partialOrder', ['reflexive', 'antiSymmetric', 'transitive']],
  ['linearOrder', ['total', 'antiSymmetric', 'transitive']],
  ['weakOrder', ['total', 'transitive']],
  ['preOrder', ['reflexive', 'transitive']],
  ['strictPartialOrder', ['irreflexive', 'aSymmetric', 'transitive']],
]);

const SIZES = 'size minSize maxSize';
const JECTIVITY = 'injective surjective bijective';
const ALLOWED: Partial<Record<Type['kind'], string>> = {
  set: SIZES,
  mset: `${SIZES} minOccur maxOccur`,
  sequence: `${SIZES} ${JECTIVITY}`,
  function: `${SIZES} ${JECTIVITY} total`,
  relation: `${SIZES} reflexive irreflexive coreflexive symmetric antiSymmetric aSymmetric transitive total connex \
Euclidean serial leftTotal rightTotal equivalence partialOrder linearOrder weakOrder preOrder strictPartialOrder`,
  partition: 'numParts minNumParts maxNumParts partSize minPartSize maxPartSize regular',
  permutation: 'numMoved minNumMoved maxNumMoved',
};

export const ATTRIBUTE_NAMES: ReadonlySet<string> = new Set(
  Object.values(ALLOWED).flatMap((names) => names.split(' ')),
);

export function checkAttribute({ name, value, place }: Attribute, type: Type): void {
  const allowed = ALLOWED[type.kind]?.split(' ') ?? [];
  if (!allowed.includes(name)) {
    throw new InputError(`"${name}" is not an attribute of ${printType(type)}.${didYouMean(name, allowed)}`, place);
  }
  if (MEASURES.has(name) !== (value !== undefined)) {
    throw new InputError(`the attribute "${name}" ${value ? 'takes no value' : 'needs a value'}`, place);
  }
  if (type.kind === 'relation' && !value) {
    const columns = type.item.kind === 'tuple' ? type.item.items : [];
    if (columns.length !== 2 || !unify(columns[0], columns[1])) {
      throw new InputError(`"${name}" needs a binary relation between values of one type`, place);
    }
  }
}

export function isFiniteDomain(
  type: Type,
  parts: readonly DomainTerm[],
  attributes: readonly AttributeTerm[],
): boolean {
  const has = (...names: readonly string[]): boolean => attributes.some(({ name }) => names.includes(name));
  if (type.kind === 'mset' && !has('size', 'maxSize', 'maxOccur')) return false;
  if (type.kind === 'sequence' && !has('size', 'maxSize', 'injective', 'bijective')) return false;
  return parts.every(({ finite }) => finite);
}
