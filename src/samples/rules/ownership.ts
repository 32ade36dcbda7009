// Finds ragged lists, in which each member of one entity owns a run of consecutive members of another. For example,
// `n_operations = [2, 3]` says that the first job owns operations 1 and 2, and the second owns 3 to 5.

import { suggests } from '../../instance/names.js';
import { totalOf, varies } from '../../instance/numbers.js';
import {
  type Entity,
  entitiesIn,
  type Field,
  type Space,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { labelOf, type Structure } from '../../instance/structure/structure.js';
import { counted } from '../../support/words.js';
import { isInTarget } from '../terms/definitions.js';
import { cell, firstOf, fold, forAll, operation, type Term } from '../terms/term.js';
import { type Derivation, derivationRules } from './derivations.js';
import { graphRules } from './graphs.js';
import { declared, type Evidence, type Rule } from './rule.js';

/** A flattened table is recognised if each of its rows takes at most this many consecutive members. */
const MOST_STRIDE = 4;
/** A list of fewer references than this could be rising by chance. */
const LEAST_RUNS = 5;
/**
 * Without a hint from the model or from offsets, counts that add up to fewer members than this could do so by chance.
 */
const LEAST_OWNED_MEMBERS = 6;

export interface Ownership {
  readonly owner: Entity;
  readonly owned: Entity;
  /** The field that says how many members each owner has, or which. */
  readonly field: Field;
  /**
   * Each thing that the field counts takes this many consecutive members, as a row of a flattened table does. The
   * default is 1.
   */
  readonly stride?: number;
  /** How many members each owner has. */
  lengths(instance: Tables): number[];
  /** The condition that those runs take up all the owned members. */
  readonly term?: Term;
}

/** These rules need no `mend`, because variation drops and clones the owned members together with their owner. */
export function ownershipRules(evidence: Evidence): Rule[] {
  const ragged = raggedLists(evidence, declared(evidence.found(derivationRules), 'derivation'));
  return [...ragged, ...groupOwnerships(ragged, evidence)].map((ownership) => {
    const { owner, owned, field, lengths, term } = ownership;
    const runs = totalOf(evidence.samples.map((sample) => sample.scalar(owner.size)));
    return {
      text: `each of ${labelOf(evidence, owner.size)} owns a run of ${labelOf(evidence, owned.size)}, by ${field.name}`,
      fields: [field],
      holds: (instance) => totalOf(lengths(instance)) === instance.scalar(owned.size),
      term,
      evidence: `The ${counted(runs, 'run')} in ${counted(evidence.samples.length, 'sample')} take up all the members, and none is left over.`,
      ownership,
    };
  });
}

function raggedLists(structure: Structure, derivations: readonly Derivation[]): Ownership[] {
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
      if (field.kind === 'set') {
        const isRuns =
          soleEntity(field.target) === owned &&
          samples.every((sample) =>
            sample.flat(field).every((value, at) => value === sample.targetOf(field).first + at),
          );
        return isRuns && fields.some(({ axes }) => soleEntity(axes[0]) === owned)
          ? [
              {
                owner,
                owned,
                field,
                lengths: (instance) => instance.sets(field).map(({ length }) => length),
                term: addsUpTo(
                  owned,
                  fold('sum', field.axes, (i) => ({ kind: 'cardinality', cell: cell(field, i) })),
                ),
              },
            ]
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
      const hasOffsets = derivations.some(({ sources, isRunningTotal }) => isRunningTotal && sources[0] === field);
      const isRagged = key
        ? isSorted && varies(samples.map((sample) => sample.scalar(owner.size)))
        : !isReferred &&
          fields.some(({ axes }) => axes.some((axis) => axis.blocks.some((block) => block.entities.includes(owned))));
      if (
        !(
          owned.needs.includes(field.item) ||
          hasOffsets ||
          (isRagged && !owned.fixed && totalOf(sizes) >= LEAST_OWNED_MEMBERS)
        )
      )
        return [];
      return upTo(hasOffsets || varies(sizes) ? MOST_STRIDE : 1, 1).map((stride) => ({
        owner,
        owned,
        field,
        stride,
        lengths: (instance) => instance.numbers(field).map((count) => stride * count),
        term: addsUpTo(
          owned,
          fold('sum', field.axes, (i) => (stride === 1 ? cell(field, i) : operation('*', stride, cell(field, i)))),
        ),
      }));
    });
    const marked = owned.fixed
      ? []
      : markedRuns(owned, structure, derivations).filter(({ owner }) => !owns(owned, owner));
    const ownership = [...candidates, ...marked].find(({ lengths }) =>
      samples.every((sample, at) => totalOf(lengths(sample)) === sizes[at]),
    );
    if (ownership) found.push(ownership);
  }
  return found;
}

/**
 * Finds runs that are not given by their lengths. The data may list the first member of each run. Or each member may
 * refer to its owner, if that reference is sorted and another field is computed group by group from it.
 */
function markedRuns(owned: Entity, structure: Structure, derivations: readonly Derivation[]): Ownership[] {
  const { fields, samples } = structure;
  const references = fields.filter(({ kind, axes }) => kind === 'number' && axes.length === 1);
  const marks = references.filter(({ target }) => soleEntity(target) === owned);
  const gaps = (positions: readonly number[]) => positions.slice(1).map((position, at) => position - positions[at]);
  const ends = marks.flatMap((field): Ownership[] => {
    const owner = soleEntity(field.axes[0]);
    const lengths = (instance: Tables): number[] => {
      const { first, size } = instance.targetOf(field);
      return gaps([...instance.numbers(field), first + size]);
    };
    const isLast = (other: Field): boolean =>
      soleEntity(other.axes[0]) === owner &&
      samples.every(
        (sample) =>
          String(gaps([sample.targetOf(other).first - 1, ...sample.numbers(other)])) === String(lengths(sample)),
      );
    const all = samples.flatMap(lengths);
    // A rising list is not enough, since a sorted list of a graph's terminals rises too. The name must suggest first
    // members, or another field must list the matching last members.
    const isFirst =
      all.length >= LEAST_RUNS &&
      all.every((length) => length > 0) &&
      all.some((length) => length > 1) &&
      (suggests(field.name, 'first') || marks.some(isLast));
    const isOverOwned = fields.some(({ axes }) => soleEntity(axes[0]) === owned);
    const term = operation('=', cell(field, firstOf(field.axes[0])), firstOf(field.target as Space));
    return owner && isFirst && isOverOwned ? [{ owner, owned, field, lengths, term }] : [];
  });
  const keys = references.flatMap((key): Ownership[] => {
    const owner = soleEntity(key.target);
    const isKey =
      soleEntity(key.axes[0]) === owned &&
      derivations.some(({ within }) => within === key) &&
      samples.every((sample) => isGroupByGroup(key, sample.numbers(key), sample));
    const lengths = (instance: Tables) => runLengths(key, instance.numbers(key), instance);
    // Groups that all samples share, such as three classes of goods, do not set the size of an instance.
    return owner && isKey && (samples.length === 1 || varies(samples.map((sample) => sample.scalar(owner.size))))
      ? [{ owner, owned, field: key, lengths, term: allInGroups(key) }]
      : [];
  });
  return [...keys, ...ends];
}

/**
 * Finds graphs whose nodes and edges are listed group by group. A group then owns them, so they are dropped or cloned
 * with it.
 */
function groupOwnerships(known: readonly Ownership[], evidence: Evidence): Ownership[] {
  const found: Ownership[] = [];
  for (const graph of declared(evidence.found(graphRules), 'graph')) {
    const { groups: field, nodes, form, fields } = graph;
    const owner = soleEntity(field?.target);
    if (!field || !owner) continue;
    const ofEdges = (instance: Tables) =>
      graph.edges(instance).map((edge) => (edge ? instance.numbers(field)[edge[0]] : Number.NaN));
    const tables = [
      { owned: soleEntity(nodes), groupsOf: (instance: Tables) => instance.numbers(field), term: allInGroups(field) },
      ...(form === 'rows'
        ? [
            {
              owned: soleEntity(fields[0].axes[0]),
              groupsOf: ofEdges,
              term: fields[0].kind === 'number' ? allInGroups(field, fields[0]) : undefined,
            },
          ]
        : []),
    ];
    for (const { owned, groupsOf, term } of tables) {
      const all = [...known, ...found];
      if (all.some((one) => one.owned === owned && one.owner === owner)) continue;
      const isInOrder = evidence.samples.every((sample) => isGroupByGroup(field, groupsOf(sample), sample));
      const isTaken = all.some((one) => one.owned === owned || one.owned === owner);
      if (!owned || owned.fixed || owned.formula !== undefined || isTaken || !isInOrder) break;
      found.push({ owner, owned, field, term, lengths: (instance) => runLengths(field, groupsOf(instance), instance) });
    }
  }
  return found;
}

function addsUpTo({ size }: Entity, total: Term): Term {
  return operation('=', total, cell(size));
}

/** The condition that `key` puts every member in a group, or with `via` every member that this reference names. */
function allInGroups(key: Field, via?: Field): Term {
  return forAll((via ?? key).axes, (i) => isInTarget(cell(key, via ? cell(via, i) : i)));
}

/** Whether `groups` are all members that `key` can refer to, and are in ascending order. */
function isGroupByGroup(key: Field, groups: readonly number[], instance: Tables): boolean {
  const { first, size } = instance.targetOf(key);
  return groups.every((group, at) => group >= (groups[at - 1] ?? first) && group < first + size);
}

function runLengths(key: Field, groups: readonly number[], instance: Tables): number[] {
  const { first, size } = instance.targetOf(key);
  const lengths = new Array<number>(size).fill(0);
  for (const group of groups) lengths[group - first]++;
  return lengths;
}
