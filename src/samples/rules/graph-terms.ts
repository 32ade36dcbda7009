// The traits of a graph as terms.

import { fold, numbering, operation, sizeOf, type Term } from '../terms/term.js';
import type { Graph } from './graph.js';
import type { Trait } from './graph-mending.js';

function hasEdge(graph: Graph, tail: Term, head: Term): Term {
  return (
    graph.joins?.(tail, head) ??
    graph.overEdges('exists', (from, to) => ({
      body: operation('and', operation('=', from, tail), operation('=', to, head)),
    }))
  );
}

/** Every trait but `loopless` ignores loops, because some data marks a root by a loop. */
export function traitTerm(graph: Graph, trait: Trait): Term {
  const { nodes } = graph;
  const everyEdge = (body: (from: Term, to: Term) => Term) =>
    graph.overEdges('forall', (from, to) => ({ body: body(from, to) }));
  const overLinks = (name: 'forall' | 'allDifferent', body: (from: Term, to: Term) => Term) =>
    graph.overEdges(name, (from, to) => ({ body: body(from, to), where: [operation('!=', from, to)] }));
  /** Combines, over the edges at a node, whether the other end's level compares so with the node's. */
  const overNeighbours = (name: 'exists' | 'sum', node: Term, levelOf: (index: Term) => Term, comparison: '<' | '<=') =>
    graph.overEdges(name, (from, to) => {
      const leads = (own: Term, other: Term) =>
        operation('and', operation('=', own, node), operation(comparison, levelOf(other), levelOf(own)));
      return { body: operation('or', leads(from, to), leads(to, from)), where: [operation('!=', from, to)] };
    });
  switch (trait) {
    case 'loopless':
      return everyEdge((from, to) => operation('!=', from, to));
    case 'forward':
    case 'backward':
      return everyEdge((from, to) => operation(trait === 'forward' ? '<=' : '>=', from, to));
    case 'simple':
      return overLinks('allDifferent', (from, to) => operation('+', operation('*', from, sizeOf(nodes)), to));
    case 'oneWay':
      return overLinks('forall', (from, to) => operation('not', hasEdge(graph, to, from)));
    case 'symmetric':
      return everyEdge((from, to) => hasEdge(graph, to, from));
    case 'acyclic':
      return numbering(nodes, (levelOf) =>
        overLinks('forall', (from, to) => operation('<', levelOf(from), levelOf(to))),
      );
    case 'connected':
      // Every node but one has a neighbour with a lower number, so all paths downwards end at that one.
      return numbering(nodes, (levelOf) =>
        operation(
          '<=',
          fold('sum', [nodes], (node) => operation('not', overNeighbours('exists', node, levelOf, '<'))),
          1,
        ),
      );
  }
}
