// Draws one large set, relation or partial function, member by member.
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

export const MOST_MEMBERS = 1_000_000;
/** A smaller collection goes to the solver. */
const LEAST_MEMBERS = 300;
/** Random members are given up after this many in a row are refused, which means that fewer than one in 30 fit. */
const MOST_MISSES = 300;
const MOST_LISTED = 1_000_000;
const PROPERTIES = ['irreflexive', 'symmetric', 'antiSymmetric', 'aSymmetric', 'injective'];

const columns = (member: Value) => (member as ValueOf<'tuple'>).items;
const memberDomain = ({ domain }: MemberRules) =>
  domain instanceof FunctionDomain ? new TupleDomain([domain.from, domain.to]) : domain.item;

/** Whether it is large, and of a kind in which members hardly constrain one another. */
export function isDrawable(rules: MemberRules): boolean {
  const { domain } = rules;
  const { flags } = domain.attributes;
  const [min, max] = rules.size;
  const isFunction = domain instanceof FunctionDomain;
  const possible = isFunction ? domain.from.bound : domain.item.bound;
  const isSparse = !isDense(possible, max);
  return (
    max >= LEAST_MEMBERS &&
    min <= max &&
    (isSparse || (min === max && max <= possible && !isFunction)) &&
    [...flags].every((flag) => PROPERTIES.includes(flag)) &&
    !(isFunction && flags.has('injective') && domain.to.bound < 2 * max) &&
    randomValues(memberDomain(rules), new Budget()) !== undefined
  );
}

/** `none` when it is proved to have no value, and nothing when too few members were found. It starts from a part of `parent`. */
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
    : randomInteger(random, least, Math.min(most, MOST_MEMBERS));
  const members: Value[] = [];
  const taken = new Set<string>();

  /** No two members may share one of these. */
  const keysOf = (member: Value): string[] => {
    if (domain.kind === 'function')
      return columns(member)
        .slice(0, flags.has('injective') ? 2 : 1)
        .map((end, at) => `${at} ${printValue(end)}`);
    const isOneWay = flags.has('antiSymmetric') || flags.has('aSymmetric');
    return [printValue(isOneWay ? { kind: 'set', items: ascending(columns(member)) } : member)];
  };
  /** With its reverse if the relation is symmetric. */
  const groupOf = (member: Value): Value[] => {
    if (domain.kind !== 'relation' || flags.size === 0) return [member];
    const [from, to] = columns(member);
    if (compareValues(from, to) === 0) return flags.has('irreflexive') || flags.has('aSymmetric') ? [] : [member];
    if (!flags.has('symmetric')) return [member];
    return possible.fault(pair(to, from), budget) ? [] : [member, pair(to, from)];
  };
  const add = (member: Value): boolean => {
    budget.spend(1);
    const group = groupOf(member);
    if (group.length === 0 || members.length + group.length > most || !group.every(rules.allows)) return false;
    const keys = group.flatMap(keysOf);
    if (new Set(keys).size < keys.length || keys.some((key) => taken.has(key))) return false;
    for (const key of keys) taken.add(key);
    members.push(...group);
    return true;
  };
  const addFrom = (next: () => Value | undefined, patience: () => number): void => {
    for (let misses = 0; members.length < wanted && misses < patience(); ) {
      const member = next();
      if (member === undefined) return;
      misses = add(member) ? 0 : misses + 1;
    }
  };

  const keeping = (1 - (parent?.change ?? 1)) * wanted;
  for (const member of inherited) if (members.length < keeping && !possible.fault(member, budget)) add(member);
  const draw = randomValues(possible, budget);
  addFrom(
    () => draw?.(random),
    () => MOST_MISSES,
  );
  if (members.length < wanted && possible.bound <= MOST_LISTED) {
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
      // The last of n members comes up once in n draws.
      () => MOST_MISSES + 5 * members.length,
    );
  }
  if (members.length < least) return undefined;
  const items = ascending(members);
  return domain.kind === 'function' ? mappingValue('function', items) : { kind: domain.kind, items };
}
