// Holds the edges of a graph while it is being repaired, and says which further edges its rules allow.

import { groupBy } from '../../instance/numbers.js';
import { type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import { BOTH, boundsOf, degreesOf, ENDS, type End, IN, OUT, type PerNode } from './degrees.js';
import { Components, type Edge, present, topologicalRanks } from './graph.js';
import type { GraphKind } from './graph-mending.js';
import { linkTest } from './groups.js';

/**
 * Successive draws cycle through this many ways to choose a node, so that one way that keeps failing does not use them
 * all.
 */
const DRAW_KINDS = 3;

export class PartialGraph {
  readonly size: number;
  /**
   * The edge in each place. A place is a row of an edge list, the tail of a function's edge, or any number for a graph
   * of sets.
   */
  readonly edges: (Edge | undefined)[];
  /** The connected components. Removing an edge does not split them until `recomputeComponents` is called. */
  components: Components;
  private readonly degrees: PerNode;
  private readonly least: PerNode;
  private readonly most: PerNode;
  private readonly taken = new Set<number>();
  /** Each node's rank in a topological order, if the graph must be acyclic. `ranked` gives the node of each rank. */
  private readonly ranks?: number[];
  private readonly ranked: number[] = [];
  private readonly mayLink: (from: number, to: number) => boolean;
  private readonly groupOf?: (node: number) => readonly number[];
  /**
   * For `OUT` and `IN`, the nodes that may have too few edges, and those that may have room for one more. The lists can
   * be out of date, so a node is checked when it is drawn.
   */
  private readonly pools: { readonly deficient: number[]; readonly withRoom: number[] }[];
  /**
   * For `OUT` and `IN`, the places that have held an edge at each node. The lists are built when they are first needed.
   */
  private placesAt?: number[][][];

  /** The graph starts with no edges. In an undirected graph, one edge stands for both directions. */
  constructor(
    private readonly graph: GraphKind,
    instance: Tables,
    wanted: readonly (Edge | undefined)[],
    private readonly isUndirected: boolean,
    private readonly random: Random,
  ) {
    const size = instance.size(graph.nodes);
    const degrees = graph.degrees.map((degree) => (isUndirected ? { ...degree, end: BOTH } : degree));
    this.size = size;
    this.edges = wanted.map(() => undefined);
    this.components = new Components(size);
    this.degrees = degreesOf(size, []);
    ({ least: this.least, most: this.most } = boundsOf(graph, degrees, instance));
    this.ranks = this.ranksOf(present(wanted));
    for (const [node, rank] of this.ranks?.entries() ?? []) this.ranked[rank] = node;
    this.mayLink = linkTest(graph, instance);
    if (graph.groups) {
      const groups = instance.numbers(graph.groups);
      const members = groupBy(upTo(groups.length), (node) => groups[node]);
      this.groupOf = (node) => members.get(groups[node]) ?? [node];
    }
    this.pools = [OUT, IN].map(() => ({ deficient: upTo(size), withRoom: upTo(size) }));
  }

  /**
   * Whether the rules allow one more edge. `isMove` says that it replaces a removed edge, whose ends still count as
   * connected, so the test for a cycle in a forest is skipped.
   */
  allows([from, to]: Edge, isMove = false): boolean {
    const { graph, ranks, size, taken, components } = this;
    const { traits } = graph;
    if (from === to) return !traits.has('loopless');
    const isSimple = traits.has('simple') || graph.form === 'sets';
    return (
      this.hasRoom(from, OUT) &&
      this.hasRoom(to, IN) &&
      this.mayLink(from, to) &&
      !(ranks && ranks[from] > ranks[to]) &&
      !(isSimple && taken.has(from * size + to)) &&
      !((traits.has('oneWay') || (isSimple && this.isUndirected)) && taken.has(to * size + from)) &&
      !(traits.has('forest') && !isMove && components.rootOf(from) === components.rootOf(to))
    );
  }

  put(at: number, edge: Edge): void {
    this.edges[at] = edge;
    this.taken.add(edge[0] * this.size + edge[1]);
    this.components.join(edge[0], edge[1]);
    this.count(edge, 1);
    this.list(at, edge);
  }

  remove(at: number): Edge {
    const edge = this.edges[at] as Edge;
    this.edges[at] = undefined;
    this.taken.delete(edge[0] * this.size + edge[1]);
    this.count(edge, -1);
    for (const end of [OUT, IN]) for (const pool of Object.values(this.pools[end])) pool.push(edge[end]);
    return edge;
  }

  /** Finds the components again, and returns the places of the edges that close a cycle when taken in this order. */
  recomputeComponents(places: readonly number[]): number[] {
    this.components = new Components(this.size);
    return places.filter((at) => this.edges[at] && !this.components.join(...this.edges[at]));
  }

  /** Returns a test of whether an edge touches a node that would have too many edges if all of `edges` were added. */
  crowdedIn(edges: readonly (Edge | undefined)[]): (edge: Edge) => boolean {
    const degrees = degreesOf(this.size, edges);
    const isOver = (node: number, end: End) => degrees[end][node] > this.most[end][node];
    return (edge) => isOver(edge[0], OUT) || isOver(edge[1], IN) || isOver(edge[0], BOTH) || isOver(edge[1], BOTH);
  }

  hasRoom(node: number, end: 0 | 1): boolean {
    if (this.graph.traits.has('apart') && this.degrees[1 - end][node] > 0) return false;
    return this.degrees[end][node] < this.most[end][node] && this.degrees[BOTH][node] < this.most[BOTH][node];
  }

  /** The kind of degree (out, in or both) that is too low at a node, if there is one. */
  deficientEnd(node: number): End | undefined {
    return ENDS.find((end) => this.degrees[end][node] < this.least[end][node]);
  }

  /** Whether a node could lose an edge and still have enough. */
  canSpare(node: number, end: 0 | 1): boolean {
    return this.degrees[end][node] > this.least[end][node] && this.degrees[BOTH][node] > this.least[BOTH][node];
  }

  oriented(a: number, b: number): Edge {
    return this.ranks && this.ranks[a] > this.ranks[b] ? [b, a] : [a, b];
  }

  /**
   * Draws a node for one end of a new edge. Successive draws try a node that has too few edges, a node with room, and
   * any node.
   */
  drawNode(end: 0 | 1, draw: number): number {
    const { deficient, withRoom } = this.pools[end];
    const found =
      (draw % DRAW_KINDS === 0
        ? this.drawFrom(
            deficient,
            (node) => this.hasRoom(node, end) && [end, BOTH].some((own) => own === this.deficientEnd(node)),
          )
        : undefined) ??
      (draw % DRAW_KINDS < 2 ? this.drawFrom(withRoom, (node) => this.hasRoom(node, end)) : undefined);
    return found ?? randomInteger(this.random, 0, this.size - 1);
  }

  /** A random edge that has a node at one end. The rules may not allow it. */
  drawEdge(node: number, end: 0 | 1, draw: number): Edge {
    const { ranks, random } = this;
    const [low, high] = !ranks ? [0, -1] : end === OUT ? [ranks[node] + 1, this.size - 1] : [0, ranks[node] - 1];
    const other = this.groupOf
      ? pick(random, this.groupOf(node))
      : draw % DRAW_KINDS === 2 && low <= high
        ? this.ranked[randomInteger(random, low, high)]
        : this.drawNode(end === OUT ? IN : OUT, draw);
    return end === OUT ? [node, other] : [other, node];
  }

  /**
   * Draws the place of an edge whose end might be moved to a node. In an acyclic graph, few edges suit a node near the
   * start or the end of the order. Every third draw therefore looks among the edges of a node that this one may be
   * linked to.
   */
  drawPlace(node: number, end: 0 | 1, draw: number): number | undefined {
    if (!this.ranks || draw % DRAW_KINDS !== 2) return randomInteger(this.random, 0, this.edges.length - 1);
    if (!this.placesAt) {
      this.placesAt = [OUT, IN].map(() => upTo(this.size).map((): number[] => []));
      for (const [at, edge] of this.edges.entries()) if (edge) this.list(at, edge);
    }
    const other = this.drawEdge(node, end, draw)[1 - end];
    return pick(this.random, this.placesAt[1 - end][other]);
  }

  private list(at: number, edge: Edge): void {
    this.placesAt?.[OUT][edge[OUT]].push(at);
    this.placesAt?.[IN][edge[IN]].push(at);
  }

  private drawFrom(pool: number[], qualifies: (node: number) => boolean): number | undefined {
    while (pool.length > 0) {
      const at = randomInteger(this.random, 0, pool.length - 1);
      if (qualifies(pool[at])) return pool[at];
      pool[at] = pool[pool.length - 1];
      pool.pop();
    }
    return undefined;
  }

  private count(edge: Edge, change: number): void {
    for (let end = 0; end < 2 && edge[0] !== edge[1]; end++) {
      this.degrees[end][edge[end]] += change;
      this.degrees[BOTH][edge[end]] += change;
    }
  }

  private ranksOf(edges: readonly Edge[]): number[] | undefined {
    const { graph, size, most } = this;
    if (graph.traits.has('forward')) return upTo(size);
    if (graph.traits.has('backward')) return upTo(size).reverse();
    if (!graph.traits.has('acyclic')) return undefined;
    // A node that no edge may enter goes first, so that it can reach all others. One that none may leave goes last.
    const stage = (node: number): number => Number(most[OUT][node] === 0) - Number(most[IN][node] === 0);
    const ranks = topologicalRanks(
      size,
      edges.filter(([from, to]) => most[OUT][from] > 0 && most[IN][to] > 0),
    );
    const order = upTo(size).sort((a, b) => stage(a) - stage(b) || ranks[a] - ranks[b]);
    for (const [rank, node] of order.entries()) ranks[node] = rank;
    return ranks;
  }
}
