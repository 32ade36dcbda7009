// Makes a graph of the samples' kind again, after its nodes and edges have changed.

import { groupBy } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { Components, type Edge, type Graph, present, topologicalRanks } from './graph.js';

const DRAWS = 200;

export type Trait = 'loopless' | 'simple' | 'oneWay' | 'acyclic' | 'forward' | 'backward' | 'symmetric' | 'connected';

export interface GraphKind extends Graph {
  readonly traits: ReadonlySet<Trait>;
  /** The two ends of every edge agree in this column. */
  readonly groups?: Field;
  /** No two rows have the same tail, or the same head. */
  readonly single: readonly [tails: boolean, heads: boolean];
}

/** Keeps the edges that are in order, and removes or moves the others. */
export function mendGraph(graph: GraphKind, instance: Tables, random: Random): void {
  const { traits } = graph;
  const groups = graph.groups ? instance.numbers(graph.groups) : [];
  const size = instance.size(graph.nodes);
  const edges = graph.edges(instance);
  if (size === 0) return;
  const single = graph.single.map((holds) => holds && edges.length <= size);
  const ranks = traits.has('forward')
    ? upTo(size)
    : traits.has('backward')
      ? upTo(size).reverse()
      : traits.has('acyclic')
        ? topologicalRanks(size, present(edges))
        : undefined;
  const [symmetric, isFunction] = [traits.has('symmetric'), graph.form === 'function'];
  const taken = new Set<number>();
  const used = [new Uint8Array(size), new Uint8Array(size)];
  const allows = ([from, to]: Edge): boolean =>
    from === to
      ? !traits.has('loopless')
      : groups[from] === groups[to] &&
        !(single[0] && used[0][from]) &&
        !(single[1] && used[1][to]) &&
        !(ranks && ranks[from] > ranks[to]) &&
        !(traits.has('simple') && taken.has(from * size + to)) &&
        !(traits.has('oneWay') && taken.has(to * size + from));
  const oriented = (a: number, b: number): Edge => (ranks && ranks[a] > ranks[b] ? [b, a] : [a, b]);
  const take = (at: number, edge: Edge | undefined): void => {
    edges[at] = edge;
    if (!edge) return;
    taken.add(edge[0] * size + edge[1]);
    used[0][edge[0]] = used[1][edge[1]] = 1;
  };
  const refused: number[] = [];
  for (const [at, edge] of edges.entries()) {
    if (edge && allows(edge)) take(at, edge);
    else if (edge) refused.push(at);
  }
  const anyNode = () => randomInteger(random, 0, size - 1);
  const members = groupBy(upTo(groups.length), (node) => groups[node]);
  const leaving = (from: number): Edge => [
    from,
    graph.groups ? pick(random, members.get(groups[from]) ?? [from]) : anyNode(),
  ];
  const end = single[1] ? 1 : 0;
  const unused = upTo(size).filter((node) => !used[end][node]);
  /** An edge that keeps one end of another for the first draws. An end that no two edges share is chosen first. */
  const redrawn = (edge: Edge, draw: number): Edge => {
    const isEarly = draw < DRAWS / 10;
    if (!single[end] || unused.length === 0) return oriented(...leaving(isEarly ? edge[0] : anyNode()));
    const [node, other] = leaving(isEarly ? edge[end] : pick(random, unused));
    return end === 1 ? [other, node] : [node, other];
  };
  for (const at of refused) {
    const [from, to] = edges[at] as Edge;
    let edge: Edge | undefined;
    for (let draw = 0; graph.form !== 'sets' && !edge && draw < DRAWS; draw++) {
      const tried = isFunction ? leaving(from) : draw === 0 ? oriented(from, to) : redrawn([from, to], draw);
      if (tried[0] !== tried[1] && allows(tried)) edge = tried;
    }
    take(at, edge);
  }
  if (traits.has('connected')) connect(graph, edges, size, oriented, random);
  if (symmetric) mirror(graph, edges, size);
  graph.write(instance, edges);
}

/** Joins the components: by new edges, by edges that close a cycle, or for a function by the edges of roots. */
function connect(
  graph: Graph,
  edges: (Edge | undefined)[],
  size: number,
  oriented: (a: number, b: number) => Edge,
  random: Random,
): void {
  const components = new Components(size);
  const spare = shuffled(random, upTo(edges.length)).filter((at) => {
    const edge = edges[at];
    return edge ? !components.join(...edge) : graph.form === 'function';
  });
  const groups = [...groupBy(upTo(size), (node) => components.rootOf(node)).values()];
  if (graph.form === 'function') {
    // Each component has one root or one cycle. Passing their targets round makes one cycle of many, and trees hang on the first.
    const [head, ...rest] = spare.toSorted((a, b) => (oriented(a, b)[0] === a ? 1 : -1));
    for (const at of rest) {
      const [own, other] = [edges[at], edges[head]];
      edges[at] = [at, other && other[1] !== head && own ? other[1] : head];
      if (own && other && other[1] !== head) edges[head] = [head, own[1]];
    }
    return;
  }
  for (const [number, group] of groups.slice(1).entries()) {
    const at = graph.form === 'sets' ? edges.length : spare.pop();
    if (at !== undefined)
      edges[at] = oriented(pick(random, group), pick(random, groups[randomInteger(random, 0, number)]));
  }
}

function mirror(graph: Graph, edges: (Edge | undefined)[], size: number): void {
  const known = new Set(present(edges).map(([from, to]) => from * size + to));
  const lone = upTo(edges.length).filter(
    (at) => edges[at] && !known.has((edges[at] as Edge)[1] * size + (edges[at] as Edge)[0]),
  );
  for (let next = 0; next < lone.length; next += graph.form === 'sets' ? 1 : 2) {
    const [from, to] = edges[lone[next]] as Edge;
    const other = lone.at(next + 1);
    if (graph.form === 'sets') edges.push([to, from]);
    else if (graph.form === 'rows') edges[other ?? lone[next]] = [to, from];
    else {
      edges[from] = other === undefined ? undefined : [from, other];
      if (other !== undefined) edges[other] = [other, from];
    }
  }
}
