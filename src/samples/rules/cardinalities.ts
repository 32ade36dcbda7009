// Finds rules on how many members the sets of a field have: none is empty, or all have the same size.

import { ascending, spanOf, varies } from '../../instance/numbers.js';
import type { Space, Tables } from '../../instance/structure/fields.js';
import { pick, shuffled } from '../../support/random.js';
import { cell, foldWhere, operation, sizeOf } from '../terms/term.js';
import { OUT } from './degrees.js';
import { graphRules } from './graphs.js';
import { between, memberConditions, memberFlags } from './membership.js';
import { allowsIn, multiplicityRules } from './multiplicities.js';
import { cellCount, declared, type Evidence, type Rule } from './rule.js';
import { evidenceText } from './significance.js';

/**
 * A repair tries this many random members for a set that is too small, and then tries the first and the last member.
 */
const DRAWS = 30;
/** Where sets must stay disjoint, a small set takes a member from one of this many largest sets. */
const MOST_DONORS = 30;
/**
 * The first and the last set, which may be dummies, are exempt from the rule only if the samples have this many sets in
 * all.
 */
const LEAST_SETS_TO_EXEMPT_ENDS = 8;
/** Fewer sets than this could all have one size by chance. */
const LEAST_SETS_FOR_EXACT_SIZE = 4;
/** When the sizes vary, a new set need not have more than this many members, even if all the samples' sets do. */
const LARGEST_MINIMUM_SIZE = 2;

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
      const flagsOf = (instance: Tables, includesEnds: boolean) =>
        field.axes.length === 0 ? [true] : memberFlags(field.axes[0], instance, includesEnds);
      const spans = [true, false].map((includesEnds) =>
        spanOf(
          samples.flatMap((sample) => {
            const flags = flagsOf(sample, includesEnds);
            return sample.sets(field).flatMap(({ length }, row) => (flags[row] ? [length] : []));
          }),
        ),
      );
      const includesEnds = spans[0][0] >= 1 || cellCount(evidence, field) < LEAST_SETS_TO_EXEMPT_ENDS;
      const [low, high] = spans[includesEnds ? 0 : 1];
      if (!(low >= 1 && high >= low)) return [];
      const disjoint = [...evidence.found(multiplicityRules), ...evidence.found(graphRules)].some(
        ({ fields, mentions }) => fields[0] === field && Number.isFinite(mentions?.most),
      );
      const exact =
        low === high &&
        !disjoint &&
        cellCount(evidence, field) >= LEAST_SETS_FOR_EXACT_SIZE &&
        (field.axes.length > 0 || varies(samples.map((sample) => sample.targetOf(field).size)));
      const [least, most] = exact
        ? [low, high]
        : [Math.min(low, disjoint ? 1 : LARGEST_MINIMUM_SIZE), Number.POSITIVE_INFINITY];
      const allows = allowsIn(field, evidence);
      return [
        {
          text: `each set of ${field.name} has ${exact ? '' : 'at least '}${least} member${least === 1 ? '' : 's'}`,
          minor: !exact,
          fields: [field],
          holds(instance) {
            const [flags, { size }] = [flagsOf(instance, includesEnds), instance.targetOf(field)];
            return instance
              .sets(field)
              .every(
                ({ length }, row) =>
                  !flags[row] || (length >= (exact ? least : Math.min(least, size)) && length <= most),
              );
          },
          mend(instance, random) {
            const [flags, { first, size }] = [flagsOf(instance, includesEnds), instance.targetOf(field)];
            const members = instance.members(field.target as Space);
            const sets = instance
              .sets(field)
              .map((set, row) => (flags[row] && set.length > most ? shuffled(random, set).slice(0, most) : [...set]));
            const donors = sets.toSorted((a, b) => a.length - b.length).filter(({ length }) => length > least);
            for (const [row, set] of sets.entries()) {
              for (let draw = 0; flags[row] && set.length < least && draw < DRAWS + 2; draw++) {
                const donor = disjoint && donors.length > 0 ? pick(random, donors.slice(-MOST_DONORS)) : undefined;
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
              where: at.flatMap((row) => memberConditions(field.axes[0], row, includesEnds)),
            };
          }),
          evidence: evidenceText(cellCount(evidence, field), 'set'),
        },
      ];
    });
}
