// What a name of the data is taken for, where the user has corrected the guess.

import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { sizeOfDomain } from '../data.js';
import { formulaText, namesIn } from '../formula.js';
import { spanOf } from '../numbers.js';
import { type Entity, entitiesIn, type Field, type Space, type Tables } from './fields.js';
import { indicesIn } from './scalars.js';
import type { Structure } from './structure.js';

export interface Role {
  readonly kind: 'size' | 'reference' | 'limit' | 'value';
  /** The entity that a reference is to, or what a limit or a value follows, in the words in which it is printed. */
  readonly object?: string;
}

export interface StatedRole extends Role {
  readonly place: Place;
}

/** The parts of a structure that are known before its entities are. */
type Fields = Pick<Structure, 'corpus' | 'fields' | 'scalars' | 'sizes' | 'samples'>;

/** What a user calls a scalar. A length goes by a scalar that equals it, or else by its array, set or enumerated type. */
export function labelOf({ sizes, scalars, corpus }: Fields, field: Field): string {
  if (!field.hidden) return field.name;
  const twin = [...sizes.formulas].find(([name, formula]) => formula === field.name && !scalars.get(name)?.hidden);
  const [path, dimension] = field.name.replaceAll('[]', '').split('#');
  if (twin || dimension === undefined || corpus.items.some(({ name, role }) => name === path && role !== 'value'))
    return twin?.[0] ?? path;
  return `n_${path}${Number(dimension) > 0 ? `_${Number(dimension) + 1}` : ''}`;
}

/** What a user calls the things that a reference is to. */
export function targetLabel(structure: Fields, target: Space): string {
  const label = (name: string): string => {
    const field = structure.scalars.get(name);
    return field ? labelOf(structure, field) : name;
  };
  const [{ size, formula }, another] = entitiesIn(target);
  return formulaText(another ? target.size : (formula ?? size.name), label);
}

/** The data whose declared index sets depend on a scalar. */
export function indexedBy({ corpus }: Fields, { name }: Field): string[] {
  return corpus.items
    .filter(({ shape }) => indicesIn(shape).some((index) => namesIn(sizeOfDomain(index) ?? 0).includes(name)))
    .map((item) => item.name);
}

export function roleError(name: string, { kind, place }: StatedRole, cause: string): InputError {
  return new InputError(`"${name}" cannot be a ${kind}: ${cause}`, place);
}

/** Sets and clears the targets of fields as the roles say. Returns the entities that the roles add. */
export function applyRoles(structure: Fields, roles: ReadonlyMap<Field, StatedRole>): Entity[] {
  const { fields, samples, sizes } = structure;
  const added: Entity[] = [];
  const amounts = new Set<string>();
  for (const [field, role] of roles) {
    const refuse = (cause: string) => roleError(field.name, role, cause);
    const [indexed] = field.axes.length === 0 ? indexedBy(structure, field) : [];
    if (role.kind !== 'size' && indexed) throw refuse(`the model declares ${indexed} with it, so it is a size.`);
    if (field.shape.domain.enum) throw refuse(`the model declares it as a member of ${field.shape.domain.enum}.`);
    if (field.indicator) throw refuse('it is a matrix of zeros and ones, which is always read as a list of sets.');
    if (role.kind === 'size') {
      if (!isCount(field, samples)) throw refuse('a size is one whole number that is not negative.');
      added.push(...entitiesIn(sizes.spaceOfDomain({ low: 1, high: field.name })));
    } else amounts.add(field.name);
    if (role.kind === 'limit' && (field.kind !== 'number' || field.shape.base === 'bool'))
      throw refuse('a limit is a number or an array of numbers.');
    field.target = undefined;
  }
  const countsAmount = (space: Space): boolean => namesIn(space.size).some((name) => amounts.has(name));
  for (const field of fields) if (field.target && countsAmount(field.target)) field.target = undefined;

  const counts = fields.filter((field) => isCount(field, samples) && !field.hidden);
  const spaces = (): Space[] =>
    [
      ...fields.flatMap(({ axes, target }) => (target ? [...axes, target] : axes)),
      ...counts.flatMap(({ name }) => sizes.spaceOfDomain({ low: 1, high: name }) ?? []),
    ].filter((space) => entitiesIn(space).length > 0 && !countsAmount(space));
  for (const [field, role] of roles)
    if (role.kind === 'reference') field.target = targetFor(field, role, spaces(), structure);
  return added;
}

function isCount(field: Field, samples: readonly Tables[]): boolean {
  const { kind, axes, shape } = field;
  return (
    kind === 'number' &&
    axes.length === 0 &&
    shape.base === 'int' &&
    samples.every((sample) => sample.scalar(field) >= 0)
  );
}

/** The indices of the named entity that a field's values fit. They may count from 0, or have 0 or -1 for none. */
function targetFor(field: Field, role: StatedRole, spaces: readonly Space[], structure: Fields): Space {
  const { samples, corpus } = structure;
  if (field.kind === 'other' || field.shape.base !== 'int')
    throw roleError(field.name, role, 'its values are not whole numbers.');
  const named = spaces.filter((space) => targetLabel(structure, space) === role.object);
  if (named.length === 0) {
    const known = spaces.map((space) => targetLabel(structure, space));
    throw new InputError(
      `the samples have no entity "${role.object}".${didYouMean(role.object ?? '', known)}`,
      role.place,
    );
  }
  const spans = samples.map((sample) => spanOf(sample.flat(field)));
  const misfit = (space: Space, floor?: number): number =>
    samples.findIndex((sample, at) => {
      const first = sample.value(space.first);
      return spans[at][0] < Math.min(first, floor ?? first) || spans[at][1] >= first + sample.size(space);
    });
  const fromZero = named
    .filter((space) => space.first === 1 && samples.some((sample, at) => spans[at][1] === sample.size(space) - 1))
    .map((space) => ({ ...space, first: 0 }));
  const target =
    [...named, ...fromZero].find((space) => misfit(space) < 0) ?? named.find((space) => misfit(space, -1) < 0);
  if (target) return target;
  const at = misfit(named[0], -1);
  const cause = `its values in ${corpus.samples[at].name} go from ${spans[at].join(' to ')}, and ${role.object} has ${samples[at].size(named[0])} members there.`;
  throw roleError(field.name, role, cause);
}
