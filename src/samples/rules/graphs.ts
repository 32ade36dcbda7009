// Finds the rules of graphs: no loops or repeated edges, no cycles, symmetry, connectedness and degrees.

import { totalOf } from '../../instance/numbers.js';
import { type Tables, upTo } from '../../instance/structure/fields.js';
import {
  BOTH,
  type Degree,
  degreeEvidence,
  degreesOf,
  degreeTerm,
  degreeText,
  findDegrees,
  IN,
  obeysDegree,
} from './degrees.js';
import { Components, type Edge, type Graph, graphsIn, present, type Trait, topologicalRanks } from './graph.js';
import { type GraphKind, mendGraph } from './graph-mending.js';
import { fitGraph } from './graph-sizes.js';
import { traitTerm } from './graph-terms.js';
import { crossesLayers, groupingOf, layersOf, layersTerm, staysWithin, withinTerm } from './groups.js';
import { blankOf } from './profile.js';
import { type Evidence, type Rule, type Sizing, unkeyed } from './rule.js';
import { evidenceText, isUnlikely } from './significance.js';

/** Fewer edges than this are no evidence for any trait. */
const LEAST_EDGES = 3;
/** These traits are assumed of a graph with fewer than `LEAST_EDGES`, provided that the samples have them. */
const HARMLESS_TRAITS: readonly Trait[] = ['loopless', 'simple', 'oneWay', 'acyclic'];
/** A function with fewer edges than this could point forwards, or backwards, by chance. */
const LEAST_EDGES_FOR_ORDERED_FUNCTION = 6;
/** A direction is the usual one if at least this share of the edges have it. The repair then prefers that direction. */
const USUAL_SHARE = 0.8;
/** A usual direction is inferred only from at least this many edges, since fewer could lean one way by chance. */
const LEAST_EDGES_FOR_DIRECTION = 30;
/** The expected number of cycles in a random graph is summed over cycles of up to this many edges. */
const LONGEST_CYCLE = 20;

const TRAITS = {
  loopless: 'has no loops',
  simple: 'has no edge twice',
  oneWay: 'has no edge in both directions',
  acyclic: 'has no cycle',
  forward: 'points forwards',
  backward: 'points backwards',
  symmetric: 'has every edge in both directions',
  connected: 'is connected',
  forest: 'has no cycle even when directions are ignored',
  apart: 'has no node that edges both enter and leave',
} as const satisfies Record<Trait, string>;

type SampleGraphs = readonly { readonly size: number; readonly edges: readonly Edge[] }[];

export function graphRules(evidence: Evidence): Rule[] {
  const { samples } = evidence;
  const seenOf = (graph: Graph): SampleGraphs =>
    samples.map((sample) => ({ size: sample.size(graph.nodes), edges: present(graph.edges(sample)) }));
  const weigh = (graph: Graph): number => {
    const seen = seenOf(graph);
    return -totalOf([...traitsOf(graph, seen)].map((trait) => logChanceOf(trait, seen) ?? 0));
  };
  const graphs = graphsIn(unkeyed(evidence), samples, (field) => blankOf(field, evidence), weigh);
  return graphs.flatMap((graph) => rulesOf(graph, seenOf(graph), evidence));
}

function linkCount(seen: SampleGraphs): number {
  return totalOf(seen.map(({ edges }) => edges.filter(([from, to]) => from !== to).length));
}

function usualDirectionOf(seen: SampleGraphs): GraphKind['usualDirection'] {
  const count = linkCount(seen);
  const forwards = totalOf(seen.map(({ edges }) => edges.filter(([from, to]) => from < to).length));
  if (count < LEAST_EDGES_FOR_DIRECTION || Math.max(forwards, count - forwards) < USUAL_SHARE * count) return undefined;
  return 2 * forwards > count ? 1 : -1;
}

/** The traits that every sample has, other than those that the form of the graph gives or that are likely accidents. */
function traitsOf({ form, fields }: Graph, seen: SampleGraphs): Set<Trait> {
  const count = linkCount(seen);
  const tried = count < LEAST_EDGES ? HARMLESS_TRAITS : (Object.keys(TRAITS) as Trait[]);
  const traits = new Set(tried.filter((trait) => seen.every(({ size, edges }) => has(trait, size, edges))));
  const isNoAccident = (trait: Trait) => isUnlikely(logChanceOf(trait, seen) ?? 0);
  if (form !== 'rows') traits.delete('simple');
  if (count < LEAST_EDGES_FOR_ORDERED_FUNCTION && form === 'function')
    for (const trait of ['forward', 'backward'] as const) traits.delete(trait);
  if (form === 'function' || !(traits.has('connected') || isNoAccident('forest'))) traits.delete('forest');
  if ((form === 'rows' && fields.length === 1) || !isNoAccident('apart')) traits.delete('apart');
  return traits;
}

/**
 * The logarithm of the chance that random edges have a trait, or undefined for `connected`. These are our own rough
 * approximations. Most take the chance of no violation to be exp(-expected violations). For m edges on n nodes:
 *
 *   loopless:                      -m / n
 *   simple, oneWay:                -choose(m, 2) / n^2
 *   forward, backward, symmetric:  -m ln 2
 *   acyclic:                       -min(the sum over k >= 2 of (m/n)^k / k, m ln 2)
 *   forest:                        -min(the sum over k >= 3 of (2m/n)^k / (2k), m ln 2) / 2
 *   apart:                         m ln(1 - t/n), where t nodes are tails
 */
function logChanceOf(trait: Trait, seen: SampleGraphs): number | undefined {
  const chances = seen.map(({ size, edges }) => {
    const count = edges.length;
    const cycles = (degree: number, shortest: number) =>
      totalOf(
        upTo(Math.min(count, size, LONGEST_CYCLE) - shortest + 1, shortest).map((length) => degree ** length / length),
      );
    if (count === 0) return 0;
    switch (trait) {
      case 'loopless':
        return -count / size;
      case 'simple':
      case 'oneWay':
        return -(count * (count - 1)) / 2 / size ** 2;
      case 'forward':
      case 'backward':
      case 'symmetric':
        return -count * Math.LN2;
      case 'acyclic':
        return -Math.min(cycles(count / size, 2), count * Math.LN2);
      case 'forest':
        return -Math.min(cycles((2 * count) / size, 3) / 2, count * Math.LN2) / 2;
      case 'apart':
        return count * Math.log1p(-Math.min(new Set(edges.map(([from]) => from)).size, size - 1) / size);
      default:
        return undefined;
    }
  });
  return chances.every((chance) => chance !== undefined) ? totalOf(chances) : undefined;
}

function rulesOf(graph: Graph, seen: SampleGraphs, evidence: Evidence): Rule[] {
  const { name, fields, form } = graph;
  const count = linkCount(seen);
  if (count < (form === 'rows' ? 1 : LEAST_EDGES)) return [];
  const found = traitsOf(graph, seen);
  const traits = new Set([...found].filter((trait) => evidence.keeps({ term: traitTerm(graph, trait) })));
  const bounds = findDegrees(graph, found, evidence);
  const degrees = bounds.filter((degree) => evidence.keeps({ term: degreeTerm(graph, degree) }));
  // A function with cycles gets no groups or layers. A node that was alone in its group would have nowhere to send its
  // edge.
  const hasColumns = form !== 'function' || found.has('acyclic');
  const [groups, layers] = hasColumns ? [groupingOf(graph, evidence), layersOf(graph, evidence)] : [];
  const boundedEnds = bounds.filter(({ zone }) => !zone || zone.low !== zone.high).map(({ end }) => end);
  // If all edges have one direction, that is a rule and not a usual direction, so that dropping the rule frees the
  // edges.
  const isArcList = form === 'rows' && fields.length === 2 && !found.has('forward') && !found.has('backward');
  const usualDirection = isArcList ? usualDirectionOf(seen) : undefined;
  const kind: GraphKind = { ...graph, traits, groups, layers, degrees, boundedEnds, usualDirection };
  const mend: Rule['mend'] = (instance, random) => mendGraph(kind, instance, random);
  const factsOf = cachedFacts(graph, traits);
  const isUnordered = form === 'rows' && fields.length === 1;
  const shared = { fields, mend, evidence: evidenceText(count, 'edge') };
  const rules = [...traits].map(
    (trait): Rule => ({
      ...shared,
      text: `${name} ${TRAITS[trait]}`,
      minor:
        trait === 'oneWay' ||
        (trait === 'forward' && isUnordered) ||
        (trait === 'acyclic' && (traits.has('forward') || traits.has('backward'))),
      holds: (instance) => factsOf(instance).traits.has(trait),
      term: traitTerm(graph, trait),
      evidence: evidenceText(count, 'edge', logChanceOf(trait, seen)),
    }),
  );
  if (groups) {
    const holds = (instance: Tables) => staysWithin(graph, groups, instance);
    rules.push({ ...shared, text: `${name} stays within each ${groups.name}`, holds, term: withinTerm(graph, groups) });
  }
  if (layers) {
    const other = layers.step === undefined ? 'another' : layers.step > 0 ? 'the next' : 'the previous';
    const holds = (instance: Tables) => crossesLayers(graph, layers, instance);
    rules.push({
      ...shared,
      text: `${name} always leads to ${other} ${layers.field.name}`,
      holds,
      term: layersTerm(graph, layers),
    });
  }
  const degreeRule = (degree: Degree): Rule => {
    const { end, least, most, zone } = degree;
    const isOfMentions = !zone && (fields.length === 2 ? end !== BOTH : end === IN) && (most === 1 || least === most);
    return {
      text: degreeText(graph, degree, found.has('symmetric')),
      fields: [...(end === IN ? fields.toReversed() : fields), ...(zone?.scalar ? [zone.scalar] : [])],
      minor: degree.logChance === undefined,
      mentions: isOfMentions ? { least, most } : undefined,
      holds: (instance) => obeysDegree(graph, degree, factsOf(instance).degrees, instance),
      mend,
      term: degreeTerm(graph, degree),
      evidence: degreeEvidence(graph, degree, evidence),
    };
  };
  const fitSizes = (sizing: Sizing) => fitGraph(kind, evidence, sizing);
  return [
    {
      text: `the edges of ${fields.map((field) => field.name).join(' and ')} form a graph`,
      fields,
      minor: true,
      graph: kind,
      fitSizes,
    },
    ...rules,
    ...degrees.map(degreeRule),
  ];
}

/**
 * Returns a function that finds an instance's degrees and which of some traits it has. Every rule of the graph asks for
 * these in every round of the repair, so the last answer is cached.
 */
function cachedFacts(graph: Graph, traits: ReadonlySet<Trait>) {
  let last = { state: [] as unknown[], traits: new Set<Trait>(), degrees: degreesOf(0, []) };
  return (instance: Tables) => {
    const size = instance.size(graph.nodes);
    const state = [size, ...graph.fields.flatMap((field) => [instance.cells(field), instance.targetOf(field).first])];
    if (state.some((part, at) => part !== last.state[at])) {
      const [edges, found] = [present(graph.edges(instance)), new Set<Trait>()];
      const isDirected = (['forward', 'backward'] as const).some((way) => traits.has(way) && has(way, size, edges));
      for (const trait of traits)
        if ((isDirected && (trait === 'acyclic' || trait === 'oneWay')) || has(trait, size, edges)) found.add(trait);
      last = { state, traits: found, degrees: degreesOf(size, edges) };
    }
    return last;
  };
}

/** Every trait but `loopless` ignores loops, because some data marks a root by a loop. */
function has(trait: Trait, size: number, all: readonly Edge[]): boolean {
  const isLink = (edge: Edge): boolean => edge[0] !== edge[1];
  const edges = all.every(isLink) ? all : all.filter(isLink);
  const keys = () => new Set(edges.map(([from, to]) => from * size + to));
  switch (trait) {
    case 'loopless':
      return edges.length === all.length;
    case 'simple':
      return new Float64Array(edges.map((edge) => edge[0] * size + edge[1]))
        .sort()
        .every((key, at, sorted) => key !== sorted[at - 1]);
    case 'forward':
    case 'backward':
      return edges.every((edge) => edge[0] < edge[1] === (trait === 'forward'));
    case 'oneWay':
    case 'symmetric': {
      const known = keys();
      return edges.every(([from, to]) => known.has(to * size + from) === (trait === 'symmetric'));
    }
    case 'acyclic': {
      const ranks = topologicalRanks(size, edges);
      return edges.every(([from, to]) => ranks[from] < ranks[to]);
    }
    case 'apart': {
      const tails = new Set(edges.map(([from]) => from));
      return edges.every(([, to]) => !tails.has(to));
    }
    case 'forest': {
      const [components, joined] = [new Components(size), new Set<number>()];
      return edges.every(([from, to]) => {
        const isRepeat = joined.size === joined.add(Math.min(from, to) * size + Math.max(from, to)).size;
        return isRepeat || components.join(from, to);
      });
    }
    case 'connected': {
      const components = new Components(size);
      for (const edge of edges) components.join(edge[0], edge[1]);
      return components.count <= 1;
    }
  }
}
