// Rules of graphs: no loops or repeated edges, no cycles, symmetry and connectedness.
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { groupBy, totalOf } from '../numbers.js';
import { type Instance, upTo } from '../structure/fields.js';
import { Components, type Edge, type Graph, graphsIn, present, topologicalRanks } from './graph.js';
import { blankOf } from './lines.js';
import type { Evidence, Notation, Rule } from './rule.js';

const LEAST_EDGES = 3;
const DRAWS = 200;

const TRAITS = {
  loopless: 'has no loops',
  simple: 'has no edge twice',
  oneWay: 'has no edge in both directions',
  acyclic: 'has no cycle',
  forward: 'points forwards',
  backward: 'points backwards',
  symmetric: 'has every edge in both directions',
  connected: 'is connected',
} as const;
export type Trait = keyof typeof TRAITS;

export interface GraphFacts extends Graph {
  readonly traits: ReadonlySet<Trait>;
  readonly rules: readonly Rule[];
}

export function findGraphs(evidence: Evidence): GraphFacts[] {
  const { free, samples } = evidence;
  return graphsIn(free, samples, (field) => blankOf(field, evidence)).flatMap((graph) => {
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
    const directed = traits.has('forward') || traits.has('backward');
    const holding = traitsIn(graph, traits);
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
        mend: (instance, random) => mend(graph, traits, instance, random),
        statement: statementOf(graph, trait, traits),
      }),
    );
    return [{ ...graph, traits, rules }];
  });
}

/** Finds which of some traits an instance's graph has. Each rule asks in each round, so the last answer is kept. */
function traitsIn(graph: Graph, traits: ReadonlySet<Trait>): (instance: Instance) => ReadonlySet<Trait> {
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

/** Only `loopless` minds a loop, which is how some data marks a root. */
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

/** Keeps the edges that are in order, and removes or moves the others. */
function mend(graph: Graph, traits: ReadonlySet<Trait>, instance: Instance, random: Random): void {
  const size = instance.size(graph.nodes);
  const edges = graph.edges(instance);
  if (size === 0) return;
  const ranks = traits.has('forward')
    ? upTo(size)
    : traits.has('backward')
      ? upTo(size).reverse()
      : traits.has('acyclic')
        ? topologicalRanks(size, present(edges))
        : undefined;
  const [symmetric, isFunction] = [traits.has('symmetric'), graph.form === 'function'];
  const taken = new Set<number>();
  const allows = ([from, to]: Edge): boolean =>
    from === to
      ? !traits.has('loopless')
      : !(ranks && ranks[from] > ranks[to]) &&
        !(traits.has('simple') && taken.has(from * size + to)) &&
        !(traits.has('oneWay') && taken.has(to * size + from));
  const oriented = (a: number, b: number): Edge => (ranks && ranks[a] > ranks[b] ? [b, a] : [a, b]);
  const take = (at: number, edge: Edge | undefined): void => {
    edges[at] = edge;
    if (edge) taken.add(edge[0] * size + edge[1]);
  };
  const refused: number[] = [];
  for (const [at, edge] of edges.entries()) {
    if (edge && allows(edge)) take(at, edge);
    else if (edge) refused.push(at);
  }
  const anyNode = () => randomInteger(random, 0, size - 1);
  for (const at of refused) {
    const [from, to] = edges[at] as Edge;
    let edge: Edge | undefined;
    for (let draw = 0; graph.form !== 'sets' && !edge && draw < DRAWS; draw++) {
      const tried = isFunction
        ? ([from, anyNode()] as const)
        : draw === 0
          ? oriented(from, to)
          : oriented(draw < DRAWS / 10 ? from : anyNode(), anyNode());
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

function statementOf(
  { form, fields: [first, second] }: Graph,
  trait: Trait,
  traits: ReadonlySet<Trait>,
): Rule['statement'] {
  if (form === 'rows' && !second) return undefined;
  const each = (notation: Notation, condition: (from: string, to: string) => string): string =>
    notation.forAll(first, (i) => {
      if (second) return condition(notation.cell(first, [i]), notation.cell(second, [i]));
      const [k] = notation.spare;
      return `forAll ${k} : ${notation.domain(first, 0)} . ${notation.holds(first, [i], k)} -> ${condition(i, k)}`;
    });
  const pairs = (
    notation: Notation,
    body: (same: string, reversed: string, i: string, k: string) => string,
    quantifier: string,
  ): string =>
    notation.forAll(first, (i) => {
      const [k] = notation.spare;
      const [a, b, c, d] = [i, k].flatMap((row) => [first, second].map((end) => notation.cell(end, [row])));
      return `${quantifier} ${k} : ${notation.domain(first, 0)} . ${body(`${a} = ${c} /\\ ${b} = ${d}`, `${a} = ${d} /\\ ${b} = ${c}`, i, k)}`;
    });
  switch (trait) {
    case 'loopless':
      return (notation) => each(notation, (from, to) => `${from} != ${to}`);
    case 'forward':
    case 'backward':
      return (notation) =>
        each(
          notation,
          (from, to) => `${from} ${trait === 'forward' ? '<' : '>'}${traits.has('loopless') ? '' : '='} ${to}`,
        );
    case 'acyclic':
      if (traits.has('forward') || traits.has('backward')) return undefined;
      return (notation) => {
        const level = notation.levels(first);
        return each(notation, (from, to) => {
          const rises = `${level}[${from}] < ${level}[${to}]`;
          return traits.has('loopless') ? rises : `(${from} = ${to} \\/ ${rises})`;
        });
      };
    case 'simple':
      return (notation) => pairs(notation, (same, _, i, k) => `${i} < ${k} -> !(${same})`, 'forAll');
    case 'symmetric':
      return (notation) =>
        second
          ? pairs(notation, (_, reversed) => reversed, 'exists')
          : each(notation, (from, to) => notation.holds(first, [to], from));
    default:
      return undefined;
  }
}
