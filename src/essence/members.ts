// The constraints on a set, relation or function that judge its size, or each member by itself.
import type { Range } from '../solver/model.js';
import { atPlace, Budget, type Limits } from './budget.js';
import { apply, constant } from './checking/operations.js';
import type { Slot, Step, Term } from './checking/term.js';
import { definitionOf } from './checking/term.js';
import { BOOL, INT, listOf } from './checking/type.js';
import type { Domain } from './domains/domain.js';
import { FunctionDomain } from './domains/function.js';
import { SetDomain } from './domains/set.js';
import { stageDomain, stageValue } from './evaluation/expressions.js';
import { bindParameters } from './evaluation/instance.js';
import { decisionsOf, slotsIn } from './parts.js';
import type { Specification } from './specification.js';
import { ifDefined } from './undefined.js';
import { ascending, type Bindings, mappingValue, positionOf, type Value, type ValueOf } from './value.js';

type Find = Step & { readonly kind: 'given' | 'find' | 'domain' };

type Condition = { readonly term: Term } & (
  | { readonly kind: 'each' }
  /** `members` lists what may not be in it. */
  | { readonly kind: 'never'; readonly members: Term }
  | { readonly kind: 'size'; readonly bound: Term; range(bound: number): Range }
);

export interface MemberRules {
  readonly domain: SetDomain | FunctionDomain;
  readonly size: Range;
  /** A member of a function is a pair. */
  allows(member: Value): boolean;
  /** The same find with one member, under the conditions on each and nothing else. */
  readonly single: Specification;
}

/** The other finds that its conditions mention. */
export function findsNeededBy(specification: Specification, name: string): string[] {
  const [find, decisions] = [findOf(specification, name), decisionsOf(specification)];
  return conditionsOn(find, specification)
    .flatMap(({ term }) => slotsIn(term))
    .flatMap((slot) =>
      slot !== find.slot && decisions.get(slot)?.kind === 'find' ? (decisions.get(slot)?.name ?? []) : [],
    );
}

/** Conditions that mention other finds are left out. Nothing for a find of another type. */
export function memberRules(
  specification: Specification,
  name: string,
  bindings: Bindings,
  limits?: Limits,
): MemberRules | undefined {
  const [find, decisions] = [findOf(specification, name), decisionsOf(specification)];
  if (!['set', 'relation', 'function'].includes(find.domain.type.kind)) return undefined;
  const { frame, violation } = bindParameters(specification.steps, bindings, new Budget(limits));
  const domain: Domain | undefined = violation ? undefined : ifDefined(stageDomain(find.domain), frame);
  const declared = definitionOf(find.domain);
  if (!(domain instanceof SetDomain || domain instanceof FunctionDomain) || !('parts' in declared)) return undefined;
  const conditions = conditionsOn(find, specification).filter(({ term }) =>
    slotsIn(term).every((slot) => slot === find.slot || !decisions.has(slot)),
  );
  let size = domain.attributes.size;
  for (const condition of conditions) {
    if (condition.kind !== 'size') continue;
    const bound = ifDefined(stageValue(condition.bound), frame);
    const [min, max] = bound === undefined ? size : condition.range(bound as number);
    size = [Math.max(size[0], min), Math.min(size[1], max)];
  }
  const each = conditions.flatMap(({ kind, term }) => (kind === 'each' ? [term] : []));
  const tests = each.map(stageValue);
  let forbidden: Value[] | undefined;
  const listed = (members: Term) =>
    atPlace(members.place, () => (ifDefined(stageValue(members), frame) as ValueOf<'matrix'> | undefined)?.items ?? []);
  const { place } = find;
  const one: Find = {
    ...find,
    domain: { ...declared, attributes: [{ name: 'size', value: constant(1, INT, place) }] },
  };
  const known = specification.steps.filter(
    (step) => step.kind === 'where' || ('slot' in step && !decisions.has(step.slot)),
  );
  return {
    domain,
    size,
    allows(member) {
      forbidden ??= ascending(conditions.flatMap((own) => (own.kind === 'never' ? listed(own.members) : [])));
      frame.values[find.slot] =
        domain.kind === 'function' ? mappingValue('function', [member]) : { kind: domain.kind, items: [member] };
      return tests.every((test) => test(frame)) && positionOf(forbidden, member) < 0;
    },
    single: {
      ...specification,
      sense: undefined,
      steps: [...known, one, ...each.map((term): Step => ({ kind: 'constraint', term, place }))],
    },
  };
}

function findOf({ steps }: Specification, name: string): Find {
  return steps.find((step) => step.kind === 'find' && step.name === name) as Find;
}

function conditionsOn({ slot }: Find, { steps }: Specification): Condition[] {
  return steps
    .flatMap((step) => (step.kind === 'constraint' ? conjuncts(step.term) : []))
    .filter((term) => slotsIn(term).filter((used) => used === slot).length === 1)
    .flatMap((term) => sizeCondition(term, slot) ?? memberCondition(term, slot) ?? []);
}

function conjuncts(term: Term): Term[] {
  if (term.kind !== 'apply') return [term];
  const [first] = term.operands;
  if (term.operator === 'both') return term.operands.flatMap(conjuncts);
  return term.operator === 'and' && first.kind === 'build' && !first.index ? first.items.flatMap(conjuncts) : [term];
}

const isName = (term: Term | undefined, slot: Slot): boolean => term?.kind === 'name' && term.slot === slot;

/** `|s| = k`, `|s| <= k` and the like. */
function sizeCondition(term: Term, slot: Slot): Condition | undefined {
  if (term.kind !== 'apply' || !['equal', 'less', 'lessEqual'].includes(term.operator)) return undefined;
  const side = term.operands.findIndex(
    (operand) => operand.kind === 'apply' && operand.operator === 'cardinality' && isName(operand.operands[0], slot),
  );
  if (side < 0) return undefined;
  const gap = term.operator === 'less' ? 1 : 0;
  const range = (bound: number): Range =>
    term.operator === 'equal' ? [bound, bound] : side === 0 ? [0, bound - gap] : [bound + gap, Infinity];
  return { kind: 'size', term, bound: term.operands[1 - side], range };
}

/** `forAll x in s . ...`, `forAll i : D . !(x in s)` and `forAll i : D . x in s -> ...`. */
function memberCondition(term: Term, slot: Slot): Condition | undefined {
  const list = term.kind === 'apply' && term.operator === 'and' ? term.operands[0] : undefined;
  if (list?.kind !== 'comprehension') return undefined;
  const { body, clauses, place } = list;
  if (clauses[0]?.kind === 'from' && isName(clauses[0].term, slot)) return { kind: 'each', term };
  if (body.kind !== 'apply' || (body.operator !== 'not' && body.operator !== 'implies')) return undefined;
  const [test, consequence] = body.operands;
  if (test.kind !== 'apply' || test.operator !== 'in' || !isName(test.operands[1], slot)) return undefined;
  const [member] = test.operands;
  const unless = consequence ? [{ kind: 'condition', term: apply('not', [consequence], BOOL, place) } as const] : [];
  return {
    kind: 'never',
    term,
    members: { ...list, body: member, type: listOf(member.type), clauses: [...clauses, ...unless] },
  };
}
