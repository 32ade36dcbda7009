// Finds graphs whose edges follow a column of the nodes: they stay within a job, go between two sides or lead to the
// next layer.
//
// If a share q of all pairs of nodes obey such a rule, then m random edges all obey it with probability q^m. This model
// and its threshold are our own heuristic.

import { groupBy, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, type Tables } from '../../instance/structure/fields.js';
import { cell, operation, shifted, type Term } from '../terms/term.js';
import { type Graph, present } from './graph.js';
import type { GraphKind } from './graph-mending.js';
import { type Evidence, unkeyed } from './rule.js';

/** A column gives groups or layers only if random edges would all obey it with at most this probability. */
const SIGNIFICANCE_LEVEL = 1e-4;
/** A column with more different values than this is taken to hold amounts, and not sides or layers. */
const MOST_LAYERS = 30;

/** The ends of every edge differ in a column. With a `step`, the head's value is the tail's plus that. */
export interface Layers {
  readonly field: Field;
  readonly step?: number;
}

/** Whether the groups and the layers of a graph allow an edge. */
export function linkTest(
  { groups, layers }: Pick<GraphKind, 'groups' | 'layers'>,
  instance: Tables,
): (from: number, to: number) => boolean {
  const [group, layer] = [groups, layers?.field].map((field) => field && instance.numbers(field));
  const step = layers?.step;
  return (from, to) =>
    (!group || group[from] === group[to]) &&
    (!layer || (step === undefined ? layer[from] !== layer[to] : layer[from] + step === layer[to]));
}

export function crossesLayers(graph: Graph, layers: Layers, instance: Tables): boolean {
  const mayLink = linkTest({ layers }, instance);
  return present(graph.edges(instance)).every(([from, to]) => from === to || mayLink(from, to));
}

export function layersTerm(graph: Graph, { field, step }: Layers): Term {
  return graph.overEdges('forall', (from, to) => ({
    body: operation(step === undefined ? '!=' : '=', cell(field, to), shifted(cell(field, from), step ?? 0)),
    where: [operation('!=', from, to)],
  }));
}

/**
 * Finds a column of the nodes in which the two ends of every edge differ, if random edges would be unlikely to do so.
 */
export function layersOf(graph: Graph, evidence: Evidence): Layers | undefined {
  const { samples } = evidence;
  const logChance = ({ field, step }: Layers, sample: Tables): number => {
    const values = sample.numbers(field);
    const layers = groupBy(values, (value) => value);
    const partners = (value: number, own: number) =>
      step === undefined ? values.length - own : (layers.get(value + step)?.length ?? 0);
    const pairs = totalOf([...layers].map(([value, { length }]) => length * partners(value, length)));
    const isFew = layers.size <= Math.min(MOST_LAYERS, values.length / 2);
    return isFew ? present(graph.edges(sample)).length * Math.log(pairs / values.length / (values.length - 1)) : 0;
  };
  const found = nodeColumns(graph, evidence)
    .flatMap((field) => [{ field, step: 1 }, { field, step: -1 }, { field }])
    .find(
      (layers) =>
        samples.every((sample) => crossesLayers(graph, layers, sample)) &&
        totalOf(samples.map((sample) => logChance(layers, sample))) <= Math.log(SIGNIFICANCE_LEVEL),
    );
  return found && evidence.keeps({ term: layersTerm(graph, found) }) ? found : undefined;
}

function nodeColumns(graph: Graph, evidence: Evidence): Field[] {
  return unkeyed(evidence).filter(
    (field) =>
      field.kind === 'number' &&
      axesKey(field) === graph.nodes.key &&
      field.target?.key !== graph.nodes.key &&
      !graph.fields.includes(field),
  );
}

export function staysWithin(graph: Graph, field: Field, instance: Tables): boolean {
  const groups = instance.numbers(field);
  return graph.edges(instance).every((edge) => !edge || groups[edge[0]] === groups[edge[1]]);
}

export function withinTerm(graph: Graph, field: Field): Term {
  return graph.overEdges('forall', (from, to) => ({ body: operation('=', cell(field, from), cell(field, to)) }));
}

/** The column of the nodes on which the two ends of every edge agree. A reference is preferred. */
export function groupingOf(graph: Graph, evidence: Evidence): Field | undefined {
  const { samples } = evidence;
  const logChance = (field: Field, sample: Tables): number => {
    const groups = sample.numbers(field);
    const pairs = totalOf([...groupBy(groups, (group) => group).values()].map(({ length }) => length ** 2));
    const links = present(graph.edges(sample)).filter(([from, to]) => from !== to);
    return links.length > 0 ? links.length * Math.log(pairs / groups.length ** 2) : 0;
  };
  const found = nodeColumns(graph, evidence).filter(
    (field) =>
      samples.every((sample) => staysWithin(graph, field, sample)) &&
      totalOf(samples.map((sample) => logChance(field, sample))) <= Math.log(SIGNIFICANCE_LEVEL) &&
      evidence.keeps({ term: withinTerm(graph, field) }),
  );
  return found.find(({ target }) => target) ?? found[0];
}
