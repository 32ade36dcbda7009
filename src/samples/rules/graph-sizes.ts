// Adjusts the numbers of nodes and edges, so that a graph of that size can have the samples' traits and degrees.

import { clamp, spanOf, totalOf } from '../../instance/numbers.js';
import { type Entity, soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import { BOTH, boundsOf, IN, OUT } from './degrees.js';
import type { GraphKind } from './graph-mending.js';
import type { Evidence, Sizing } from './rule.js';

/**
 * The share of the nodes on each side of a boundary may fall below the samples' least share by at most this factor, so
 * that neither side vanishes.
 */
const SHARE_FACTOR = 1.25;
/**
 * A new graph has at most this share of the edges that it has room for, unless a sample has more. The last edges of a
 * nearly full graph are the hardest for the repair to place.
 */
const MOST_FULLNESS = 0.7;
/**
 * An acyclic graph with bounded degrees never has more than this share, even if a sample does. Its last nodes have room
 * for edges out and its first nodes for edges in, but no edge may join them in that direction.
 */
const MOST_ACYCLIC_FULLNESS = 0.85;
/** If no graph of the wanted size has the degrees, the size is moved by at most this many nodes. */
const MOST_SIZE_CHANGE = 12;
/** The changes to try, smallest first: 1, -1, 2, -2 and so on. */
const SIZE_CHANGES = upTo(MOST_SIZE_CHANGE, 1).flatMap((steps) => [steps, -steps]);
/** This is added before rounding down, so that floating-point error does not lose an edge. */
const ROUNDING_TOLERANCE = 1e-9;

export function fitGraph(graph: GraphKind, evidence: Evidence, sizing: Sizing): void {
  const { instance, isMovable, resize } = sizing;
  const nodes = soleEntity(graph.nodes);
  const rows = graph.form === 'rows' ? soleEntity(graph.fields[0].axes[0]) : undefined;
  const parts = fitBoundaries(graph, evidence, sizing);
  const hasFixedRows = graph.form === 'rows' && ![rows].some(isMovable);
  const movable = [nodes, ...parts].find(isMovable);
  if (graph.degrees.length > 0 && movable) {
    const isFeasible = (): boolean => {
      const [least, most] = edgeRange(graph, instance);
      const edges = hasFixedRows ? instance.sizes(graph.fields[0])[0] : least;
      return least <= edges && edges <= most;
    };
    const start = instance.scalar(movable.size);
    // If the number of edges cannot change, the search starts from a number of nodes that suits it.
    const [least, most] = edgeRange(graph, instance);
    const edges = hasFixedRows ? instance.sizes(graph.fields[0])[0] : 0;
    const centre = edges > 0 && least <= most ? Math.round((start * edges) / clamp(edges, least, most)) : start;
    const found = [0, ...SIZE_CHANGES].some((change) => {
      if (!(centre + change >= 2 && Number.isFinite(centre))) return false;
      resize(movable, centre + change);
      return isFeasible();
    });
    if (!found) resize(movable, start);
  }
  if (isMovable(rows)) resize(rows, edgeCount(graph, evidence.samples, sizing, rows));
}

/** Keeps nodes on both sides of each boundary. Returns the entities that the boundaries count. */
function fitBoundaries(
  { degrees, nodes: space }: GraphKind,
  { samples, entities }: Evidence,
  { instance, isMovable, resize }: Sizing,
): Entity[] {
  const nodes = soleEntity(space);
  return [...new Set(degrees.flatMap(({ boundary }) => boundary?.count ?? []))].flatMap((count) => {
    const part = entities.find(({ size }) => size === count);
    const [low, high] = spanOf(samples.map((sample) => sample.scalar(count) / sample.size(space)));
    const [least, most] = [low / SHARE_FACTOR, 1 - (1 - high) / SHARE_FACTOR];
    const [own, size] = [instance.scalar(count), instance.size(space)];
    if (isMovable(part)) resize(part, Math.min(clamp(own, size * least, size * most), size - 1));
    else if (isMovable(nodes)) resize(nodes, Math.max(part ? clamp(size, own / most, own / least) : size, own + 1));
    return part ?? [];
  });
}

/** The fewest and the most edges that the degrees allow. The first exceeds the second when no graph has them. */
function edgeRange(graph: GraphKind, instance: Tables): [least: number, most: number] {
  const { traits } = graph;
  const { least, most } = boundsOf(graph, graph.degrees, instance);
  const [size, each] = [instance.size(graph.nodes), traits.has('symmetric') ? 2 : 1];
  const isSimple = graph.form === 'sets' || traits.has('simple');
  // `totalOf` cannot be used here, because it skips infinite values.
  const room = (bounds: readonly number[]) =>
    bounds.reduce((sum, own) => sum + Math.min(own, isSimple ? size - 1 : Infinity), 0);
  const fewest = Math.max(
    totalOf(least[OUT]),
    totalOf(least[IN]),
    totalOf(least[BOTH]) / 2,
    traits.has('connected') ? each * (size - 1) : 0,
  );
  // In an acyclic graph, the last nodes have fewer possible successors than their bound allows. With a bound of b, they
  // lose 1 + 2 + ... + b edges.
  const unusable = (bounds: readonly number[]) => {
    const bound = Math.min(spanOf(bounds)[1], size - 1);
    return traits.has('acyclic') && isSimple && bound > 0 && bounds.every((own) => own === bound)
      ? (bound * (bound + 1)) / 2
      : 0;
  };
  const largest = Math.min(
    room(most[OUT]) - unusable(most[OUT]),
    room(most[IN]) - unusable(most[IN]),
    traits.has('oneWay') ? room(most[BOTH]) / 2 : most[BOTH].reduce((sum, own) => sum + own, 0) / 2,
    traits.has('forest') && isSimple ? each * (size - 1) : Infinity,
  );
  return [each * Math.ceil(fewest / each), each * Math.floor(largest / each)];
}

/**
 * Chooses the number of rows of an edge list. It has enough to connect its nodes, and no more than the samples' kind of
 * graph can have.
 */
function edgeCount(graph: GraphKind, samples: readonly Tables[], { sample, instance }: Sizing, rows: Entity): number {
  const { traits, nodes, groups } = graph;
  const [size, each] = [instance.size(nodes), traits.has('symmetric') ? 2 : 1];
  if (size === sample.size(nodes) && instance.scalar(rows.size) === sample.scalar(rows.size))
    return sample.scalar(rows.size);
  const groupsIn = (one: Tables) => (groups ? new Set(one.numbers(groups)).size : 1);
  const parts = Math.max(1, Math.min(groupsIn(sample), size / 2));
  // The most edges on n nodes are n^2 / 4 for a bipartite graph, and otherwise one or two for each pair of nodes.
  const room = (own: number) =>
    traits.has('apart') ? (own * own) / 4 : (own * (own - 1)) / (traits.has('oneWay') ? 2 : 1);
  const isForest = groups && samples.every((one) => one.scalar(rows.size) <= one.size(nodes) - groupsIn(one));
  const density = Math.max(
    // The two sides of a graph are seldom of one size, which leaves less room.
    traits.has('apart') ? MOST_FULLNESS / 2 : MOST_FULLNESS,
    ...samples.map((one) => one.scalar(rows.size) / (groupsIn(one) * room(one.size(nodes) / groupsIn(one)))),
  );
  const bounds = boundsOf(graph, graph.degrees, instance).most;
  const linkable = upTo(size).filter((node) => bounds[OUT][node] + bounds[IN][node] > 0).length;
  const [least, most] = edgeRange(graph, instance);
  // A graph with bounds on its degrees is harder to fill, so it may not use all the edges that those bounds allow.
  const fullness =
    graph.degrees.length > 0
      ? Math.max(MOST_FULLNESS, ...samples.map((one) => one.scalar(rows.size) / edgeRange(graph, one)[1] || 0))
      : 1;
  const isCrowded =
    traits.has('acyclic') &&
    !traits.has('forest') &&
    graph.degrees.some((degree) => degree.most > 0 && Number.isFinite(degree.most));
  const edges = Math.min(
    instance.scalar(rows.size),
    traits.has('simple') ? Math.floor(density * parts * room(linkable / parts) + ROUNDING_TOLERANCE) : Infinity,
    isForest ? Math.floor(size - parts) : Infinity,
    Math.floor((isCrowded ? Math.min(fullness, MOST_ACYCLIC_FULLNESS) : fullness) * most + ROUNDING_TOLERANCE),
  );
  return each * Math.ceil(Math.max(edges, least) / each);
}
