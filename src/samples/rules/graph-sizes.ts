// Numbers of nodes and edges at which a graph can have the samples' traits and degrees.

import { clamp, spanOf, totalOf } from '../../instance/numbers.js';
import { type Entity, soleEntity, type Tables, upTo } from '../../instance/structure/fields.js';
import { BOTH, boundsOf, IN, OUT } from './degrees.js';
import type { GraphKind } from './graph-mending.js';
import type { Evidence, Sizing } from './rule.js';

/** The share of the nodes that a boundary counts stays within this factor of what the samples have. */
const SHARE_FACTOR = 1.25;
/** A graph may always have this share of the edges that it has room for, and more if a sample does. */
const FULLNESS = 0.7;
/** Where edges follow an order, free tails gather at its end and free heads at its start, so more room is left. */
const ORDERED_FULLNESS = 0.85;
/** The changes to a size that are tried when no graph of that size has the degrees. */
const NUDGES = upTo(12, 1).flatMap((steps) => [steps, -steps]);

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
    // A number of edges that cannot move decides how many nodes there are.
    const [least, most] = edgeRange(graph, instance);
    const edges = hasFixedRows ? instance.sizes(graph.fields[0])[0] : 0;
    const centre = edges > 0 && least <= most ? Math.round((start * edges) / clamp(edges, least, most)) : start;
    const found = [0, ...NUDGES].some((nudge) => {
      if (!(centre + nudge >= 2 && Number.isFinite(centre))) return false;
      resize(movable, centre + nudge);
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
  // A sum of `totalOf` would leave the infinite bounds out.
  const room = (bounds: readonly number[]) =>
    bounds.reduce((sum, own) => sum + Math.min(own, isSimple ? size - 1 : Infinity), 0);
  const fewest = Math.max(
    totalOf(least[OUT]),
    totalOf(least[IN]),
    totalOf(least[BOTH]) / 2,
    traits.has('connected') ? each * (size - 1) : 0,
  );
  // The last nodes of an order have fewer others to lead to than their bound allows.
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

/** Gives a table of edges enough rows to connect its nodes, and no more rows than the samples' kind of graph can have. */
function edgeCount(graph: GraphKind, samples: readonly Tables[], { sample, instance }: Sizing, rows: Entity): number {
  const { traits, nodes, groups } = graph;
  const [size, each] = [instance.size(nodes), traits.has('symmetric') ? 2 : 1];
  if (size === sample.size(nodes) && instance.scalar(rows.size) === sample.scalar(rows.size))
    return sample.scalar(rows.size);
  const groupsIn = (one: Tables) => (groups ? new Set(one.numbers(groups)).size : 1);
  const parts = Math.max(1, Math.min(groupsIn(sample), size / 2));
  const room = (own: number) =>
    traits.has('apart') ? (own * own) / 4 : (own * (own - 1)) / (traits.has('oneWay') ? 2 : 1);
  const isForest = groups && samples.every((one) => one.scalar(rows.size) <= one.size(nodes) - groupsIn(one));
  const density = Math.max(
    // The two sides of a graph are seldom of one size, which leaves less room.
    traits.has('apart') ? FULLNESS / 2 : FULLNESS,
    ...samples.map((one) => one.scalar(rows.size) / (groupsIn(one) * room(one.size(nodes) / groupsIn(one)))),
  );
  const bounds = boundsOf(graph, graph.degrees, instance).most;
  const linkable = upTo(size).filter((node) => bounds[OUT][node] + bounds[IN][node] > 0).length;
  const [least, most] = edgeRange(graph, instance);
  // The last free ends are the hardest to join, so the graph gets no fuller than a sample.
  const fullness =
    graph.degrees.length > 0
      ? Math.max(FULLNESS, ...samples.map((one) => one.scalar(rows.size) / edgeRange(graph, one)[1] || 0))
      : 1;
  const isCrowded =
    traits.has('acyclic') &&
    !traits.has('forest') &&
    graph.degrees.some((degree) => degree.most > 0 && Number.isFinite(degree.most));
  const edges = Math.min(
    instance.scalar(rows.size),
    traits.has('simple') ? Math.floor(density * parts * room(linkable / parts) + 1e-9) : Infinity,
    isForest ? Math.floor(size - parts) : Infinity,
    Math.floor((isCrowded ? Math.min(fullness, ORDERED_FULLNESS) : fullness) * most + 1e-9),
  );
  return each * Math.ceil(Math.max(edges, least) / each);
}
