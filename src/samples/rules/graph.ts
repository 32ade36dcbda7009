// The ways in which data writes a graph, behind one interface.
import { ascending, groupBy } from '../../instance/numbers.js';
import { axesKey, type Field, type Space, type Tables, upTo } from '../../instance/structure/fields.js';
import {
  type Access,
  cell,
  firstOf,
  fold,
  foldWhere,
  holds,
  indexIn,
  lastOf,
  operation,
  shifted,
  type Term,
} from '../terms/term.js';
import { leavesTarget, withinTargetIf } from './membership.js';

/** A column is tried as the tail of edges with at most this many later columns as their head, to bound the time. */
const FARTHEST_COLUMN = 6;
/**
 * Adjacent columns are likelier to be the two ends of an edge, so such a pair gets this bonus, in natural log odds. The
 * bonus is doubled for the first and second column, the third and fourth, and so on.
 */
const NEIGHBOUR_WEIGHT = 1.5;

/** An edge between two nodes, each given by its position from 0 in the space of nodes. */
export type Edge = readonly [from: number, to: number];

export type Trait =
  | ('loopless' | 'simple' | 'oneWay' | 'symmetric' | 'connected')
  | ('acyclic' | 'forward' | 'backward')
  /** There is no cycle even when directions are ignored. */
  | 'forest'
  /** No node is both a tail and a head. */
  | 'apart';

export interface Graph {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly nodes: Space;
  /**
   * How the data writes the edges. With `sets`, each node has a set of successors. With `function`, each node refers to
   * at most one other, such as its parent. With `rows`, each row of a table is one edge.
   */
  readonly form: 'sets' | 'function' | 'rows';
  /** Lists the edges. The entry is undefined for a node of a function, or a row, that refers to nothing. */
  edges(instance: Tables): (Edge | undefined)[];
  write(instance: Tables, edges: readonly (Edge | undefined)[]): void;
  /** Combines a term over all edges. Their ends are indices of `nodes`. */
  overEdges(name: 'forall' | 'exists' | 'sum' | 'allDifferent', parts: EdgeParts): Term;
  /** The condition that an edge joins two nodes. It is present only where that is shorter than using `overEdges`. */
  joins?(from: Term, to: Term): Term;
}

/** What a fold over edges combines, and for which of them. */
export type EdgeParts = (from: Term, to: Term) => { body: Term; where?: readonly Term[] };

function withConditions(conditions: readonly Term[], { body, where = [] }: ReturnType<EdgeParts>) {
  return { body, where: [...conditions, ...where] };
}

/** The node that a value of a cell refers to, and the conditions under which it refers to one. */
function headOf(
  own: Access,
  value: Term,
  offset: number,
  samples: readonly Tables[],
): { to: Term; conditions: Term[] } {
  const [[nodes], target] = [own.field.axes, own.field.target as Space];
  const conditions = withinTargetIf(own, value, samples);
  if (nodes.key === target.key) return { to: indexIn(nodes, value), conditions };
  const to =
    typeof nodes.first === 'number' && typeof target.first === 'number'
      ? shifted(value, nodes.first - target.first - offset)
      : shifted(operation('+', operation('-', value, firstOf(target)), firstOf(nodes)), -offset);
  const given = conditions.slice(0, -1);
  return { to, conditions: [...given, operation('>=', to, firstOf(nodes)), operation('<=', to, lastOf(nodes))] };
}

/**
 * Finds the graphs that some fields describe. `blankOf` gives a field's value for no reference. `weigh` says how much
 * two columns look like the ends of edges, in natural log odds.
 */
export function graphsIn(
  fields: readonly Field[],
  samples: readonly Tables[],
  blankOf: (field: Field) => number | undefined,
  weigh: (graph: Graph) => number,
): Graph[] {
  const lists = fields.filter(
    ({ target, axes, kind, shape }) => target && axes.length === 1 && kind !== 'list' && shape.blank !== 'open',
  );
  const plain = lists.filter((field) => field.kind === 'number' && blankOf(field) === undefined);
  const tableOf = (field: Field) => `${axesKey(field)} to ${field.target?.key}`;
  // A tree has one node more than it has edges, so each of its two columns looks like a function on all nodes but one.
  const trees = [...groupBy(plain, tableOf).values()]
    .filter((ends) => ends.length === 2 && samples.every((sample) => isTree(rowGraph(ends[0], ends[1]), sample)))
    .flat();
  const offsetOf = (field: Field) => (trees.includes(field) ? undefined : nodeOffset(field));
  const graphs = lists.flatMap((field): Graph[] => {
    const offset = offsetOf(field);
    if (offset !== undefined)
      return [
        field.kind === 'set' ? setGraph(field, offset, samples) : functionGraph(field, offset, blankOf(field), samples),
      ];
    const isPairs =
      field.kind === 'set' && samples.every((sample) => sample.sets(field).every(({ length }) => length === 2));
    return isPairs ? [pairGraph(field)] : [];
  });
  const columns = plain.filter((field) => offsetOf(field) === undefined);
  for (const table of groupBy(columns, tableOf).values()) {
    const pairs = table.flatMap((tail, at) =>
      table.slice(at + 1, at + 1 + FARTHEST_COLUMN).map((head, gap) => {
        const graph = rowGraph(tail, head);
        return {
          graph,
          weight: (table.length > 2 ? weigh(graph) : 0) + (gap === 0 ? NEIGHBOUR_WEIGHT * (at % 2 === 0 ? 2 : 1) : 0),
        };
      }),
    );
    for (const { graph } of pairs.sort((a, b) => b.weight - a.weight))
      if (!graphs.some(({ fields: taken }) => taken.some((field) => graph.fields.includes(field)))) graphs.push(graph);
  }
  return graphs.sort((a, b) => a.fields[0].id - b.fields[0].id);
}

function isTree(graph: Graph, instance: Tables): boolean {
  const components = new Components(instance.size(graph.nodes));
  return graph.edges(instance).every((edge) => edge && components.join(...edge)) && components.count === 1;
}

/**
 * If a field refers to its own rows, this returns how many dummy indices its target has before them. For an array over
 * `1..n` with values in `0..n`, that is 1. It returns undefined if the field refers to something else.
 */
function nodeOffset({ axes: [axis], target }: Field): number | undefined {
  if (axis.key === target?.key) return 0;
  const blocks = target?.blocks ?? [];
  const own = blocks.filter(({ entities }) => entities.length > 0);
  const same =
    own.length === 1 &&
    axis.blocks.length === 1 &&
    axis.trimmed === 0 &&
    own[0].copies === axis.blocks[0].copies &&
    String(own[0].entities.map(({ size }) => size.id)) === String(axis.blocks[0].entities.map(({ size }) => size.id));
  return same ? (blocks[0] === own[0] ? 0 : blocks[0].copies) : undefined;
}

function functionGraph(field: Field, offset: number, blank: number | undefined, samples: readonly Tables[]): Graph {
  return {
    name: field.name,
    fields: [field],
    nodes: field.axes[0],
    form: 'function',
    overEdges: (name, parts) =>
      foldWhere(name, field.axes, (from) => {
        const { to, conditions } = headOf(cell(field, from), cell(field, from), offset, samples);
        return withConditions(conditions, parts(from, to));
      }),
    edges(instance) {
      const [cells, first] = [instance.numbers(field), instance.targetOf(field).first + offset];
      return cells.map((value, from) =>
        value >= first && value < first + cells.length ? [from, value - first] : undefined,
      );
    },
    write(instance, edges) {
      const [before, first] = [this.edges(instance), instance.targetOf(field).first + offset];
      instance.set(
        field,
        instance.numbers(field).map((value, from) => {
          const edge = edges[from];
          return edge ? first + edge[1] : before[from] ? (blank ?? first + from) : value;
        }),
      );
    },
  };
}

function setGraph(field: Field, offset: number, samples: readonly Tables[]): Graph {
  const range = (instance: Tables) => {
    const first = instance.targetOf(field).first + offset;
    const end = first + instance.cells(field).length;
    return { first, isNode: (value: number) => value >= first && value < end };
  };
  return {
    name: field.name,
    fields: [field],
    nodes: field.axes[0],
    form: 'sets',
    overEdges: (name, parts) =>
      fold(name, field.axes, (from) =>
        foldWhere(name, [cell(field, from)], (member) => {
          const { to, conditions } = headOf(cell(field, from), member, offset, samples);
          return withConditions(conditions, parts(from, to));
        }),
      ),
    joins:
      field.axes[0].key === field.target?.key && !leavesTarget(field, samples)
        ? (from, to) => holds(cell(field, from), to)
        : undefined,
    edges(instance) {
      const { first, isNode } = range(instance);
      const edges: Edge[] = [];
      for (const [from, set] of instance.sets(field).entries())
        for (const value of set) if (isNode(value)) edges.push([from, value - first]);
      return edges;
    },
    write(instance, edges) {
      const { first, isNode } = range(instance);
      const sets = instance.sets(field).map((set) => new Set(set.filter((value) => !isNode(value))));
      for (const edge of edges) if (edge) sets[edge[0]].add(first + edge[1]);
      instance.set(field, sets.map(ascending));
    },
  };
}

function rowGraph(...fields: [Field, Field]): Graph {
  return {
    name: `the graph of ${fields[0].name} and ${fields[1].name}`,
    fields,
    nodes: fields[0].target as Space,
    form: 'rows',
    overEdges: (name, parts) =>
      foldWhere(name, fields[0].axes, (row) =>
        withConditions([], parts(cell(fields[0], row), indexIn(fields[0].target as Space, cell(fields[1], row)))),
      ),
    edges(instance) {
      const [tails, heads] = fields.map((field) => {
        const { first, size } = instance.targetOf(field);
        return instance.numbers(field).map((value) => (value >= first && value < first + size ? value - first : -1));
      });
      return tails.map((tail, row) => (tail < 0 || heads[row] < 0 ? undefined : [tail, heads[row]]));
    },
    write(instance, edges) {
      for (const [end, field] of fields.entries()) {
        const { first } = instance.targetOf(field);
        instance.set(
          field,
          instance.numbers(field).map((value, row) => (edges[row] ? first + (edges[row] as Edge)[end] : value)),
        );
      }
    },
  };
}

/** Each row is the set of its two ends. */
function pairGraph(field: Field): Graph {
  return {
    name: `the graph of ${field.name}`,
    fields: [field],
    nodes: field.target as Space,
    form: 'rows',
    overEdges: (name, parts) =>
      foldWhere(name, field.axes, (row) => {
        const [from, to] = (['min', 'max'] as const).map((end) => fold(end, [cell(field, row)], (member) => member));
        return withConditions([], parts(from, to));
      }),
    edges(instance) {
      const { first } = instance.targetOf(field);
      return instance.sets(field).map(([from = first, to = from]) => [from - first, to - first]);
    },
    write(instance, edges) {
      const { first } = instance.targetOf(field);
      instance.set(
        field,
        edges.map((edge) => ascending(new Set(edge)).map((end) => first + end)),
      );
    },
  };
}

export function present(edges: readonly (Edge | undefined)[]): Edge[] {
  return edges.filter((edge) => edge !== undefined);
}

export function successorLists(size: number, edges: readonly Edge[]): number[][] {
  const lists = upTo(size).map((): number[] => []);
  for (const [from, to] of edges) lists[from].push(to);
  return lists;
}

/** Each node's place in an order in which every edge points forwards, apart from loops and one edge of each cycle. */
export function topologicalRanks(size: number, edges: readonly Edge[]): number[] {
  const next = successorLists(size, edges);
  const ranks = new Array<number>(size).fill(-1);
  const visited = new Uint8Array(size);
  let rank = size;
  for (let root = size - 1; root >= 0; root--) {
    const stack = visited[root] ? [] : [root];
    visited[root] = 1;
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const other = next[node].pop();
      if (other === undefined) ranks[stack.pop() as number] = --rank;
      else if (!visited[other]) {
        visited[other] = 1;
        stack.push(other);
      }
    }
  }
  return ranks;
}

/** Union-find. */
export class Components {
  count: number;
  private readonly parents: number[];

  constructor(size: number) {
    this.count = size;
    this.parents = upTo(size);
  }

  rootOf(node: number): number {
    const { parents } = this;
    let at = node;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Merges the components of two nodes. Returns false if they were in one component already. */
  join(a: number, b: number): boolean {
    const [one, other] = [this.rootOf(a), this.rootOf(b)];
    if (one === other) return false;
    this.parents[one] = other;
    this.count--;
    return true;
  }
}

/** Whether one edge points forwards and the other backwards. */
export function isTurned(one: Edge, other: Edge): boolean {
  return (one[1] - one[0]) * (other[1] - other[0]) < 0;
}
