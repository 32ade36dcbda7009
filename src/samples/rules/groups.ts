// Graphs whose edges never leave a group, as precedences stay within a job.
import { groupBy, totalOf } from '../numbers.js';
import { axesKey, type Field, type Instance, soleEntity } from '../structure/fields.js';
import { type Graph, present } from './graph.js';
import { isGroupByGroup, type Ownership, ownershipOf, runLengths } from './ownership.js';
import type { Evidence } from './rule.js';

/** Random edges would all stay within their groups with at most this probability. */
const CHANCE = 1e-4;

export function staysWithin(graph: Graph, field: Field, instance: Instance): boolean {
  const groups = instance.numbers(field);
  return graph.edges(instance).every((edge) => !edge || groups[edge[0]] === groups[edge[1]]);
}

/** The column of the nodes on which the two ends of every edge agree. A reference is preferred. */
export function groupingOf(graph: Graph, { free, samples }: Evidence): Field | undefined {
  const logChance = (field: Field, sample: Instance): number => {
    const groups = sample.numbers(field);
    const pairs = totalOf([...groupBy(groups, (group) => group).values()].map(({ length }) => length ** 2));
    const links = present(graph.edges(sample)).filter(([from, to]) => from !== to);
    return links.length > 0 ? links.length * Math.log(pairs / groups.length ** 2) : 0;
  };
  const found = free.filter(
    (field) =>
      field.kind === 'number' &&
      axesKey(field) === graph.nodes.key &&
      field.target?.key !== graph.nodes.key &&
      !graph.fields.includes(field) &&
      samples.every((sample) => staysWithin(graph, field, sample)) &&
      totalOf(samples.map((sample) => logChance(field, sample))) <= Math.log(CHANCE),
  );
  return found.find(({ target }) => target) ?? found[0];
}

/** Where nodes and edges are listed group by group, a group takes them along when it is dropped or cloned. */
export function groupOwnerships(
  graphs: readonly (Graph & { readonly groups?: Field })[],
  known: readonly Ownership[],
  evidence: Evidence,
): Ownership[] {
  const found: Ownership[] = [];
  for (const graph of graphs) {
    const { groups: field, nodes, form, fields } = graph;
    const owner = soleEntity(field?.target);
    if (!field || !owner) continue;
    const ofEdges = (instance: Instance) =>
      graph.edges(instance).map((edge) => (edge ? instance.numbers(field)[edge[0]] : Number.NaN));
    const tables = [
      { owned: soleEntity(nodes), groupsOf: (instance: Instance) => instance.numbers(field) },
      ...(form === 'rows' ? [{ owned: soleEntity(fields[0].axes[0]), groupsOf: ofEdges }] : []),
    ];
    for (const { owned, groupsOf } of tables) {
      const all = [...known, ...found];
      if (all.some((one) => one.owned === owned && one.owner === owner)) continue;
      const isInOrder = evidence.samples.every((sample) => isGroupByGroup(field, groupsOf(sample), sample));
      const isTaken = all.some((one) => one.owned === owned || one.owned === owner);
      if (!owned || owned.fixed || owned.formula !== undefined || isTaken || !isInOrder) break;
      found.push(
        ownershipOf(evidence, owner, owned, field, (instance) => runLengths(field, groupsOf(instance), instance)),
      );
    }
  }
  return found;
}
