// The edges of a graph while it is being repaired, and which further edges its rules allow.

import { groupBy } from '../../instance/numbers.js';
import { type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import { BOTH, boundsOf, degreesOf, ENDS, type End, IN, OUT, type PerNode } from './degrees.js';
import { Components, type Edge, present, topologicalRanks } from './graph.js';
import type { GraphKind } from './graph-mending.js';
import { linkTest } from './groups.js';

export class Wiring {
  readonly size: number;
  /** The edge in each place. A place is a row, the node of a function, or any number for sets. */
  readonly edges: (Edge | undefined)[];
  /** The parts that the edges join. Lifting an edge does not split them, until `recount` is called. */
  components: Components;
  private readonly degrees: PerNode;
  private readonly least: PerNode;
  private readonly most: PerNode;
  private readonly taken = new Set<number>();
  /** Each node's place in an order that every edge follows, and the node in each place. */
  private readonly ranks?: number[];
  private readonly ranked: number[] = [];
  private readonly mayLink: (from: number, to: number) => boolean;
  private readonly groupOf?: (node: number) => readonly number[];
  /** For each end, the nodes that may lack an edge, and those that may have room for one. They are checked when drawn. */
  private readonly pools: { readonly needy: number[]; readonly open: number[] }[];
  /** For each end, the places that have held an edge at each node. They are listed when they are first needed. */
  private placesAt?: number[][][];

  /** It starts with no edges. In an undirected graph, one edge stands for both directions. */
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
    this.pools = [OUT, IN].map(() => ({ needy: upTo(size), open: upTo(size) }));
  }

  /** `isMove` is for an edge that replaces a lifted one, whose ends still count as joined. */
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

  lift(at: number): Edge {
    const edge = this.edges[at] as Edge;
    this.edges[at] = undefined;
    this.taken.delete(edge[0] * this.size + edge[1]);
    this.count(edge, -1);
    for (const end of [OUT, IN]) for (const pool of Object.values(this.pools[end])) pool.push(edge[end]);
    return edge;
  }

  /** Finds the components again, and returns the places of the edges that close a cycle when taken in this order. */
  recount(places: readonly number[]): number[] {
    this.components = new Components(this.size);
    return places.filter((at) => this.edges[at] && !this.components.join(...this.edges[at]));
  }

  /** Gives a test for the edges that touch a node at which `edges` are too many. */
  crowdedIn(edges: readonly (Edge | undefined)[]): (edge: Edge) => boolean {
    const degrees = degreesOf(this.size, edges);
    const isOver = (node: number, end: End) => degrees[end][node] > this.most[end][node];
    return (edge) => isOver(edge[0], OUT) || isOver(edge[1], IN) || isOver(edge[0], BOTH) || isOver(edge[1], BOTH);
  }

  hasRoom(node: number, end: 0 | 1): boolean {
    if (this.graph.traits.has('apart') && this.degrees[1 - end][node] > 0) return false;
    return this.degrees[end][node] < this.most[end][node] && this.degrees[BOTH][node] < this.most[BOTH][node];
  }

  /** The end at which a node has too few edges. */
  lack(node: number): End | undefined {
    return ENDS.find((end) => this.degrees[end][node] < this.least[end][node]);
  }

  /** Whether a node could lose an edge and still have enough. */
  canSpare(node: number, end: 0 | 1): boolean {
    return this.degrees[end][node] > this.least[end][node] && this.degrees[BOTH][node] > this.least[BOTH][node];
  }

  oriented(a: number, b: number): Edge {
    return this.ranks && this.ranks[a] > this.ranks[b] ? [b, a] : [a, b];
  }

  /** A node for one end of a new edge. Successive draws try one that lacks an edge, one with room, and any. */
  drawNode(end: 0 | 1, draw: number): number {
    const { needy, open } = this.pools[end];
    const found =
      (draw % 3 === 0
        ? this.drawFrom(needy, (node) => this.hasRoom(node, end) && [end, BOTH].some((own) => own === this.lack(node)))
        : undefined) ?? (draw % 3 < 2 ? this.drawFrom(open, (node) => this.hasRoom(node, end)) : undefined);
    return found ?? randomInteger(this.random, 0, this.size - 1);
  }

  /** A random edge that has a node at one end. The rules may not allow it. */
  drawEdge(node: number, end: 0 | 1, draw: number): Edge {
    const { ranks, random } = this;
    const [low, high] = !ranks ? [0, -1] : end === OUT ? [ranks[node] + 1, this.size - 1] : [0, ranks[node] - 1];
    const other = this.groupOf
      ? pick(random, this.groupOf(node))
      : draw % 3 === 2 && low <= high
        ? this.ranked[randomInteger(random, low, high)]
        : this.drawNode(end === OUT ? IN : OUT, draw);
    return end === OUT ? [node, other] : [other, node];
  }

  /**
   * The place of a random edge whose end might be moved to a node. Where edges follow an order, few of them suit a node near
   * its start or its finish. Every third draw therefore looks among the edges of a node that it may be linked to.
   */
  drawPlace(node: number, end: 0 | 1, draw: number): number | undefined {
    if (!this.ranks || draw % 3 !== 2) return randomInteger(this.random, 0, this.edges.length - 1);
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
