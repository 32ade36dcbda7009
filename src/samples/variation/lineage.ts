// Decides which member of the sample each new member is copied from, and which other member its values are mixed with.

import { ascending, clamp } from '../../instance/numbers.js';
import {
  type Entity,
  entitiesIn,
  type Field,
  isSquare,
  type Space,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { isEnumeration } from '../../instance/structure/structure.js';
import { pick, type Random, shuffled } from '../../support/random.js';
import type { Analysis } from '../analysis.js';
import { present, successorLists } from '../rules/graph.js';
import { inReferenceOrder, referencesOf } from './counts.js';
import type { Freedom } from './freedom.js';

/** From this many members on, the first and the last are never cloned or mixed, even if they look ordinary. */
const LEAST_MEMBERS_TO_SET_ENDS_APART = 8;
/** From this many members on, an entity without references keeps its first and last member, which are often special. */
const LEAST_MEMBERS_TO_KEEP_ENDS = 4;
/**
 * Even if the size stays, a share of `change` / this of the members are dropped, and clones of the others replace them.
 */
const REPLACED_SHARE_DIVISOR = 3;
/** A random amount of up to this many members is added to that number before it is rounded down, so that it varies. */
const MOST_EXTRA_REPLACED = 0.5;
/** An edge whose two ends would become one node is as bad as this many references to dropped members. */
const COLLAPSED_EDGE_PENALTY = 2;
/** A mixed member moves at most this share of the way to its partner, so that it does not become the partner's copy. */
const MOST_WEIGHT = 0.8;
/**
 * The members of a square matrix move at most this share, because mixed distances tend to be longer than the original
 * ones.
 */
const MOST_WEIGHT_WITH_MATRIX = 0.4;
/** A mixed member moves at least this share of the most that it may, so that its values really change. */
const LEAST_WEIGHT_SHARE = 0.25;

/** Where each new member or index comes from. `sources` and `partners` hold positions in the sample. */
export interface Origins {
  readonly sources: readonly number[];
  /** A new member's values lie between its source's, at a weight of 0, and its partner's, at a weight of 1. */
  readonly partners: readonly number[];
  readonly weights: readonly number[];
}

export class Lineage {
  private readonly entities = new Map<Entity, Origins>();
  private readonly spaces = new Map<string, Origins>();
  private readonly copyLists = new Map<string, number[][]>();
  private readonly substitutes = new Map<string, number[]>();
  private readonly analysis: Analysis;

  /** `instance` must already have the sizes of the resizable entities. The constructor sets the other sizes in it. */
  constructor(
    private readonly freedom: Freedom,
    private readonly sample: Tables,
    private readonly instance: Tables,
    private readonly change: number,
    /** No member is dropped or cloned, so each new member comes from the one in its place. */
    private readonly inPlace: boolean,
    private readonly random: Random,
  ) {
    this.analysis = freedom.analysis;
    for (const entity of inReferenceOrder(this.analysis)) this.originsOf(entity);
  }

  of(space: Space): Origins {
    const known = this.spaces.get(space.key);
    if (known) return known;
    const [sources, partners, weights]: number[][] = [[], [], []];
    let offset = 0;
    for (const block of space.blocks) {
      const constant: Origins = { sources: upTo(block.copies), partners: upTo(block.copies), weights: [] };
      const visit = (depth: number, source: number, partner: number, weight: number): void => {
        const entity = block.entities.at(depth);
        const { sources: own, partners: others, weights: shares } = entity ? this.originsOf(entity) : constant;
        const size = entity ? this.sample.scalar(entity.size) : block.copies;
        for (let at = 0; at < own.length; at++) {
          const next = source * size + own[at];
          const other = partner * size + others[at];
          if (entity) visit(depth + 1, next, other, Math.max(weight, shares[at]));
          else {
            sources.push(offset + next);
            partners.push(offset + other);
            weights.push(weight);
          }
        }
      };
      visit(0, 0, 0, 0);
      offset += this.sample.blockSize(block);
    }
    const [size, last] = [Math.max(0, sources.length - space.trimmed), this.sample.size(space) - 1];
    const within = (positions: readonly number[]) =>
      positions.slice(0, size).map((position) => Math.min(position, last));
    const origins = { sources: within(sources), partners: within(partners), weights };
    this.spaces.set(space.key, origins);
    return origins;
  }

  /** For each index of the sample, the new ones that come from it. */
  copies(space: Space): number[][] {
    const known = this.copyLists.get(space.key);
    if (known) return known;
    const copies = upTo(this.sample.size(space)).map((): number[] => []);
    for (const [at, source] of this.of(space).sources.entries()) copies[source]?.push(at);
    this.copyLists.set(space.key, copies);
    return copies;
  }

  /**
   * For each index of the sample, the index that takes over references to it. That is the index itself if it has
   * copies. For a dropped one, it is the nearest index with copies, along the edges of a graph if possible and
   * otherwise by position.
   */
  substitutesIn(space: Space): number[] {
    const known = this.substitutes.get(space.key);
    if (known) return known;
    const members = this.sample.members(space);
    const substitutes = this.copies(space).map(({ length }, at) => (length > 0 ? at : -1));
    const spread = (neighbours: (node: number) => readonly number[]): void => {
      const queue = shuffled(
        this.random,
        upTo(substitutes.length).filter((at) => substitutes[at] >= 0 && members[at]),
      );
      for (const node of queue) {
        for (const other of neighbours(node)) {
          if (substitutes[other] !== -1) continue;
          substitutes[other] = substitutes[node];
          queue.push(other);
        }
      }
    };
    const graph = this.analysis.graphs.find(({ nodes }) => nodes.key === space.key);
    if (graph) {
      const edges = present(graph.edges(this.sample));
      const backwards = edges.map(([from, to]) => [to, from] as const);
      const before = successorLists(substitutes.length, graph.form === 'rows' ? [...edges, ...backwards] : backwards);
      spread((node) => before[node]);
    }
    spread((node) => [node + 1, node - 1]);
    this.substitutes.set(space.key, substitutes);
    return substitutes;
  }

  private originsOf(entity: Entity): Origins {
    let origins = this.entities.get(entity);
    if (!origins) {
      const sources = this.sourcesOf(entity);
      this.instance.set(entity.size, [sources.length]);
      origins = this.withPartners(entity, sources);
      this.entities.set(entity, origins);
    }
    return origins;
  }

  private sourcesOf(entity: Entity): number[] {
    const { sample, instance, analysis } = this;
    const old = Math.max(0, sample.scalar(entity.size));
    if (this.inPlace) return upTo(old);
    const ownership = analysis.ownerships.find(({ owned }) => owned === entity);
    if (ownership) {
      let start = 0;
      const runs = ownership.lengths(sample).map((length) => {
        start += length;
        return upTo(length, start - length);
      });
      return this.originsOf(ownership.owner).sources.flatMap((owner) => runs[owner]);
    }
    const count = Math.max(
      0,
      entity.formula === undefined ? instance.scalar(entity.size) : instance.value(entity.formula),
    );
    if (old === 0) return new Array<number>(count).fill(0);
    const isDescribed = analysis.fields.some(({ axes }) => entitiesIn(...axes).includes(entity));
    // An entity that no array is indexed by, such as days or colours, is mapped evenly onto the sample's members.
    if (!isDescribed) return upTo(count).map((at) => (count === 1 ? 0 : Math.round((at * (old - 1)) / (count - 1))));
    const boundary = analysis.graphs
      .flatMap(({ nodes, degrees }) => (soleEntity(nodes) === entity ? degrees : []))
      .find((degree) => degree.boundary)?.boundary;
    const part = boundary && instance.scalar(boundary.count);
    if (!boundary || !part || part >= count) return this.resampled(entity, upTo(old), count);
    // The new members on each side of a boundary come from the same side in the sample. If the counted side is an
    // entity of its own, it uses that entity's sources.
    const [before, after] = [sample.scalar(boundary.count), part].map((own, at) =>
      boundary.isFromEnd ? [old, count][at] - own : own,
    );
    const sides = [
      this.resampled(entity, upTo(before), after),
      this.resampled(entity, upTo(old - before, before), count - after),
    ];
    const counted = analysis.entities.find(({ size }) => size === boundary.count);
    const own = counted && this.entities.get(counted)?.sources;
    if (own?.length === part)
      sides[Number(boundary.isFromEnd)] = own.map((source) => source + (boundary.isFromEnd ? before : 0));
    return sides.flat();
  }

  /** Drops and clones some members of the sample, until there are `count` of them. */
  private resampled(entity: Entity, members: readonly number[], count: number): number[] {
    const { random } = this;
    const old = this.sample.scalar(entity.size);
    const pinned = new Set(
      [...this.pinned(entity, old, count)].filter((at) => at >= members[0] && at < members[0] + members.length),
    );
    const penalties = this.rowPenalties(entity, old);
    const order = shuffled(
      random,
      members.filter((at) => !pinned.has(at)),
    ).sort((a, b) => penalties[a] - penalties[b]);
    const room = Math.max(0, count - pinned.size);
    const isFree = this.freedom.resizable.has(entity);
    const staying = order.slice(
      0,
      Math.min(
        room,
        Math.ceil(
          order.length * (1 - (isFree ? this.change / REPLACED_SHARE_DIVISOR : 0)) -
            (isFree && this.change > 0 ? random() * MOST_EXTRA_REPLACED : 0),
        ),
      ),
    );
    const parents = [...staying, ...[...pinned].filter((at) => !this.isSetApart(entity, at, old))];
    const pool = shuffled(random, parents.length > 0 ? parents : members);
    const clones = upTo(room - staying.length).map((at) => pool[at % pool.length]);
    return ascending([...[...pinned].slice(0, count), ...staying, ...clones]);
  }

  /**
   * The members that should not be dropped: those that a scalar or the model names, and usually the first and the last.
   */
  private pinned(entity: Entity, old: number, count: number): Set<number> {
    const { sample, analysis } = this;
    const named = analysis.fields.flatMap((field) => {
      if (field.axes.length === 0 && field.kind === 'number' && soleEntity(field.target) === entity)
        return [sample.scalar(field) - sample.targetOf(field).first];
      const isEnum = soleEntity(field.axes[0]) === entity && isEnumeration(analysis, field);
      return isEnum
        ? sample.cells(field).flatMap((name, at) => (analysis.usage.names.has(String(name)) ? [at] : []))
        : [];
    });
    const ends = [0, old - 1].filter(
      (at) =>
        this.isSpecial(entity, at, old) ||
        (count >= LEAST_MEMBERS_TO_KEEP_ENDS &&
          old >= LEAST_MEMBERS_TO_KEEP_ENDS &&
          referencesOf(entity, analysis).length === 0),
    );
    return new Set([...named.filter((at) => at >= 0 && at < old), ...ends]);
  }

  private isSpecial(entity: Entity, position: number, old: number): boolean {
    const [first, last] = this.analysis.ends.get(entity) ?? [];
    return (position === 0 && first === true) || (position === old - 1 && last === true);
  }

  private isSetApart(entity: Entity, position: number, old: number): boolean {
    return (
      this.isSpecial(entity, position, old) ||
      (old >= LEAST_MEMBERS_TO_SET_ENDS_APART && (position === 0 || position === old - 1))
    );
  }

  /**
   * Gives each row a penalty for referring to dropped members, and for being an edge whose two ends would become one
   * node. The rows with the highest penalties are dropped first.
   */
  private rowPenalties(entity: Entity, old: number): number[] {
    const scores = new Array<number>(old).fill(0);
    const isKnown = ({ target, axes }: Field): boolean =>
      soleEntity(axes[0]) === entity && entitiesIn(target).every((other) => this.entities.has(other));
    /** For each space, the ends that rows have in it so far. */
    const ends = new Map<string, Set<number>>();
    for (const field of referencesOf(entity, this.analysis).filter(isKnown)) {
      const space = field.target as Space;
      const [substitutes, { first }] = [this.substitutesIn(space), this.sample.targetOf(field)];
      const isEnds = this.analysis.graphs.some(({ fields }) => fields.includes(field));
      if (field.kind !== 'number' && !isEnds) continue;
      const seen = ends.get(space.key) ?? new Set();
      ends.set(space.key, seen);
      const weigh = (row: number, value: number): void => {
        const substitute = substitutes[value - first];
        if (substitute !== undefined && substitute !== value - first) scores[row]++;
        if (isEnds && seen.size === seen.add((substitute ?? -1) * old + row).size)
          scores[row] += COLLAPSED_EDGE_PENALTY;
      };
      this.sample.cells(field).forEach((cell, row) => {
        if (typeof cell === 'number') weigh(row, cell);
        else for (const value of cell as number[]) weigh(row, value);
      });
    }
    return scores;
  }

  private withPartners(entity: Entity, sources: readonly number[]): Origins {
    const { analysis, random, change } = this;
    const old = this.sample.scalar(entity.size);
    const isOver = (space: Space | undefined): boolean => entitiesIn(space).includes(entity);
    const isSorted = analysis.rules.some(
      ({ lines, fields: [field] }) => lines?.sorted && isOver(field.axes[lines.axis]),
    );
    const isOwned = analysis.ownerships.some(({ owned }) => owned === entity);
    const mostWeight = analysis.free.some((field) => isSquare(field) && isOver(field.axes[0]))
      ? MOST_WEIGHT_WITH_MATRIX
      : MOST_WEIGHT;
    const others = upTo(old).filter((at) => !this.isSetApart(entity, at, old));
    const moves = sources.map((source, at): [partner: number, weight: number] => {
      const isClone = source === sources[at - 1];
      if (
        others.length === 0 ||
        this.isSetApart(entity, source, old) ||
        !(random() < (isClone && change > 0 ? 1 : change))
      )
        return [source, 0];
      const partner =
        isSorted || isOwned
          ? clamp(source + (random() < 0.5 ? -1 : 1), others[0], others[others.length - 1])
          : pick(random, others);
      return [partner, mostWeight * (LEAST_WEIGHT_SHARE + (1 - LEAST_WEIGHT_SHARE) * random())];
    });
    return { sources, partners: moves.map(([partner]) => partner), weights: moves.map(([, weight]) => weight) };
  }
}
