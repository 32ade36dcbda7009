// Finds sparse square matrices whose entries connect all members. Such a matrix is read as a network in which 0 means
// no link.

import { groupBy, totalOf } from '../../instance/numbers.js';
import { type Field, isQuantity, isSquare, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, randomInteger } from '../../support/random.js';
import { cell, fold, operation } from '../terms/term.js';
import { Components } from './graph.js';
import { connectedTerm } from './graph-terms.js';
import { always, cellCount, type Evidence, type Rule } from './rule.js';
import { evidenceText } from './significance.js';

/** A matrix counts as a network if at least this share of its cells, other than the diagonal, are 0. */
const LEAST_EMPTY = 0.4;
/** Fewer members than this in all the samples could be connected by chance. */
const LEAST_MEMBERS = 5;

export function networkRules(evidence: Evidence): Rule[] {
  const { free, samples } = evidence;
  return free
    .filter((field) => isQuantity(field) && isSquare(field) && !field.shape.blank)
    .flatMap((field) => {
      const members = totalOf(samples.map((sample) => sample.size(field.axes[0])));
      const zeros = totalOf(samples.map((sample) => sample.numbers(field).filter((value) => value === 0).length));
      const isSparse = zeros - members >= LEAST_EMPTY * (cellCount(evidence, field) - members);
      return isSparse && members >= LEAST_MEMBERS ? always(evidence, [connection(field, members, evidence)]) : [];
    });
}

function componentsIn(field: Field, instance: Tables): Components {
  const size = instance.size(field.axes[0]);
  const components = new Components(size);
  for (const [at, value] of instance.numbers(field).entries())
    if (value !== 0) components.join(Math.floor(at / size), at % size);
  return components;
}

function connection(field: Field, members: number, { samples }: Evidence): Rule {
  const [nodes] = field.axes;
  return {
    text: `the entries of ${field.name} connect all members`,
    fields: [field],
    holds: (instance) => componentsIn(field, instance).count <= 1,
    /**
     * Links each component to an earlier one. The link is written in both directions, and another rule may remove one
     * of them.
     */
    mend(instance, random) {
      const [cells, size, components] = [
        [...instance.numbers(field)],
        instance.size(nodes),
        componentsIn(field, instance),
      ];
      const [amounts = []] = [instance, ...samples]
        .map((one) => one.numbers(field).filter((value) => value !== 0))
        .filter(({ length }) => length > 0);
      const parts = [...groupBy(upTo(size), (node) => components.rootOf(node)).values()];
      for (const [before, part] of parts.slice(1).entries()) {
        const [from, to] = [pick(random, part), pick(random, parts[randomInteger(random, 0, before)])];
        cells[from * size + to] = cells[to * size + from] = pick(random, amounts);
      }
      instance.set(field, cells);
    },
    term: connectedTerm(nodes, (node, levelOf) =>
      fold('exists', [nodes], (other) => {
        const links = [cell(field, node, other), cell(field, other, node)].map((own) => operation('!=', own, 0));
        return operation('and', operation('or', ...links), operation('<', levelOf(other), levelOf(node)));
      }),
    ),
    evidence: evidenceText(members, 'member'),
  };
}
