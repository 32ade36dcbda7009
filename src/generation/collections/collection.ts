// Draws one large set, relation or partial function, member by member, because the solver would take quadratic time.
//
// It uses rejection sampling: a random member is added if it is new and meets the conditions on members. If too few do,
// it goes through all possible members in random order. If those are too many to list, the solver proposes them.

import {
  Budget,
  compile,
  FunctionDomain,
  isDense,
  type Limits,
  type MemberRules,
  printValue,
  TupleDomain,
} from '../../essence/index.js';
import {
  ascending,
  type Bindings,
  type Collection,
  compareValues,
  elementsOf,
  mappingValue,
  pair,
  type Value,
  type ValueOf,
} from '../../essence/value.js';
import { type Random, randomInteger, shuffled } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { solutionsOf } from '../sampling/solutions.js';
import { randomValues } from './random-values.js';

/** No collection is drawn with more members than this. */
export const MAX_MEMBERS = 1_000_000;
/** A collection that cannot have this many members is left to the solver. */
const MIN_MEMBERS = 300;
/** Rejection sampling stops after this many rejections in a row. That is unlikely while one member in 30 fits. */
const MAX_REJECTIONS = 300;
/**
 * The last of n members comes up about once in n draws. So when the solver proposes members, this many more rejections
 * are allowed for each member found.
 */
const EXTRA_REJECTIONS_PER_MEMBER = 5;
/** All possible members are listed only if there are at most this many. */
const MAX_ENUMERATED_MEMBERS = 1_000_000;
/** An injective function needs this many possible images for each member, so that at least half are always unused. */
const MIN_IMAGES_PER_MEMBER = 2;
const SUPPORTED_ATTRIBUTES = ['irreflexive', 'symmetric', 'antiSymmetric', 'aSymmetric', 'injective'];

const columns = (member: Value) => (member as ValueOf<'tuple'>).items;
const memberDomain = ({ domain }: MemberRules) =>
  domain instanceof FunctionDomain ? new TupleDomain([domain.from, domain.to]) : domain.item;

/** Tells whether a collection is large, and of a kind whose members hardly constrain one another. */
export function isDrawable(rules: MemberRules): boolean {
  const { domain } = rules;
  const { flags } = domain.attributes;
  const [min, max] = rules.size;
  const isFunction = domain instanceof FunctionDomain;
  const possible = isFunction ? domain.from.bound : domain.item.bound;
  const isSparse = !isDense(possible, max);
  return (
    max >= MIN_MEMBERS &&
    min <= max &&
    (isSparse || (min === max && max <= possible && !isFunction)) &&
    [...flags].every((flag) => SUPPORTED_ATTRIBUTES.includes(flag)) &&
    !(isFunction && flags.has('injective') && domain.to.bound < MIN_IMAGES_PER_MEMBER * max) &&
    randomValues(memberDomain(rules), new Budget()) !== undefined
  );
}

/**
 * Draws a value for a collection. With a `parent`, it keeps the share `1 - change` of the parent's members. Returns
 * `none` if no value exists, and undefined if it found too few members without proving that.
 */
export function drawCollection(
  rules: MemberRules,
  bindings: Bindings,
  random: Random,
  deadline: Deadline,
  parent?: { readonly value: Collection; readonly change: number },
): Value | 'none' | undefined {
  const { domain } = rules;
  const { flags } = domain.attributes;
  const limits: Limits = { deadline: deadline.end };
  const [possible, budget] = [memberDomain(rules), new Budget(limits)];
  const [least, most] = rules.size;
  const inherited = parent ? shuffled(random, elementsOf(parent.value)) : [];
  const wanted = parent
    ? Math.max(least, Math.min(most, inherited.length))
    : randomInteger(random, least, Math.min(most, MAX_MEMBERS));
  const members: Value[] = [];
  const taken = new Set<string>();

  /** Gives the keys that no other member may share. For example, no two pairs of a function share an argument. */
  const keysOf = (member: Value): string[] => {
    if (domain.kind === 'function')
      return columns(member)
        .slice(0, flags.has('injective') ? 2 : 1)
        .map((end, at) => `${at} ${printValue(end)}`);
    const isOneWay = flags.has('antiSymmetric') || flags.has('aSymmetric');
    return [printValue(isOneWay ? { kind: 'set', items: ascending(columns(member)) } : member)];
  };
  /**
   * Gives what must be added together: the member, and its reverse in a symmetric relation. The list is empty if the
   * relation's attributes or domain forbid the member.
   */
  const withReverse = (member: Value): Value[] => {
    if (domain.kind !== 'relation' || flags.size === 0) return [member];
    const [from, to] = columns(member);
    if (compareValues(from, to) === 0) return flags.has('irreflexive') || flags.has('aSymmetric') ? [] : [member];
    if (!flags.has('symmetric')) return [member];
    return possible.fault(pair(to, from), budget) ? [] : [member, pair(to, from)];
  };
  const add = (member: Value): boolean => {
    budget.spend(1);
    const group = withReverse(member);
    if (group.length === 0 || members.length + group.length > most || !group.every(rules.allows)) return false;
    const keys = group.flatMap(keysOf);
    if (new Set(keys).size < keys.length || keys.some((key) => taken.has(key))) return false;
    for (const key of keys) taken.add(key);
    members.push(...group);
    return true;
  };
  const addFrom = (next: () => Value | undefined, maxRejections: () => number): void => {
    for (let rejections = 0; members.length < wanted && rejections < maxRejections(); ) {
      const member = next();
      if (member === undefined) return;
      rejections = add(member) ? 0 : rejections + 1;
    }
  };

  const membersToKeep = (1 - (parent?.change ?? 1)) * wanted;
  for (const member of inherited) if (members.length < membersToKeep && !possible.fault(member, budget)) add(member);
  const draw = randomValues(possible, budget);
  addFrom(
    () => draw?.(random),
    () => MAX_REJECTIONS,
  );
  if (members.length < wanted && possible.bound <= MAX_ENUMERATED_MEMBERS) {
    const rest = shuffled(random, possible.members(budget));
    addFrom(
      () => rest.pop(),
      () => Infinity,
    );
    if (members.length < least && flags.size === 0) return 'none';
  } else if (members.length < wanted) {
    const {
      model,
      finds: [find],
    } = compile(rules.single, bindings, limits);
    const solutions = solutionsOf(model, find.variables, random, deadline);
    addFrom(
      () => {
        const { value } = solutions.next();
        return value ? elementsOf(find.decode(value) as Collection)[0] : undefined;
      },
      () => MAX_REJECTIONS + EXTRA_REJECTIONS_PER_MEMBER * members.length,
    );
  }
  if (members.length < least) return undefined;
  const items = ascending(members);
  return domain.kind === 'function' ? mappingValue('function', items) : { kind: domain.kind, items };
}
