// Graphs whose edges never leave a group, as precedences stay within a job.
import { groupBy, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, type Tables } from '../../instance/structure/fields.js';
import { cell, operation, type Term } from '../terms/term.js';
import { type Graph, present } from './graph.js';
import { type Evidence, unkeyed } from './rule.js';

/** Random edges would all stay within their groups with at most this probability. */
const CHANCE = 1e-4;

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
  const found = unkeyed(evidence).filter(
    (field) =>
      field.kind === 'number' &&
      axesKey(field) === graph.nodes.key &&
      field.target?.key !== graph.nodes.key &&
      !graph.fields.includes(field) &&
      samples.every((sample) => staysWithin(graph, field, sample)) &&
      totalOf(samples.map((sample) => logChance(field, sample))) <= Math.log(CHANCE) &&
      evidence.keeps({ term: withinTerm(graph, field) }),
  );
  return found.find(({ target }) => target) ?? found[0];
}
