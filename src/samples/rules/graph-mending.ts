// Repairs a graph after its nodes and edges have changed, so that it has the samples' traits and degrees again.
//
// The repair starts with no edges and adds back those that the rules allow. It then gives edges to the nodes that have
// too few, and last joins the components. Edges are kept in numbered places, which partial-graph.ts describes.

import { groupBy } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { BOTH, type Degree, degreesOf, type End, IN, OUT } from './degrees.js';
import { Components, type Edge, type Graph, present, type Trait } from './graph.js';
import type { Layers } from './groups.js';
import { PartialGraph } from './partial-graph.js';

/**
 * The repair draws at most this many random edges each time that it needs one, so that an impossible graph fails
 * quickly.
 */
const DRAWS = 90;
/**
 * This many of the draws come first and change little: an edge that has to move keeps one of its ends, and a node loses
 * an edge only if it has more than it needs.
 */
const SMALL_CHANGE_DRAWS = 24;
/** This many of the draws must go in the usual direction. Later ones may go either way, since a rule matters more. */
const DRAWS_IN_USUAL_DIRECTION = 60;
/** To join one component to the rest, at most this many edges that lie on cycles are tried. */
const TRIES_PER_COMPONENT = 24;
/** At most this many random edges are tried as the partner for an exchange of heads. */
const SWAP_DRAWS = 24;
/** An edge that could not join two components goes back among this many next ones to be tried. */
const REQUEUE_WINDOW = 90;
/**
 * The repair makes at most this many moves for each node or row that lacks an edge at the start. Moving an edge can
 * leave another node short, so without a limit it might never end.
 */
const MOVES_PER_MISSING_EDGE = 20;

export interface GraphKind extends Graph {
  readonly traits: ReadonlySet<Trait>;
  /** The two ends of every edge agree in this column. */
  readonly groups?: Field;
  readonly layers?: Layers;
  readonly degrees: readonly Degree[];
  /** The kinds of degree (out, in or both) that the samples bound, even if the user has dropped that bound. */
  readonly boundedEnds: readonly End[];
  /**
   * 1 if most of the samples' edges point forwards, and -1 if most point backwards. The few others are often special,
   * such as the arcs into the next round of a cyclic schedule, so an edge keeps its direction when its ends move, and
   * a new edge goes the usual way if it can.
   */
  readonly usualDirection?: 1 | -1;
}

/** Keeps the edges that obey the graph's rules, and removes or moves the others. */
export function mendGraph(graph: GraphKind, instance: Tables, random: Random): void {
  const { traits, form } = graph;
  if (instance.size(graph.nodes) === 0) return;
  const wanted = graph.edges(instance);
  const mirrors = traits.has('symmetric') && form !== 'function' ? removeReverseEdges(wanted, form) : undefined;
  const partial = new PartialGraph(graph, instance, wanted, mirrors !== undefined, random);
  const mender = new Mender(graph, partial, random);
  mender.keepAllowedEdges(wanted);
  mender.addMissingEdges();
  const { edges, size } = partial;
  if (traits.has('connected') && form === 'function' && !traits.has('acyclic')) joinCycles(edges, random);
  else if (traits.has('connected')) mender.connect();
  if (form === 'function' && traits.has('symmetric')) makeSelfInverse(edges, size);
  for (const [at, edge] of mirrors ? [...edges.entries()] : []) {
    const place = form === 'sets' ? edges.length : mirrors?.get(at);
    if (edge && place !== undefined) edges[place] = [edge[1], edge[0]];
  }
  graph.write(instance, edges);
}

class Mender {
  /** The places of rows that have no edge at the moment. */
  private readonly vacant: number[] = [];

  constructor(
    private readonly graph: GraphKind,
    private readonly partial: PartialGraph,
    private readonly random: Random,
  ) {}

  /**
   * Adds the edges that the rules allow. A graph of sets loses the others, and rows and functions get random ones
   * instead.
   */
  keepAllowedEdges(wanted: readonly (Edge | undefined)[]): void {
    const { graph, partial, random } = this;
    const places = upTo(wanted.length).filter((at) => wanted[at]);
    const refused: number[] = [];
    // Where a node has too many edges, the order decides which of them go.
    const isCrowded = partial.crowdedIn(wanted);
    const crowded = groupBy(places, (at) => isCrowded(wanted[at] as Edge));
    const order = (crowded.get(false) ?? []).concat(shuffled(random, crowded.get(true) ?? []));
    if (graph.traits.has('apart')) {
      // A node's first edge makes it a tail or a head for good, so the edges that agree with most others are added
      // first.
      const [outs, ins] = degreesOf(partial.size, wanted);
      const agreement = wanted.map((edge) =>
        edge ? Math.min(outs[edge[0]] - ins[edge[0]], ins[edge[1]] - outs[edge[1]]) : 0,
      );
      order.sort((a, b) => agreement[b] - agreement[a]);
    }
    for (const at of order) {
      const edge = wanted[at] as Edge;
      if (partial.allows(edge)) partial.put(at, edge);
      else refused.push(at);
    }
    for (const at of graph.form === 'sets' ? [] : refused) {
      const old = wanted[at] as Edge;
      const isPlaced = this.place(at, (draw) => {
        if (graph.form === 'function') return partial.drawEdge(at, OUT, draw);
        if (draw === 0) return partial.oriented(...old);
        const end = partial.hasRoom(old[OUT], OUT) ? OUT : IN;
        const node =
          draw < SMALL_CHANGE_DRAWS && partial.hasRoom(old[end], end) ? old[end] : partial.drawNode(end, draw);
        return partial.oriented(...partial.drawEdge(node, end, draw));
      });
      if (!isPlaced && graph.form === 'rows') this.vacant.push(at);
    }
  }

  /** Gives edges to the nodes that have too few. A node that loses one on the way has its turn later. */
  addMissingEdges(): void {
    const { partial, random, vacant } = this;
    const queue = shuffled(
      random,
      upTo(partial.size).filter((node) => partial.deficientEnd(node) !== undefined),
    );
    const moves = MOVES_PER_MISSING_EDGE * queue.length;
    for (let next = 0; next < queue.length && next < moves; next++) {
      const node = queue[next];
      const deficientEnd = partial.deficientEnd(node);
      if (deficientEnd === undefined) continue;
      const endAt = (): 0 | 1 => (deficientEnd === BOTH ? (random() < 0.5 ? OUT : IN) : deficientEnd);
      if (this.add((draw) => partial.drawEdge(node, endAt(), draw))) queue.push(node);
      else queue.push(...this.redirectEdgeTo(node, endAt));
    }
    // A row may still have no edge because no allowed edge joins the nodes that have room. Other edges are then moved,
    // which gives room to other nodes, until one does.
    for (let left = MOVES_PER_MISSING_EDGE * vacant.length; vacant.length > 0 && left > 0; left--) {
      if (!this.add((draw) => partial.drawEdge(partial.drawNode(OUT, draw), OUT, draw))) {
        const end = random() < 0.5 ? OUT : IN;
        this.redirectEdgeTo(partial.drawNode(end, 1), () => end);
      }
    }
  }

  /** Joins the components: by new edges, by edges that close a cycle, or by exchanging the heads of two edges. */
  connect(): void {
    const { graph, partial, random, vacant } = this;
    // Taking the edges in their own order is much faster, and mostly shows that there is nothing to do.
    const places = upTo(partial.edges.length);
    partial.recomputeComponents(places);
    if (partial.components.count === 1) return;
    const spare = partial.recomputeComponents(shuffled(random, places));
    const { components, edges } = partial;
    const parts = [...groupBy(upTo(partial.size), (node) => components.rootOf(node)).values()];
    const isBridge = ([from, to]: Edge) => components.rootOf(from) !== components.rootOf(to);
    for (const part of parts.sort((a, b) => a.length - b.length)) {
      if (components.count === 1) return;
      const isFree = (node: number) => graph.form !== 'function' || !edges[node] || edges[node][1] === node;
      const starts = ([OUT, IN] as const)
        .filter((end) => graph.form !== 'function' || end === OUT)
        .map((end) => ({ end, nodes: part.filter((node) => partial.hasRoom(node, end) && isFree(node)) }))
        .filter(({ nodes }) => nodes.length > 0);
      const bridge = (draw: number): Edge | undefined => {
        const { end, nodes } = pick(random, starts);
        const edge = partial.drawEdge(pick(random, nodes), end, draw);
        return isBridge(edge) ? edge : undefined;
      };
      if (starts.length > 0 && graph.form !== 'rows') {
        if (this.place(undefined, bridge)) continue;
      } else if (starts.length > 0 && vacant.length > 0) {
        if (this.add(bridge)) continue;
      }
      for (let tries = 0; tries < TRIES_PER_COMPONENT && spare.length > 0; tries++) {
        const at = spare.pop() as number;
        const [from, to] = edges[at] as Edge;
        const isRemovable = starts.length > 0 && partial.canSpare(from, OUT) && partial.canSpare(to, IN);
        if (isRemovable ? this.replace(at, bridge) : this.swapHeads(at, isBridge)) break;
        spare.splice(randomInteger(random, Math.max(0, spare.length - REQUEUE_WINDOW), spare.length), 0, at);
      }
    }
  }

  /**
   * Draws edges until one is allowed, puts it in the place `at`, and returns whether there was one. Without `at`, a
   * function uses the place of the edge's tail, and a graph of sets uses a new place.
   */
  private place(at: number | undefined, drawn: (draw: number) => Edge | undefined, isMove = false): boolean {
    const { partial, graph } = this;
    for (let draw = 0; draw < DRAWS; draw++) {
      const edge = drawn(draw);
      if (!edge || edge[0] === edge[1] || this.isUnusual(edge, draw) || !partial.allows(edge, isMove)) continue;
      partial.put(at ?? (graph.form === 'function' ? edge[0] : partial.edges.length), edge);
      return true;
    }
    return false;
  }

  /** Whether an edge goes against the usual direction, in a draw that is early enough for that to rule it out. */
  private isUnusual([from, to]: Edge, draw: number): boolean {
    return draw < DRAWS_IN_USUAL_DIRECTION && Math.sign(from - to) === this.graph.usualDirection;
  }

  /** Adds an edge, if the form of the graph has a place for one more. */
  private add(drawn: (draw: number) => Edge | undefined): boolean {
    const { graph, vacant, partial } = this;
    if (graph.form === 'sets') return this.place(undefined, drawn);
    if (graph.form === 'function')
      return this.place(undefined, (draw) => [drawn(draw)].find((edge) => edge && !partial.edges[edge[0]]));
    return vacant.length > 0 && this.place(vacant.at(-1), drawn) && vacant.pop() !== undefined;
  }

  private replace(at: number, drawn: (draw: number) => Edge | undefined): boolean {
    const old = this.partial.remove(at);
    if (this.place(at, drawn)) return true;
    this.partial.put(at, old);
    return false;
  }

  /** Moves one end of some edge to a node. Returns the nodes whose degrees have changed. */
  private redirectEdgeTo(node: number, endAt: () => 0 | 1): number[] {
    const { partial, graph } = this;
    for (let draw = 0; draw < DRAWS && partial.edges.length > 0; draw++) {
      const end = endAt();
      const at = partial.drawPlace(node, end, draw);
      if (at === undefined) continue;
      const old = partial.edges[at];
      if (!old || old.includes(node) || old[0] === old[1] || (graph.form === 'function' && end === OUT)) continue;
      if (draw < SMALL_CHANGE_DRAWS && !partial.canSpare(old[end], end)) continue;
      const edge: Edge = end === OUT ? [node, old[1]] : [old[0], node];
      if (this.isUnusual(edge, draw)) continue;
      partial.remove(at);
      const isAllowed = partial.allows(edge, true);
      partial.put(at, isAllowed ? edge : old);
      if (isAllowed) return [node, old[end]];
    }
    return [];
  }

  /**
   * Exchanges the heads of an edge on a cycle and an edge of another component. That joins the two components and keeps
   * all degrees.
   */
  private swapHeads(at: number, isBridge: (edge: Edge) => boolean): boolean {
    const { partial, random } = this;
    const own = partial.edges[at] as Edge;
    for (let draw = 0; draw < SWAP_DRAWS; draw++) {
      const place = randomInteger(random, 0, partial.edges.length - 1);
      const other = partial.edges[place];
      if (!other || !isBridge([own[0], other[1]])) continue;
      partial.remove(at);
      partial.remove(place);
      const crossed: Edge[] = [
        [own[0], other[1]],
        [other[0], own[1]],
      ];
      const isAllowed = crossed.every((edge) => partial.allows(edge));
      partial.put(at, isAllowed ? crossed[0] : own);
      partial.put(place, isAllowed ? crossed[1] : other);
      if (isAllowed) return true;
    }
    return false;
  }
}

/**
 * Removes one direction of each edge of a symmetric graph. Returns a map from each row that stays to the row of its
 * reverse.
 */
function removeReverseEdges(edges: (Edge | undefined)[], form: Graph['form']): Map<number, number> {
  const mirrors = new Map<number, number>();
  const waiting = new Map<string, number[]>();
  const pair = (kept: number, reverse: number): void => {
    mirrors.set(kept, reverse);
    edges[reverse] = undefined;
  };
  for (const [at, edge] of edges.entries()) {
    if (!edge || edge[0] === edge[1]) continue;
    const kept = waiting.get(`${edge[1]} ${edge[0]}`)?.pop();
    if (kept !== undefined) pair(kept, at);
    else waiting.set(edge.join(' '), [...(waiting.get(edge.join(' ')) ?? []), at]);
  }
  const lone = form === 'rows' ? [...waiting.values()].flat() : [];
  for (let next = 0; next + 1 < lone.length; next += 2) pair(lone[next], lone[next + 1]);
  return mirrors;
}

/**
 * Connects the graph of a function, each of whose components has one root or one cycle. Two cycles are merged by
 * exchanging the heads of one edge of each. In any other case, the root or a node of the cycle is linked to the first
 * component.
 */
function joinCycles(edges: (Edge | undefined)[], random: Random): void {
  const components = new Components(edges.length);
  const [head, ...rest] = shuffled(random, upTo(edges.length)).filter(
    (at) => !edges[at] || !components.join(...edges[at]),
  );
  for (const at of rest) {
    const [own, other] = [edges[at], edges[head]];
    edges[at] = [at, other && other[1] !== head && own ? other[1] : head];
    if (own && other && other[1] !== head) edges[head] = [head, own[1]];
  }
}

/** Makes a function its own inverse, by matching the nodes whose partner does not name them back. */
function makeSelfInverse(edges: (Edge | undefined)[], size: number): void {
  const known = new Set(present(edges).map(([from, to]) => from * size + to));
  const lone = upTo(edges.length).filter((at) => edges[at] && !known.has(edges[at][1] * size + at));
  for (let next = 0; next < lone.length; next += 2) {
    const [node, other] = [lone[next], lone.at(next + 1)];
    edges[node] = other === undefined ? undefined : [node, other];
    if (other !== undefined) edges[other] = [other, node];
  }
}
