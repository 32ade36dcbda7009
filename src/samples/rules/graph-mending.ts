// Makes a graph of the samples' kind again, after its nodes and edges have changed.

import { groupBy } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { BOTH, type Degree, degreesOf, type End, IN, OUT } from './degrees.js';
import { Components, type Edge, type Graph, present, type Trait } from './graph.js';
import type { Layers } from './groups.js';
import { Wiring } from './wiring.js';

const DRAWS = 90;
/** During this many draws, an edge that has to move keeps one of its ends, and only spare edges are taken from a node. */
const GENTLE_DRAWS = 24;
/** Edges are passed from node to node at most this many times for each node that lacks one at the start. */
const MOVES_PER_LACK = 20;

export interface GraphKind extends Graph {
  readonly traits: ReadonlySet<Trait>;
  /** The two ends of every edge agree in this column. */
  readonly groups?: Field;
  readonly layers?: Layers;
  readonly degrees: readonly Degree[];
  /** The ends for which the samples have a bound on degrees, even if the user has dropped it. */
  readonly boundedEnds: readonly End[];
  /**
   * 1 if most of the samples' edges point forwards, and -1 if most point backwards. The few others are often special,
   * such as the arcs into the next round of a cyclic schedule, so an edge keeps its direction when its ends move, and
   * a new edge goes the usual way if it can.
   */
  readonly usualDirection?: 1 | -1;
}

/** Keeps the edges that are in order, and removes or moves the others. */
export function mendGraph(graph: GraphKind, instance: Tables, random: Random): void {
  const { traits, form } = graph;
  if (instance.size(graph.nodes) === 0) return;
  const wanted = graph.edges(instance);
  const mirrors = traits.has('symmetric') && form !== 'function' ? halve(wanted, form) : undefined;
  const wiring = new Wiring(graph, instance, wanted, mirrors !== undefined, random);
  const mender = new Mender(graph, wiring, random);
  mender.admit(wanted);
  mender.supply();
  const { edges, size } = wiring;
  if (traits.has('connected') && form === 'function' && !traits.has('acyclic')) joinCycles(edges, random);
  else if (traits.has('connected')) mender.connect();
  if (form === 'function' && traits.has('symmetric')) pairOff(edges, size);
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
    private readonly wiring: Wiring,
    private readonly random: Random,
  ) {}

  /** Takes the edges that the rules allow. Sets lose the others, and rows and functions get new ones for them. */
  admit(wanted: readonly (Edge | undefined)[]): void {
    const { graph, wiring, random } = this;
    const places = upTo(wanted.length).filter((at) => wanted[at]);
    const refused: number[] = [];
    // Where a node has too many edges, the order decides which of them go.
    const isCrowded = wiring.crowdedIn(wanted);
    const crowded = groupBy(places, (at) => isCrowded(wanted[at] as Edge));
    const order = (crowded.get(false) ?? []).concat(shuffled(random, crowded.get(true) ?? []));
    if (graph.traits.has('apart')) {
      // A node's first edge decides its side, so the edges that agree with most others go first.
      const [outs, ins] = degreesOf(wiring.size, wanted);
      const agreement = wanted.map((edge) =>
        edge ? Math.min(outs[edge[0]] - ins[edge[0]], ins[edge[1]] - outs[edge[1]]) : 0,
      );
      order.sort((a, b) => agreement[b] - agreement[a]);
    }
    for (const at of order) {
      const edge = wanted[at] as Edge;
      if (wiring.allows(edge)) wiring.put(at, edge);
      else refused.push(at);
    }
    for (const at of graph.form === 'sets' ? [] : refused) {
      const old = wanted[at] as Edge;
      const isPlaced = this.place(at, (draw) => {
        if (graph.form === 'function') return wiring.drawEdge(at, OUT, draw);
        if (draw === 0) return wiring.oriented(...old);
        const end = wiring.hasRoom(old[OUT], OUT) ? OUT : IN;
        const node = draw < GENTLE_DRAWS && wiring.hasRoom(old[end], end) ? old[end] : wiring.drawNode(end, draw);
        return wiring.oriented(...wiring.drawEdge(node, end, draw));
      });
      if (!isPlaced && graph.form === 'rows') this.vacant.push(at);
    }
  }

  /** Gives edges to the nodes that have too few. A node that loses one on the way has its turn later. */
  supply(): void {
    const { wiring, random, vacant } = this;
    const queue = shuffled(
      random,
      upTo(wiring.size).filter((node) => wiring.lack(node) !== undefined),
    );
    const moves = MOVES_PER_LACK * queue.length;
    for (let next = 0; next < queue.length && next < moves; next++) {
      const node = queue[next];
      const lack = wiring.lack(node);
      if (lack === undefined) continue;
      const endAt = (): 0 | 1 => (lack === BOTH ? (random() < 0.5 ? OUT : IN) : lack);
      if (this.add((draw) => wiring.drawEdge(node, endAt(), draw))) queue.push(node);
      else queue.push(...this.takeOver(node, endAt));
    }
    // Rows that found no room displace other edges, until the free ends lie where an edge may join them.
    for (let left = MOVES_PER_LACK * vacant.length; vacant.length > 0 && left > 0; left--) {
      if (!this.add((draw) => wiring.drawEdge(wiring.drawNode(OUT, draw), OUT, draw))) {
        const end = random() < 0.5 ? OUT : IN;
        this.takeOver(wiring.drawNode(end, 1), () => end);
      }
    }
  }

  /** Joins the components: by new edges, by edges that close a cycle, or by exchanging the heads of two edges. */
  connect(): void {
    const { graph, wiring, random, vacant } = this;
    // Taking the edges in their own order is much faster, and mostly shows that there is nothing to do.
    const places = upTo(wiring.edges.length);
    wiring.recount(places);
    if (wiring.components.count === 1) return;
    const spare = wiring.recount(shuffled(random, places));
    const { components, edges } = wiring;
    const parts = [...groupBy(upTo(wiring.size), (node) => components.rootOf(node)).values()];
    const isBridge = ([from, to]: Edge) => components.rootOf(from) !== components.rootOf(to);
    for (const part of parts.sort((a, b) => a.length - b.length)) {
      if (components.count === 1) return;
      const isFree = (node: number) => graph.form !== 'function' || !edges[node] || edges[node][1] === node;
      const starts = ([OUT, IN] as const)
        .filter((end) => graph.form !== 'function' || end === OUT)
        .map((end) => ({ end, nodes: part.filter((node) => wiring.hasRoom(node, end) && isFree(node)) }))
        .filter(({ nodes }) => nodes.length > 0);
      const bridge = (draw: number): Edge | undefined => {
        const { end, nodes } = pick(random, starts);
        const edge = wiring.drawEdge(pick(random, nodes), end, draw);
        return isBridge(edge) ? edge : undefined;
      };
      if (starts.length > 0 && graph.form !== 'rows') {
        if (this.place(undefined, bridge)) continue;
      } else if (starts.length > 0 && vacant.length > 0) {
        if (this.add(bridge)) continue;
      }
      for (let tries = 0; tries < GENTLE_DRAWS && spare.length > 0; tries++) {
        const at = spare.pop() as number;
        const [from, to] = edges[at] as Edge;
        const isLoose = starts.length > 0 && wiring.canSpare(from, OUT) && wiring.canSpare(to, IN);
        if (isLoose ? this.replace(at, bridge) : this.crossOver(at, isBridge)) break;
        spare.splice(randomInteger(random, Math.max(0, spare.length - DRAWS), spare.length), 0, at);
      }
    }
  }

  /** Puts the first allowed edge of some draws in a place. The default place is a function's own, or a new one of sets. */
  private place(at: number | undefined, drawn: (draw: number) => Edge | undefined, isMove = false): boolean {
    const { wiring, graph } = this;
    for (let draw = 0; draw < DRAWS; draw++) {
      const edge = drawn(draw);
      if (!edge || edge[0] === edge[1] || this.isUnusual(edge, draw) || !wiring.allows(edge, isMove)) continue;
      wiring.put(at ?? (graph.form === 'function' ? edge[0] : wiring.edges.length), edge);
      return true;
    }
    return false;
  }

  /** The last third of the draws may go either way, so that a rule is not broken for the sake of a habit. */
  private isUnusual([from, to]: Edge, draw: number): boolean {
    return 3 * draw < 2 * DRAWS && Math.sign(from - to) === this.graph.usualDirection;
  }

  /** Adds an edge, if the form of the graph has a place for one more. */
  private add(drawn: (draw: number) => Edge | undefined): boolean {
    const { graph, vacant, wiring } = this;
    if (graph.form === 'sets') return this.place(undefined, drawn);
    if (graph.form === 'function')
      return this.place(undefined, (draw) => [drawn(draw)].find((edge) => edge && !wiring.edges[edge[0]]));
    return vacant.length > 0 && this.place(vacant.at(-1), drawn) && vacant.pop() !== undefined;
  }

  private replace(at: number, drawn: (draw: number) => Edge | undefined): boolean {
    const old = this.wiring.lift(at);
    if (this.place(at, drawn)) return true;
    this.wiring.put(at, old);
    return false;
  }

  /** Moves one end of some edge to a node. Returns the nodes whose degrees have changed. */
  private takeOver(node: number, endAt: () => 0 | 1): number[] {
    const { wiring, graph } = this;
    for (let draw = 0; draw < DRAWS && wiring.edges.length > 0; draw++) {
      const end = endAt();
      const at = wiring.drawPlace(node, end, draw);
      if (at === undefined) continue;
      const old = wiring.edges[at];
      if (!old || old.includes(node) || old[0] === old[1] || (graph.form === 'function' && end === OUT)) continue;
      if (draw < GENTLE_DRAWS && !wiring.canSpare(old[end], end)) continue;
      const edge: Edge = end === OUT ? [node, old[1]] : [old[0], node];
      if (this.isUnusual(edge, draw)) continue;
      wiring.lift(at);
      const isAllowed = wiring.allows(edge, true);
      wiring.put(at, isAllowed ? edge : old);
      if (isAllowed) return [node, old[end]];
    }
    return [];
  }

  /** Exchanges the heads of an edge on a cycle and an edge of another component, which joins the two and keeps all degrees. */
  private crossOver(at: number, isBridge: (edge: Edge) => boolean): boolean {
    const { wiring, random } = this;
    const own = wiring.edges[at] as Edge;
    for (let draw = 0; draw < GENTLE_DRAWS; draw++) {
      const place = randomInteger(random, 0, wiring.edges.length - 1);
      const other = wiring.edges[place];
      if (!other || !isBridge([own[0], other[1]])) continue;
      wiring.lift(at);
      wiring.lift(place);
      const crossed: Edge[] = [
        [own[0], other[1]],
        [other[0], own[1]],
      ];
      const isAllowed = crossed.every((edge) => wiring.allows(edge));
      wiring.put(at, isAllowed ? crossed[0] : own);
      wiring.put(place, isAllowed ? crossed[1] : other);
      if (isAllowed) return true;
    }
    return false;
  }
}

/** Leaves one direction of each edge of a symmetric graph. Returns, for each row that stays, the row for its reverse. */
function halve(edges: (Edge | undefined)[], form: Graph['form']): Map<number, number> {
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

/** Each component of a function has one root or one cycle. Passing their targets round makes one cycle of many, and trees hang on the first. */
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
function pairOff(edges: (Edge | undefined)[], size: number): void {
  const known = new Set(present(edges).map(([from, to]) => from * size + to));
  const lone = upTo(edges.length).filter((at) => edges[at] && !known.has(edges[at][1] * size + at));
  for (let next = 0; next < lone.length; next += 2) {
    const [node, other] = [lone[next], lone.at(next + 1)];
    edges[node] = other === undefined ? undefined : [node, other];
    if (other !== undefined) edges[other] = [other, node];
  }
}
