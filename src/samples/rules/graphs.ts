// Rules of graphs: no loops or repeated edges, no cycles, symmetry and connectedness.
import { totalOf } from '../../instance/numbers.js';
import { soleEntity, type Tables } from '../../instance/structure/fields.js';
import { Components, type Edge, type Graph, graphsIn, present, topologicalRanks } from './graph.js';
import { type GraphKind, mendGraph, type Trait } from './graph-mending.js';
import { traitTerm } from './graph-terms.js';
import { groundsOf } from './grounds.js';
import { groupingOf, staysWithin, withinTerm } from './groups.js';
import { blankOf } from './profile.js';
import { type Evidence, type Rule, type Sizing, unkeyed } from './rule.js';

const LEAST_EDGES = 3;

const TRAITS = {
  loopless: 'has no loops',
  simple: 'has no edge twice',
  oneWay: 'has no edge in both directions',
  acyclic: 'has no cycle',
  forward: 'points forwards',
  backward: 'points backwards',
  symmetric: 'has every edge in both directions',
  connected: 'is connected',
} as const satisfies Record<Trait, string>;

export function graphRules(evidence: Evidence): Rule[] {
  const { samples } = evidence;
  return graphsIn(unkeyed(evidence), samples, (field) => blankOf(field, evidence)).flatMap((graph): Rule[] => {
    const seen = samples.map((sample) => ({ size: sample.size(graph.nodes), edges: present(graph.edges(sample)) }));
    const count = totalOf(seen.map(({ edges }) => edges.filter(([from, to]) => from !== to).length));
    if (count < LEAST_EDGES) return [];
    const traits = new Set(
      (Object.keys(TRAITS) as Trait[]).filter((trait) => seen.every(({ size, edges }) => has(trait, size, edges))),
    );
    if (graph.form !== 'rows') traits.delete('simple');
    const isUndirected = graph.form === 'rows' && graph.fields.length === 1;
    if (count < 2 * LEAST_EDGES && graph.form === 'function')
      for (const trait of ['forward', 'backward'] as const) traits.delete(trait);
    for (const trait of traits) if (!evidence.keeps({ term: traitTerm(graph, trait) })) traits.delete(trait);
    const directed = traits.has('forward') || traits.has('backward');
    const holding = traitsIn(graph, traits);
    // A function without roots has nowhere to send the edge of a node that is alone in its group.
    const groups = graph.form !== 'function' || traits.has('acyclic') ? groupingOf(graph, evidence) : undefined;
    const isSingle = (end: 0 | 1): boolean =>
      graph.form === 'rows' && seen.every(({ edges }) => new Set(edges.map((edge) => edge[end])).size === edges.length);
    const kind = { ...graph, traits, groups, single: [isSingle(0), isSingle(1)] as const };
    const rules = [...traits].map(
      (trait): Rule => ({
        text: `${graph.name} ${TRAITS[trait]}`,
        fields: graph.fields,
        minor:
          trait === 'oneWay' ||
          (trait === 'forward' && isUndirected) ||
          (trait === 'loopless' && traits.has('acyclic')) ||
          (trait === 'acyclic' && directed),
        holds: (instance) => holding(instance).has(trait),
        mend: (instance, random) => mendGraph(kind, instance, random),
        term: traitTerm(graph, trait),
        evidence: groundsOf(count, 'edge'),
      }),
    );
    if (groups) {
      rules.push({
        text: `${graph.name} stays within each ${groups.name}`,
        fields: graph.fields,
        holds: (instance) => staysWithin(graph, groups, instance),
        term: withinTerm(graph, groups),
        evidence: groundsOf(count, 'edge'),
        mend: (instance, random) => mendGraph(kind, instance, random),
      });
    }
    const fitSizes = (sizing: Sizing) => fitEdgeCount(kind, samples, sizing);
    return [{ text: `${graph.name} is a graph`, fields: graph.fields, minor: true, graph: kind, fitSizes }, ...rules];
  });
}

/** Gives a table of edges enough rows to connect its nodes, and no more rows than the samples' kind of graph can have. */
function fitEdgeCount(
  { form, fields, traits, nodes, groups }: GraphKind,
  samples: readonly Tables[],
  { sample, instance, isMovable, resize }: Sizing,
): void {
  const rows = soleEntity(fields[0].axes[0]);
  if (form !== 'rows' || !isMovable(rows)) return;
  const [size, each] = [instance.size(nodes), traits.has('symmetric') ? 2 : 1];
  const groupsIn = (one: Tables) => (groups ? new Set(one.numbers(groups)).size : 1);
  const parts = Math.max(1, Math.min(groupsIn(sample), size / 2));
  const room = (own: number) => (own * (own - 1)) / (traits.has('oneWay') ? 2 : 1);
  const isForest = groups && samples.every((one) => one.scalar(rows.size) <= one.size(nodes) - groupsIn(one));
  const density = Math.max(
    0.7,
    ...samples.map((one) => one.scalar(rows.size) / (groupsIn(one) * room(one.size(nodes) / groupsIn(one)))),
  );
  const edges = Math.max(
    Math.min(
      instance.scalar(rows.size),
      traits.has('simple') ? Math.floor(density * parts * room(size / parts) + 1e-9) : Infinity,
      isForest ? Math.floor(size - parts) : Infinity,
    ),
    traits.has('connected') ? each * (size - 1) : 0,
  );
  resize(
    rows,
    size === sample.size(nodes) && edges === sample.scalar(rows.size) ? edges : each * Math.ceil(edges / each),
  );
}

/** Finds which of some traits an instance's graph has. Each rule asks in each round, so the last answer is kept. */
function traitsIn(graph: Graph, traits: ReadonlySet<Trait>): (instance: Tables) => ReadonlySet<Trait> {
  let last = { state: [] as unknown[], found: new Set<Trait>() };
  return (instance) => {
    const size = instance.size(graph.nodes);
    const state = [size, ...graph.fields.flatMap((field) => [instance.cells(field), instance.targetOf(field).first])];
    if (state.some((part, at) => part !== last.state[at])) {
      const [edges, found] = [present(graph.edges(instance)), new Set<Trait>()];
      const isDirected = (['forward', 'backward'] as const).some((way) => traits.has(way) && has(way, size, edges));
      for (const trait of traits)
        if ((isDirected && (trait === 'acyclic' || trait === 'oneWay')) || has(trait, size, edges)) found.add(trait);
      last = { state, found };
    }
    return last.found;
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
    case 'connected': {
      const components = new Components(size);
      for (const edge of edges) components.join(edge[0], edge[1]);
      return components.count <= 1;
    }
  }
}
