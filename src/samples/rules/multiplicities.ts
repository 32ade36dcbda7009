// Finds rules on how often each member is referred to: permutations, partitions and covers.
//
// If r references each chose one of m members at random, about r^2 / (2m) pairs of them would be equal, as in the
// birthday problem. The thresholds on that number and on the number of members are our own heuristic.

import { ascending, groupBy, spanOf, totalOf } from '../../instance/numbers.js';
import { type Field, type Space, type Tables, upTo } from '../../instance/structure/fields.js';
import { pick, type Random, shuffled } from '../../support/random.js';
import { cell, fold, foldWhere, holds, operation, sizeOf, type Term } from '../terms/term.js';
import { IN, OUT } from './degrees.js';
import { graphRules } from './graphs.js';
import { between, memberConditions, memberFlags, withinTargetIf } from './membership.js';
import { blankOf } from './profile.js';
import { always, declared, type Evidence, type Rule, unkeyed } from './rule.js';
import { evidenceText } from './significance.js';

/** A repair draws this many random sets when it looks for one that may take a missing member. */
const DRAWS = 30;
/** The missing member goes to the smallest of this many suitable sets, which keeps the sizes even. */
const COMPARED_SETS = 3;
/** The samples need this many members in all to show that every member is named. */
const LEAST_MEMBERS = 3;
/** They need this many members to show that all are named equally often, when that is more than once. */
const LEAST_MEMBERS_FOR_EQUAL_COUNTS = 6;
/** A rule that fewer members than this support could be chance, so it is minor. */
const MINOR_BELOW_MEMBERS = 5;
/** References count as meant to differ only if random ones would give this many equal pairs. */
const LEAST_COLLISIONS = 1.5;

/** Whether a row may refer to a position. */
type Allows = (row: number, target: number) => boolean;

/** Keeps a new reference from making a loop or a wrongly directed edge, if the field is a graph. */
export function allowsIn(field: Field, evidence: Evidence): Allows {
  const graphs = declared(evidence.found(graphRules), 'graph');
  const { traits } = graphs.find(({ fields, form }) => fields[0] === field && form === 'sets') ?? {};
  return (row, target) =>
    !traits ||
    (traits.has('forward')
      ? row < target
      : traits.has('backward')
        ? row > target
        : row !== target || !traits.has('loopless'));
}

export function multiplicityRules(evidence: Evidence): Rule[] {
  const { samples } = evidence;
  const graphs = declared(evidence.found(graphRules), 'graph');
  return unkeyed(evidence)
    .filter(
      (field) =>
        field.target &&
        field.kind !== 'list' &&
        !graphs.some(
          ({ fields, form, boundedEnds }) =>
            form !== 'function' && fields.includes(field) && boundedEnds.includes(fields.at(-1) === field ? IN : OUT),
        ) &&
        (field.axes.length === 1 || (field.axes.length === 2 && field.kind === 'number')),
    )
    .flatMap((field) => {
      const tallies = samples.map((sample) => tally(field, sample));
      const spans = [true, false].map((includesEnds) =>
        spanOf(
          tallies.flatMap((own, at) => {
            const flags = memberFlags(field.target as Space, samples[at], includesEnds);
            return own.filter((_, target) => flags[target]);
          }),
        ),
      );
      const isGraph = graphs.some(({ fields }) => fields[0] === field && fields.length === 1);
      const includesEnds = spans[0][0] >= 1 || !isGraph || !(spans[1][0] >= 1);
      const [low, high] = spans[includesEnds ? 0 : 1];
      const references = totalOf(tallies.map(totalOf));
      const members = totalOf(tallies.map(({ length }) => length));
      const collisions = totalOf(tallies.map((own) => totalOf(own) ** 2 / 2 / (own.length || 1)));
      const exact =
        includesEnds &&
        low === high &&
        members >= LEAST_MEMBERS &&
        (low === 1 || members >= LEAST_MEMBERS_FOR_EQUAL_COUNTS);
      const isEnd = graphs.some(({ fields }) => fields.length === 2 && fields.includes(field));
      const least = exact ? low : low >= 1 && members >= LEAST_MEMBERS && !isEnd ? 1 : 0;
      const most = exact
        ? high
        : includesEnds && high === 1 && (collisions >= LEAST_COLLISIONS || field.shape.blank === 'open')
          ? 1
          : Number.POSITIVE_INFINITY;
      if (references < 2 || (least === 0 && most > 1 && !exact) || high === 0) return [];
      const rule = {
        ...multiplicity(field, least, most, includesEnds, evidence),
        evidence: evidenceText(members, 'member'),
      };
      return always(evidence, [
        members < MINOR_BELOW_MEMBERS && field.shape.blank !== 'open' ? { ...rule, minor: true } : rule,
      ]);
    });
}

function tally(field: Field, instance: Tables): number[] {
  const { first, size } = instance.targetOf(field);
  const counts = new Array<number>(size).fill(0);
  for (const value of instance.flat(field)) if (value >= first && value < first + size) counts[value - first]++;
  return counts;
}

function multiplicity(field: Field, least: number, most: number, includesEnds: boolean, evidence: Evidence): Rule {
  const blank = field.kind === 'number' ? blankOf(field, evidence) : undefined;
  const allows = allowsIn(field, evidence);
  const target = field.target as Space;
  const isSet = field.kind === 'set';
  const text =
    least === most
      ? least > 1
        ? `names each member ${least} times`
        : isSet
          ? 'is a partition'
          : blank === undefined
            ? 'is a permutation'
            : 'names each member once'
      : least > 0
        ? 'names every member'
        : 'names no member twice';
  return {
    text: `${field.name} ${text}`,
    minor: most > 1 && least > 0,
    fields: [field],
    mentions: { least, most },
    holds(instance) {
      const flags = memberFlags(target, instance, includesEnds);
      // A field with fewer cells than there are members cannot name them all, and is not asked to.
      const short = most > least && instance.cells(field).length < (isSet ? 1 : flags.filter(Boolean).length);
      return tally(field, instance).every((count, at) => !flags[at] || ((short || count >= least) && count <= most));
    },
    mend(instance, random) {
      const { first } = instance.targetOf(field);
      const [counts, flags] = [tally(field, instance), memberFlags(target, instance, includesEnds)];
      const lists = instance.lists(field).map((list) => [...list]);
      const missing = shuffled(
        random,
        counts.flatMap((count, at) => (flags[at] && count < least ? new Array<number>(least - count).fill(at) : [])),
      );
      const rows = shuffled(random, upTo(lists.length)).sort((a, b) => lists[b].length - lists[a].length);
      if (isSet) mendSets(lists, rows, counts, missing, { first, flags, most, allows }, random);
      else {
        const move = (row: number, wanted: (at: number) => boolean, otherwise?: number): void => {
          const at = lists[row][0] - first;
          const next = wanted(at) ? (missing.pop() ?? otherwise) : undefined;
          if (next === undefined) return;
          if (flags[at]) counts[at]--;
          if (flags[next]) counts[next]++;
          lists[row] = [first + next];
        };
        const unused =
          blank === undefined
            ? shuffled(
                random,
                upTo(counts.length).filter((at) => flags[at] && counts[at] === 0 && least === 0),
              )
            : [];
        for (const row of rows) {
          if (flags[lists[row][0] - first] && counts[lists[row][0] - first] > most)
            move(row, () => true, blank === undefined ? unused.pop() : blank - first);
        }
        for (const row of rows) move(row, (at) => flags[at] && counts[at] > least);
        for (const row of rows) move(row, (at) => !flags[at]);
      }
      instance.set(field, isSet ? lists.map(ascending) : lists.map(([value]) => value));
    },
    term: multiplicityTerm(field, least, most, includesEnds, evidence),
  };
}

function multiplicityTerm(
  field: Field,
  least: number,
  most: number,
  includesEnds: boolean,
  { samples }: Evidence,
): Term {
  const target = field.target as Space;
  if (field.kind === 'number' && least === 0)
    return foldWhere('allDifferent', field.axes, (...at) => {
      const body = cell(field, ...at);
      return { body, where: [...withinTargetIf(body, body, samples), ...memberConditions(target, body, includesEnds)] };
    });
  const each = foldWhere('forall', [target], (member) => ({
    body: between(
      fold('sum', field.axes, (...at) => holds(cell(field, ...at), member)),
      least,
      most,
    ),
    where: memberConditions(target, member, includesEnds),
  }));
  if (field.kind === 'set' || least === most) return each;
  const members = foldWhere('sum', [target], (member) => ({
    body: 1,
    where: memberConditions(target, member, includesEnds),
  }));
  const isPlain = memberConditions(target, 0, includesEnds).length === 0;
  return operation(
    'or',
    operation('<', operation('*', ...field.axes.map(sizeOf)), isPlain ? sizeOf(target) : members),
    each,
  );
}

/**
 * Repairs a field of sets. A member that is named too often is removed from the largest sets that hold it. A missing
 * member is added to the smallest of a few random sets.
 */
function mendSets(
  sets: number[][],
  rows: readonly number[],
  counts: number[],
  missing: readonly number[],
  { first, flags, most, allows }: { first: number; flags: readonly boolean[]; most: number; allows: Allows },
  random: Random,
): void {
  const owners = groupBy(
    rows.flatMap((row) =>
      sets[row]
        .filter((value) => flags[value - first] && counts[value - first] > most)
        .map((value) => ({ row, value })),
    ),
    ({ value }) => value,
  );
  const [sizes, dropped] = [sets.map(({ length }) => length), sets.map(() => new Set<number>())];
  for (const [value, all] of owners) {
    for (const { row } of all.sort((a, b) => sizes[a.row] - sizes[b.row]).slice(most)) {
      dropped[row].add(value);
      sizes[row]--;
    }
  }
  for (const row of rows) sets[row] = sets[row].filter((value) => !dropped[row].has(value));
  for (const target of rows.length > 0 ? missing : []) {
    const drawn = [...upTo(DRAWS).map(() => pick(random, rows)), 0, rows.length - 1].filter(
      (row) => allows(row, target) && (most === 1 || !sets[row].includes(first + target)),
    );
    const [row] = drawn.slice(0, COMPARED_SETS).sort((a, b) => sets[a].length - sets[b].length);
    if (row !== undefined) sets[row].push(first + target);
  }
}
