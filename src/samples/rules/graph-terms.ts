// Expresses each trait of a graph as a term.

import type { Space } from '../../instance/structure/fields.js';
import { fold, forAll, numbering, operation, sizeOf, type Term } from '../terms/term.js';
import type { Graph, Trait } from './graph.js';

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
  const areJoined = (a: Term, b: Term) => operation('or', hasEdge(graph, a, b), hasEdge(graph, b, a));
  /** Whether an edge at a node leads to one with a lower number. */
  const leadsDown = (node: Term, levelOf: (index: Term) => Term) =>
    graph.overEdges('exists', (from, to) => {
      const leads = (own: Term, other: Term) =>
        operation('and', operation('=', own, node), operation('<', levelOf(other), levelOf(own)));
      return { body: operation('or', leads(from, to), leads(to, from)) };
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
    case 'apart':
      return forAll([nodes], (node) => {
        const isAt = (end: number) =>
          graph.overEdges('exists', (...ends) => ({
            body: operation('=', ends[end], node),
            where: [operation('!=', ...ends)],
          }));
        return operation('not', operation('and', isAt(0), isAt(1)));
      });
    case 'forest':
      // The node with the highest number on a cycle would have two neighbours whose numbers are no higher.
      return numbering(nodes, (levelOf) =>
        forAll([nodes], (node) => {
          const isBelow = (other: Term) =>
            operation('and', operation('!=', other, node), operation('<=', levelOf(other), levelOf(node)));
          return operation(
            '<=',
            fold('sum', [nodes], (other) => areJoined(node, other), isBelow),
            1,
          );
        }),
      );
    case 'connected':
      return connectedTerm(nodes, leadsDown);
  }
}

/**
 * The condition that a graph is connected. Its nodes can then be numbered so that all but one have a neighbour with a
 * lower number, and every path downwards ends at that one node.
 */
export function connectedTerm(nodes: Space, leadsDown: (node: Term, levelOf: (index: Term) => Term) => Term): Term {
  return numbering(nodes, (levelOf) =>
    operation(
      '<=',
      fold('sum', [nodes], (node) => operation('not', leadsDown(node, levelOf))),
      1,
    ),
  );
}
