import { type Constraint, type Literal, rangesOf } from '../../solver/index.js';
import type { Arguments, Predicate, Predicates } from './arguments.js';
import type { Builder, SetVariable } from './builder.js';
import { all, allTrue, clause, differ, linear, reified } from './logic.js';

/** For each value that any of the sets may hold, in ascending order, whether each set holds it. */
function memberships(builder: Builder, sets: readonly SetVariable[]): Literal[][] {
  const universe = [...new Set(sets.flatMap((set) => [...set.keys()]))].sort((a, b) => a - b);
  return universe.map((value) => sets.map((set) => set.get(value) ?? builder.constant(0)));
}

function firstSets(a: Arguments, count: number): Literal[][] {
  const sets = Array.from({ length: count }, (_, position) => a.set(position));
  return memberships(a.builder, sets);
}

const forEachValue = (arity: number, relate: (...holds: Literal[]) => Constraint): Predicate => [
  arity,
  (a) => all(firstSets(a, arity).map((holds) => relate(...holds))),
];

function membership(a: Arguments): Constraint {
  const variable = a.variable(0);
  const ranges = a.ranges(1);
  if (ranges) return { kind: 'member', variable, ranges };
  const set = a.set(1);
  const [min, max] = a.builder.bounds(variable);
  if (min === max) return clause([set.get(min) ?? a.builder.constant(0)]);
  return all([
    { kind: 'member', variable, ranges: rangesOf([...set.keys()]) },
    ...[...set].map(([value, held]) => clause([held, ~a.builder.truthOf(linear([1], [variable], '=', value))])),
  ]);
}

function cardinality(a: Arguments): Constraint {
  const members = [...a.set(0).values()];
  return linear([...members.map(() => 1), -1], [...members, a.variable(1)], '=', 0);
}

/**
 * Sets compare as their sorted lists of members. At the least value that only one of them holds, the left set is
 * the smaller if it holds that value and the right one goes on, or if it lacks that value and has ended.
 */
function ordered(a: Arguments, orEqual: boolean): Constraint {
  const { builder } = a;
  let before = builder.constant(Number(orEqual));
  let leftGoesOn = builder.constant(0);
  let rightGoesOn = leftGoesOn;
  for (const [left, right] of firstSets(a, 2).reverse()) {
    const cases = [
      [left, right, before],
      [~left, ~right, before],
      [left, ~right, rightGoesOn],
      [~left, right, ~leftGoesOn],
    ];
    before = builder.truthOf(clause(cases.map((literals) => builder.truthOf(allTrue(literals)))));
    leftGoesOn = builder.truthOf(clause([left, leftGoesOn]));
    rightGoesOn = builder.truthOf(clause([right, rightGoesOn]));
  }
  return clause([before]);
}

function element(a: Arguments): Constraint {
  const index = a.variable(0);
  const sets = a.sets(1);
  return all([
    { kind: 'member', variable: index, ranges: sets.length > 0 ? [[1, sets.length]] : [] },
    ...(sets.length > 0 ? memberships(a.builder, [a.set(2), ...sets]) : []).map(
      ([result, ...variables]): Constraint => ({ kind: 'element', index, variables, firstIndex: 1, result }),
    ),
  ]);
}

/** The standard predicates on sets, which become one Boolean for each possible member. */
export const SET_BUILTINS: Predicates = {
  set_in: [2, membership],
  set_card: [2, cardinality],
  set_eq: forEachValue(2, (x, y) => differ(x, ~y)),
  set_ne: [2, (a) => clause(firstSets(a, 2).map(([x, y]) => a.builder.truthOf(differ(x, y))))],
  set_subset: forEachValue(2, (x, y) => clause([~x, y])),
  set_superset: forEachValue(2, (x, y) => clause([x, ~y])),
  set_le: [2, (a) => ordered(a, true)],
  set_lt: [2, (a) => ordered(a, false)],
  set_union: forEachValue(3, (x, y, result) => reified(result, clause([x, y]))),
  set_intersect: forEachValue(3, (x, y, result) => reified(result, allTrue([x, y]))),
  set_diff: forEachValue(3, (x, y, result) => reified(result, allTrue([x, ~y]))),
  set_symdiff: forEachValue(3, (x, y, result) => reified(result, differ(x, y))),
  array_set_element: [3, element],
  array_var_set_element: [3, element],
};
