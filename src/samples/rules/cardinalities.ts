// How many members the sets of a field have: none is empty, or all have the same size.

import { ascending, spanOf, varies } from '../../instance/numbers.js';
import type { Space, Tables } from '../../instance/structure/fields.js';
import { pick, shuffled } from '../../support/random.js';
import { cell, foldWhere, operation, sizeOf } from '../terms/term.js';
import { OUT } from './degrees.js';
import { graphRules } from './graphs.js';
import { groundsOf } from './grounds.js';
import { between, counted, countedIf } from './membership.js';
import { allowsIn, multiplicityRules } from './multiplicities.js';
import { cellCount, declared, type Evidence, type Rule } from './rule.js';

const DRAWS = 30;

export function cardinalityRules(evidence: Evidence): Rule[] {
  const { free, samples } = evidence;
  // The sizes of the sets of a graph are its degrees, which its own rules bound.
  const bounded = declared(evidence.found(graphRules), 'graph').filter(
    ({ form, boundedEnds }) => form === 'sets' && boundedEnds.includes(OUT),
  );
  return free
    .filter((field) => !bounded.some(({ fields }) => fields[0] === field))
    .filter((field) => field.kind === 'set' && field.target && field.axes.length <= 1)
    .flatMap((field): Rule[] => {
      const flagsOf = (instance: Tables, ends: boolean) =>
        field.axes.length === 0 ? [true] : counted(field.axes[0], instance, ends);
      const spans = [true, false].map((ends) =>
        spanOf(
          samples.flatMap((sample) => {
            const flags = flagsOf(sample, ends);
            return sample.sets(field).flatMap(({ length }, row) => (flags[row] ? [length] : []));
          }),
        ),
      );
      const ends = spans[0][0] >= 1 || cellCount(evidence, field) < 8;
      const [low, high] = spans[ends ? 0 : 1];
      if (!(low >= 1 && high >= low)) return [];
      const disjoint = [...evidence.found(multiplicityRules), ...evidence.found(graphRules)].some(
        ({ fields, mentions }) => fields[0] === field && Number.isFinite(mentions?.most),
      );
      const exact =
        low === high &&
        !disjoint &&
        cellCount(evidence, field) >= 4 &&
        (field.axes.length > 0 || varies(samples.map((sample) => sample.targetOf(field).size)));
      const [least, most] = exact ? [low, high] : [Math.min(low, disjoint ? 1 : 2), Number.POSITIVE_INFINITY];
      const allows = allowsIn(field, evidence);
      return [
        {
          text: `each set of ${field.name} has ${exact ? '' : 'at least '}${least} member${least === 1 ? '' : 's'}`,
          minor: !exact,
          fields: [field],
          holds(instance) {
            const [flags, { size }] = [flagsOf(instance, ends), instance.targetOf(field)];
            return instance
              .sets(field)
              .every(
                ({ length }, row) =>
                  !flags[row] || (length >= (exact ? least : Math.min(least, size)) && length <= most),
              );
          },
          mend(instance, random) {
            const [flags, { first, size }] = [flagsOf(instance, ends), instance.targetOf(field)];
            const members = instance.members(field.target as Space);
            const sets = instance
              .sets(field)
              .map((set, row) => (flags[row] && set.length > most ? shuffled(random, set).slice(0, most) : [...set]));
            const donors = sets.toSorted((a, b) => a.length - b.length).filter(({ length }) => length > least);
            for (const [row, set] of sets.entries()) {
              for (let draw = 0; flags[row] && set.length < least && draw < DRAWS + 2; draw++) {
                const donor = disjoint && donors.length > 0 ? pick(random, donors.slice(-DRAWS)) : undefined;
                const target = draw < DRAWS ? Math.floor(random() * size) : (draw - DRAWS) * (size - 1);
                if (donor && donor.length > least) set.push(donor.pop() as number);
                else if ((members[target] || draw >= DRAWS) && allows(row, target) && !set.includes(first + target))
                  set.push(first + target);
              }
            }
            instance.set(field, sets.map(ascending));
          },
          term: foldWhere('forall', field.axes, (...at) => {
            const count = { kind: 'cardinality', cell: cell(field, ...at) } as const;
            return {
              body:
                exact || least === 1
                  ? between(count, least, most)
                  : operation('>=', count, operation('min', least, sizeOf(field.target as Space))),
              where: at.flatMap((row) => countedIf(field.axes[0], row, ends)),
            };
          }),
          evidence: groundsOf(cellCount(evidence, field), 'set'),
        },
      ];
    });
}
