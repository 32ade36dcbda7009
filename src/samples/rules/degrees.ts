// Finds bounds on the degrees of a graph's nodes: of all nodes, of those on one side of a boundary, or of one named
// node.
//
// A bound is kept if random edges would be unlikely to obey it. Our own approximate model takes the degrees to be
// independent and binomial, with the mean that they have in their sample:
//
//   P(all n nodes obey) = P(least <= X <= most)^n, where X ~ Binomial(t, mean degree / t)
//
// Here t is the number of possible neighbours, or the number of edges if edges may repeat.

import { spanOf, totalOf } from '../../instance/numbers.js';
import { soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import { counted } from '../../support/words.js';
import { fold, foldWhere, operation, type Term } from '../terms/term.js';
import { type Edge, type Graph, present, type Trait } from './graph.js';
import { between } from './membership.js';
import type { Evidence } from './rule.js';
import { evidenceText, isUnlikely, logChoose } from './significance.js';
import { type Boundary, boundariesOf, extentOf, innerZone, singleMembers, type Zone } from './zones.js';

/**
 * A bound of more edges than this is more likely to follow the size of the graph than to be a constant of the problem.
 */
const LARGEST_BOUND = 12;
/**
 * In a forest, a boundary that separates exactly the nodes without edges needs only odds of this to 1 against chance,
 * since data often counts the leaves of a tree.
 */
const LEAST_ODDS_IN_FOREST = 20;

/**
 * These select the out-degree, the in-degree or their sum. `OUT` and `IN` are also the positions of tail and head in an
 * `Edge`.
 */
export const [OUT, IN, BOTH] = [0, 1, 2] as const;
export type End = typeof OUT | typeof IN | typeof BOTH;
export const ENDS = [OUT, IN, BOTH] as const;

export interface Degree {
  readonly end: End;
  readonly least: number;
  readonly most: number;
  /** The nodes that it is about. The default is all. */
  readonly zone?: Zone;
  readonly boundary?: Boundary;
  readonly logChance?: number;
}

/** A number for each node, indexed first by `OUT`, `IN` or `BOTH` and then by the node. */
export type PerNode = readonly number[][];

/** Loops do not count, because some data marks a root by a loop. */
export function degreesOf(size: number, edges: readonly (Edge | undefined)[]): PerNode {
  const degrees = ENDS.map(() => new Array<number>(size).fill(0));
  for (const edge of edges) {
    if (!edge || edge[0] === edge[1]) continue;
    for (const end of [OUT, IN]) {
      degrees[end][edge[end]]++;
      degrees[BOTH][edge[end]]++;
    }
  }
  return degrees;
}

/** The tightest bounds on each node of an instance. */
export function boundsOf(
  graph: Graph,
  degrees: readonly Degree[],
  instance: Tables,
): { least: PerNode; most: PerNode } {
  const size = instance.size(graph.nodes);
  const [least, most] = [0, Infinity].map((none) => ENDS.map(() => new Array<number>(size).fill(none)));
  for (const degree of degrees) {
    const [start, stop] = extentOf(degree.zone, graph.nodes, instance);
    for (let node = start; node < stop; node++) {
      least[degree.end][node] = Math.max(least[degree.end][node], degree.least);
      most[degree.end][node] = Math.min(most[degree.end][node], degree.most);
    }
  }
  return { least, most };
}

export function obeysDegree(
  graph: Graph,
  { end, least, most, zone }: Degree,
  degrees: PerNode,
  instance: Tables,
): boolean {
  return degrees[end].slice(...extentOf(zone, graph.nodes, instance)).every((own) => own >= least && own <= most);
}

export function degreeText(graph: Graph, { end, least, most, zone }: Degree, isUndirected: boolean): string {
  const edges = counted(Number.isFinite(most) ? most : least, 'edge');
  const amount =
    most === 0
      ? 'no edge'
      : least === most
        ? edges
        : least === 0
          ? `at most ${edges}`
          : Number.isFinite(most)
            ? `${least} to ${edges}`
            : `at least ${edges}`;
  return `in ${graph.name}, ${zone?.name ?? 'each node'} has ${amount}${isUndirected ? '' : [' out', ' in', ''][end]}`;
}

export function degreeEvidence(graph: Graph, { zone, logChance }: Degree, { samples }: Evidence): string {
  const extents = samples.map((sample) => extentOf(zone, graph.nodes, sample));
  return evidenceText(totalOf(extents.map(([start, stop]) => stop - start)), 'node', logChance);
}

export function degreeTerm(graph: Graph, { end, least, most, zone }: Degree): Term {
  const { nodes, joins } = graph;
  const degree = (node: Term): Term =>
    joins && end !== BOTH
      ? fold(
          'sum',
          [nodes],
          (other) => (end === OUT ? joins(node, other) : joins(other, node)),
          (other) => operation('!=', other, node),
        )
      : graph.overEdges('sum', (...ends) => ({
          body: operation('or', ...(end === BOTH ? ends : [ends[end]]).map((own) => operation('=', own, node))),
          where: [operation('!=', ...ends)],
        }));
  if (zone && zone.low === zone.high) return between(degree(zone.low), least, most);
  return foldWhere('forall', [nodes], (node) => ({
    body: between(degree(node), least, most),
    where: zone ? [operation('>=', node, zone.low), operation('<=', node, zone.high)] : [],
  }));
}

/** The bounds that hold in every sample, and that random edges would hardly obey. */
export function findDegrees(graph: Graph, traits: ReadonlySet<Trait>, evidence: Evidence): Degree[] {
  const search = new DegreeSearch(graph, traits, evidence);
  const isUnordered = graph.form === 'rows' && graph.fields.length === 1;
  const ends: End[] = isUnordered ? [BOTH] : traits.has('symmetric') ? [OUT] : [OUT, IN];
  // A function has at most one edge out of each node by its form, and multiplicities say which nodes it must enter.
  const plain = ends.filter((end) => graph.form !== 'function' || end === IN).flatMap((end) => search.bound(end));
  const overall = plain.filter(({ most }) => graph.form !== 'function' || (most > 1 && Number.isFinite(most)));
  if (ends.length === 2 && graph.form !== 'function') {
    const of = (end: End) =>
      overall.find((degree) => degree.end === end && !degree.zone) ?? { least: 0, most: Infinity };
    const least = Math.max(of(OUT).least + of(IN).least, traits.has('connected') ? 1 : 0);
    const most = of(OUT).most + of(IN).most;
    overall.push(...search.bound(BOTH).filter((both) => both.least > least || both.most < most));
  }
  const zoned = ends.flatMap((end) => search.beyondBoundary(end));
  const isTree = traits.has('forest') && traits.has('connected');
  // If a graph of sets has any bound on its degrees, multiplicities.ts and cardinalities.ts may leave it to the graph's
  // repair. The rules that every node has an edge are therefore added here. A tree needs none, since its shape implies
  // them.
  const covers =
    graph.form === 'sets' && !isTree && overall.length + zoned.length > 0
      ? ends
          .filter((end) => !overall.some((one) => one.end === end && one.least > 0))
          .flatMap((end) => search.cover(end))
      : [];
  const general = [...overall, ...covers, ...zoned];
  return [...general, ...ends.flatMap((end) => search.ofSingleNodes(end, general))];
}

class DegreeSearch {
  private readonly degrees: readonly PerNode[];
  private readonly edgeCounts: readonly number[];

  constructor(
    private readonly graph: Graph,
    private readonly traits: ReadonlySet<Trait>,
    private readonly evidence: Evidence,
  ) {
    this.degrees = evidence.samples.map((sample) => degreesOf(sample.size(graph.nodes), present(graph.edges(sample))));
    this.edgeCounts = this.degrees.map((own) => totalOf(own[OUT]));
  }

  /**
   * Finds the least and the greatest degree in a zone. Each is kept only if at least half the samples reach it and
   * chance is an unlikely cause.
   */
  bound(end: End, zone?: Zone): Degree[] {
    const seen = this.within(end, zone).filter(({ length }) => length > 0);
    const spans = seen.map(spanOf);
    const [low, high] = spanOf(spans.flat());
    const isConstant = (value: number, side: number) =>
      value <= LARGEST_BOUND && 2 * spans.filter((span) => span[side] === value).length >= spans.length;
    const isSparse = this.degrees.every((own) => 2 * low < own[end].length);
    const [lower, upper] = [this.logChance(end, seen, low, Infinity), this.logChance(end, seen, 0, high)];
    const isRegular = low === high && isUnlikely(this.logChance(end, seen, low, high));
    // If all edges of a tree point away from its root, or all towards it, that is taken to be intended however small
    // the tree.
    const isRooted = high === 1 && end !== BOTH && this.traits.has('forest') && this.traits.has('connected');
    const least = low > 0 && isSparse && isConstant(low, 0) && (isRegular || isUnlikely(lower)) ? low : 0;
    const most = high > 0 && isConstant(high, 1) && (isRegular || isRooted || isUnlikely(upper)) ? high : Infinity;
    if (least === 0 && most === Infinity) return [];
    return [{ end, least, most, zone, logChance: this.logChance(end, seen, least, most) }];
  }

  /** Finds the bound that every node has an edge, or else that every node but the first and the last has one. */
  cover(end: End): Degree[] {
    const zones = [undefined, innerZone(this.graph.nodes)].filter(
      (zone) => spanOf(this.within(end, zone).flat())[0] >= 1,
    );
    return zones.slice(0, 1).map((zone) => ({ end, least: 1, most: Infinity, zone }));
  }

  /**
   * Finds a boundary on one side of which no node has an edge, as the leaves of a tree have no edge out.
   *
   * If e random edges all avoid k of the n nodes, the chance is (1 - k/n)^e. The share k/n is squared where the
   * direction of the edges makes those nodes unlikely ends anyway. If exactly those k nodes have no edge, the chance is
   * at most about 1 / choose(n, k).
   */
  beyondBoundary(end: End): Degree[] {
    const rows = soleEntity(this.graph.fields[0].axes[0])?.size;
    const boundaries = boundariesOf(this.graph.nodes, this.evidence).filter(({ count }) => count !== rows);
    const found = boundaries.flatMap((boundary) =>
      [boundary.zones, boundary.zones.toReversed()].flatMap(([zone, others], side) => {
        const degreesInZone = this.within(end, zone);
        if (!degreesInZone.every((own) => own.every((degree) => degree === 0))) return [];
        const otherDegrees = this.within(end, others);
        const isExact = otherDegrees.every((own) => own.every((degree) => degree > 0));
        const isAtFront = boundary.isFromEnd === (side === 1);
        // The nodes without edges have to end at the boundary, or any smaller number would do as well.
        if (2 * otherDegrees.filter((own) => (own.at(isAtFront ? 0 : -1) ?? 0) > 0).length < otherDegrees.length)
          return [];
        // Where all edges point one way, the nodes at one end of the order have few anyway.
        const isExpected = this.isExplainedByDirection(end, isAtFront);
        const chances = degreesInZone.map(({ length }, at) => {
          const size = this.degrees[at][end].length;
          const avoiding = this.edgeCounts[at] * Math.log1p(-((length / size) ** (isExpected ? 2 : 1)));
          return isExact ? Math.min(avoiding, -logChoose(size, length) - (isExpected ? 0 : 1)) : avoiding;
        });
        const logChance = totalOf(chances);
        const isLeafCount = isExact && this.traits.has('forest') && logChance <= -Math.log(LEAST_ODDS_IN_FOREST);
        return isUnlikely(logChance) || isLeafCount ? [{ boundary, zone, others, isExact, logChance }] : [];
      }),
    );
    const [best] = found.sort((a, b) => a.logChance - b.logChance);
    if (!best) return [];
    const { boundary, zone, others, isExact, logChance } = best;
    const least = Math.max(1, ...this.bound(end, others).map((degree) => degree.least));
    const none = { end, least: 0, most: 0, zone, boundary, logChance };
    return isExact ? [none, { end, least, most: Infinity, zone: others, logChance }] : [none];
  }

  /**
   * Finds the named or special nodes that never have an edge, or always have one. `known` lists the bounds found so
   * far.
   */
  ofSingleNodes(end: End, known: readonly Degree[]): Degree[] {
    const { graph, evidence, degrees } = this;
    const bounds = evidence.samples.map((sample) => boundsOf(graph, known, sample));
    const sharesWithoutEdges = degrees.map((own) => own[end].filter((degree) => degree === 0).length / own[end].length);
    const logChance = totalOf(sharesWithoutEdges.map(Math.log));
    return singleMembers(graph.nodes, evidence).flatMap(({ zone, isSpecial }, at, all): Degree[] => {
      const nodes = evidence.samples.map((sample) => extentOf(zone, graph.nodes, sample)[0]);
      const [low, high] = spanOf(nodes.map((node, sample) => degrees[sample][end][node]));
      if (high === 0) {
        const isImplied =
          nodes.every((node, sample) => bounds[sample].most[end][node] === 0) ||
          (!zone.scalar && this.isExplainedByDirection(end, at < all.length - 1));
        return !isImplied && (isSpecial || isUnlikely(logChance)) ? [{ end, least: 0, most: 0, zone, logChance }] : [];
      }
      const isImplied = nodes.every((node, sample) => bounds[sample].least[end][node] > 0);
      return low > 0 && isSpecial && !isImplied && graph.form !== 'function'
        ? [{ end, least: 1, most: Infinity, zone }]
        : [];
    });
  }

  /**
   * Whether the direction of the edges explains why the first nodes, or else the last, have few edges at this end. For
   * example, if all edges point forwards, few can enter the first nodes.
   */
  private isExplainedByDirection(end: End, isAtFront: boolean): boolean {
    return end !== BOTH && this.traits.has((end === IN) === isAtFront ? 'forward' : 'backward');
  }

  private within(end: End, zone: Zone | undefined): number[][] {
    return this.evidence.samples.map((sample, at) =>
      this.degrees[at][end].slice(...extentOf(zone, this.graph.nodes, sample)),
    );
  }

  /**
   * The logarithm of the chance that all degrees lie within the bounds, by the binomial model at the top of this file.
   */
  private logChance(end: End, seen: readonly number[][], least: number, most: number): number {
    const isSimple = this.graph.form === 'sets' || this.traits.has('simple');
    const chances = seen.map((own, at) => {
      const others = (this.degrees[at][end].length - 1) * (end === BOTH && !this.traits.has('oneWay') ? 2 : 1);
      const trials = Math.max(1, isSimple ? others : this.edgeCounts[at]);
      const share = totalOf(own) / own.length / trials;
      if (!(share > 0 && share < 1)) return 0;
      const upToCount = (count: number): number =>
        totalOf(
          upTo(Math.min(count, trials, LARGEST_BOUND) + 1).map((hits) =>
            Math.exp(logChoose(trials, hits) + hits * Math.log(share) + (trials - hits) * Math.log1p(-share)),
          ),
        );
      return own.length * Math.log((most > LARGEST_BOUND ? 1 : upToCount(most)) - upToCount(least - 1));
    });
    return totalOf(chances);
  }
}
