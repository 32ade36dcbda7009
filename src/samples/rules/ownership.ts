// Ragged lists: each member of one entity owns the next few members of another.
import { totalOf, varies } from '../numbers.js';
import { type Entity, entitiesIn, type Field, type Instance, soleEntity, upTo } from '../structure/fields.js';
import { labelOf, type Structure } from '../structure/structure.js';
import type { Derivation } from './rule.js';

const MOST_STRIDE = 4;

export interface Ownership {
  readonly owner: Entity;
  readonly owned: Entity;
  /** It says how many each owns. */
  readonly field: Field;
  /** Each counted thing takes this many consecutive members, as in a flattened table. */
  readonly stride: number;
  readonly text: string;
  lengths(instance: Instance): number[];
}

export function findOwnerships(structure: Structure, derivations: readonly Derivation[]): Ownership[] {
  const { entities, fields, samples } = structure;
  const found: Ownership[] = [];
  const owns = (owner: Entity, other: Entity): boolean =>
    owner === other || found.some((one) => one.owner === owner && owns(one.owned, other));
  for (const owned of entities.filter(({ formula }) => formula === undefined)) {
    const sizes = samples.map((sample) => sample.scalar(owned.size));
    const isReferred = fields.some(({ target }) => soleEntity(target) === owned);
    const candidates = fields.flatMap((field): Ownership[] => {
      const owner = field.axes.length === 1 ? soleEntity(field.axes[0]) : undefined;
      if (
        !owner ||
        owns(owned, owner) ||
        fields.some(({ axes }) => [owner, owned].every((one) => entitiesIn(...axes).includes(one)))
      )
        return [];
      const ownership = (stride: number, lengths: Ownership['lengths']): Ownership => {
        const text = `each of ${labelOf(structure, owner.size)} owns a run of ${labelOf(structure, owned.size)}, by ${field.name}`;
        return { owner, owned, field, stride, text, lengths };
      };
      if (field.kind === 'set') {
        const isRuns =
          soleEntity(field.target) === owned &&
          samples.every((sample) =>
            sample.flat(field).every((value, at) => value === sample.targetOf(field).first + at),
          );
        return isRuns && fields.some(({ axes }) => soleEntity(axes[0]) === owned)
          ? [ownership(1, (instance) => instance.sets(field).map(({ length }) => length))]
          : [];
      }
      if (
        field.kind !== 'number' ||
        field.shape.base !== 'int' ||
        samples.some((sample) => !sample.numbers(field).every((value) => value >= 0))
      )
        return [];
      const key = derivations
        .find((derivation) => derivation.field === field)
        ?.sources.find(({ target }) => soleEntity(target) === owner);
      const isSorted =
        key?.kind === 'number' &&
        samples.every((sample) => sample.numbers(key).every((value, at, all) => !(value < all[at - 1])));
      const hasOffsets = derivations.some(
        ({ sources, text }) => sources[0] === field && text.includes('running total'),
      );
      const isRagged = key
        ? isSorted && varies(samples.map((sample) => sample.scalar(owner.size)))
        : !isReferred &&
          fields.some(({ axes }) => axes.some((axis) => axis.blocks.some((block) => block.entities.includes(owned))));
      if (!(owned.needs.includes(field.item) || hasOffsets || (isRagged && !owned.fixed && totalOf(sizes) >= 6)))
        return [];
      return upTo(hasOffsets || varies(sizes) ? MOST_STRIDE : 1, 1).map((stride) =>
        ownership(stride, (instance) => instance.numbers(field).map((count) => stride * count)),
      );
    });
    const ownership = candidates.find(({ lengths }) =>
      samples.every((sample, at) => totalOf(lengths(sample)) === sizes[at]),
    );
    if (ownership) found.push(ownership);
  }
  return found;
}
