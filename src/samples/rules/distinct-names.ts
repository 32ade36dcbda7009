// Finds lists of names that all differ, as the members of an enumerated type must. The repair adds a number to a
// clone's name.

import type { Cell, Tables } from '../../instance/structure/fields.js';
import { isEnumeration } from '../../instance/structure/structure.js';
import { always, type Evidence, type Rule } from './rule.js';

function isName(cell: Cell): boolean {
  return typeof cell === 'string' && /^[\p{L}\d\s_.,'-]+$/u.test(cell);
}

export function distinctNameRules(evidence: Evidence): Rule[] {
  const { free, samples, corpus } = evidence;
  const rules = free
    .filter(({ kind, axes, item }) => kind === 'other' && axes.length === 1 && item)
    .filter((field) => isEnumeration(evidence, field) || samples.every((sample) => sample.cells(field).every(isName)))
    .map((field): Rule => {
      const mend = (instance: Tables): void => {
        const names = instance.cells(field) as string[];
        const taken = new Set([
          ...corpus.items.map(({ name }) => name),
          ...evidence.usage.names,
          ...free.flatMap((other) => (other.kind === 'other' ? instance.cells(other) : [])),
        ]);
        const copies = new Map<string, number>();
        const renamed = names.map((name) => {
          let [fresh, copy] = [name, copies.get(name) ?? 0];
          while (copy > 0 && taken.has(fresh)) fresh = name.replace(/(?<=^'.*)'$|$/s, (end) => `_${++copy}${end}`);
          copies.set(name, Math.max(copy, 1));
          taken.add(fresh);
          return fresh;
        });
        instance.set(field, renamed);
      };
      return {
        text: `the names in ${field.name} differ`,
        fields: [field],
        minor: true,
        mend,
        holds: (instance) => new Set(instance.cells(field)).size === instance.cells(field).length,
      };
    });
  return always(evidence, rules);
}
