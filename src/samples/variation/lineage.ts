// Which member of the sample each new member comes from.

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
const MANY = 8;

/** For each new member or index, positions in the sample. */
export interface Descent {
  readonly sources: readonly number[];
  /** A new member's values lie between its source's and its partner's. Its weight says how near the partner's. */
  readonly partners: readonly number[];
  readonly weights: readonly number[];
}

export class Lineage {
  private readonly entities = new Map<Entity, Descent>();
  private readonly spaces = new Map<string, Descent>();
  private readonly copyLists = new Map<string, number[][]>();
  private readonly heirs = new Map<string, number[]>();
  private readonly analysis: Analysis;

  /** The sizes of the resizable entities must be in `instance`. This adds the others. */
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
    for (const entity of inReferenceOrder(this.analysis)) this.descentOf(entity);
  }

  of(space: Space): Descent {
    const known = this.spaces.get(space.key);
    if (known) return known;
    const [sources, partners, weights]: number[][] = [[], [], []];
    let offset = 0;
    for (const block of space.blocks) {
      const constant: Descent = { sources: upTo(block.copies), partners: upTo(block.copies), weights: [] };
      const visit = (depth: number, source: number, partner: number, weight: number): void => {
        const entity = block.entities.at(depth);
        const { sources: own, partners: others, weights: shares } = entity ? this.descentOf(entity) : constant;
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
    const descent = { sources: within(sources), partners: within(partners), weights };
    this.spaces.set(space.key, descent);
    return descent;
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

  /** For each index of the sample, the nearest one that has copies: along the edges of a graph if it can, else by number. */
  heirsIn(space: Space): number[] {
    const known = this.heirs.get(space.key);
    if (known) return known;
    const members = this.sample.members(space);
    const heirs = this.copies(space).map(({ length }, at) => (length > 0 ? at : -1));
    const spread = (neighbours: (node: number) => readonly number[]): void => {
      const queue = shuffled(
        this.random,
        upTo(heirs.length).filter((at) => heirs[at] >= 0 && members[at]),
      );
      for (const node of queue) {
        for (const other of neighbours(node)) {
          if (heirs[other] !== -1) continue;
          heirs[other] = heirs[node];
          queue.push(other);
        }
      }
    };
    const graph = this.analysis.graphs.find(({ nodes }) => nodes.key === space.key);
    if (graph) {
      const edges = present(graph.edges(this.sample));
      const backwards = edges.map(([from, to]) => [to, from] as const);
      const before = successorLists(heirs.length, graph.form === 'rows' ? [...edges, ...backwards] : backwards);
      spread((node) => before[node]);
    }
    spread((node) => [node + 1, node - 1]);
    this.heirs.set(space.key, heirs);
    return heirs;
  }

  private descentOf(entity: Entity): Descent {
    let descent = this.entities.get(entity);
    if (!descent) {
      const sources = this.sourcesOf(entity);
      this.instance.set(entity.size, [sources.length]);
      descent = this.withPartners(entity, sources);
      this.entities.set(entity, descent);
    }
    return descent;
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
      return this.descentOf(ownership.owner).sources.flatMap((owner) => runs[owner]);
    }
    const count = Math.max(
      0,
      entity.formula === undefined ? instance.scalar(entity.size) : instance.value(entity.formula),
    );
    if (old === 0) return new Array<number>(count).fill(0);
    const isDescribed = analysis.fields.some(({ axes }) => entitiesIn(...axes).includes(entity));
    // What is only referred to, such as a day or a colour, is spread evenly.
    if (!isDescribed) return upTo(count).map((at) => (count === 1 ? 0 : Math.round((at * (old - 1)) / (count - 1))));
    const boundary = analysis.graphs
      .flatMap(({ nodes, degrees }) => (soleEntity(nodes) === entity ? degrees : []))
      .find((degree) => degree.boundary)?.boundary;
    const part = boundary && instance.scalar(boundary.count);
    if (!boundary || !part || part >= count) return this.resampled(entity, upTo(old), count);
    // The members on each side of a boundary come from that side. Those that are an entity of their own follow it.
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
    const dangling = this.danglingIn(entity, old);
    const order = shuffled(
      random,
      members.filter((at) => !pinned.has(at)),
    ).sort((a, b) => dangling[a] - dangling[b]);
    const room = Math.max(0, count - pinned.size);
    const isFree = this.freedom.resizable.has(entity);
    const staying = order.slice(
      0,
      Math.min(
        room,
        Math.ceil(order.length * (1 - (isFree ? this.change / 3 : 0)) - (isFree && this.change > 0 ? random() / 2 : 0)),
      ),
    );
    const parents = [...staying, ...[...pinned].filter((at) => !this.isSetApart(entity, at, old))];
    const pool = shuffled(random, parents.length > 0 ? parents : members);
    const clones = upTo(room - staying.length).map((at) => pool[at % pool.length]);
    return ascending([...[...pinned].slice(0, count), ...staying, ...clones]);
  }

  /** Members that the data or the model names one by one, and the two ends. */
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
        this.isSpecial(entity, at, old) || (count >= 4 && old >= 4 && referencesOf(entity, analysis).length === 0),
    );
    return new Set([...named.filter((at) => at >= 0 && at < old), ...ends]);
  }

  private isSpecial(entity: Entity, position: number, old: number): boolean {
    const [first, last] = this.analysis.ends.get(entity) ?? [];
    return (position === 0 && first === true) || (position === old - 1 && last === true);
  }

  private isSetApart(entity: Entity, position: number, old: number): boolean {
    return this.isSpecial(entity, position, old) || (old >= MANY && (position === 0 || position === old - 1));
  }

  /** How badly each row would fare: it refers to members that are gone, or its two ends would fall together. */
  private danglingIn(entity: Entity, old: number): number[] {
    const scores = new Array<number>(old).fill(0);
    const isKnown = ({ target, axes }: Field): boolean =>
      soleEntity(axes[0]) === entity && entitiesIn(target).every((other) => this.entities.has(other));
    /** For each space, the ends that rows have in it so far. */
    const ends = new Map<string, Set<number>>();
    for (const field of referencesOf(entity, this.analysis).filter(isKnown)) {
      const space = field.target as Space;
      const [heirs, { first }] = [this.heirsIn(space), this.sample.targetOf(field)];
      const isEnds = this.analysis.graphs.some(({ fields }) => fields.includes(field));
      if (field.kind !== 'number' && !isEnds) continue;
      const seen = ends.get(space.key) ?? new Set();
      ends.set(space.key, seen);
      const weigh = (row: number, value: number): void => {
        const heir = heirs[value - first];
        if (heir !== undefined && heir !== value - first) scores[row]++;
        if (isEnds && seen.size === seen.add((heir ?? -1) * old + row).size) scores[row] += 2;
      };
      this.sample.cells(field).forEach((cell, row) => {
        if (typeof cell === 'number') weigh(row, cell);
        else for (const value of cell as number[]) weigh(row, value);
      });
    }
    return scores;
  }

  private withPartners(entity: Entity, sources: readonly number[]): Descent {
    const { analysis, random, change } = this;
    const old = this.sample.scalar(entity.size);
    const isOver = (space: Space | undefined): boolean => entitiesIn(space).includes(entity);
    const isSorted = analysis.rules.some(
      ({ lines, fields: [field] }) => lines?.sorted && isOver(field.axes[lines.axis]),
    );
    const isOwned = analysis.ownerships.some(({ owned }) => owned === entity);
    // Mixed distances exceed the pure ones, so points do not move far.
    const farthest = analysis.free.some((field) => isSquare(field) && isOver(field.axes[0])) ? 0.4 : 0.8;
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
      return [partner, farthest * (0.25 + 0.75 * random())];
    });
    return { sources, partners: moves.map(([partner]) => partner), weights: moves.map(([, weight]) => weight) };
  }
}
