// Repairs the rules that have no repair of their own, by solving for the nearest values that obey them.

import { varies } from '../../instance/numbers.js';
import { axesKey, type Field, type Tables } from '../../instance/structure/fields.js';
import type { Random } from '../../support/random.js';
import type { Analysis } from '../analysis.js';
import { readerOf, visitBroken } from '../repair/reads.js';
import { movingFields, problemOf, repairBySolving } from '../repair/solve.js';
import { type Unknown, unknownsOf } from '../repair/unknowns.js';
import type { Repair, Rule } from '../rules/rule.js';
import { Evaluation } from '../terms/evaluate.js';

/**
 * A repair treats a scalar as usual within this factor of its current value, since a scalar grows and shrinks with the
 * sizes.
 */
const SCALAR_FACTOR = 3;
/**
 * An inferred rule gets this share of the search that a stated rule gets, since drawing another candidate is cheaper
 * than a long search.
 */
const INFERRED_RULE_EFFORT = 0.1;

/**
 * Repairs the broken rules on amounts, and returns those that it could not repair. It works in three steps, each of
 * which lets more data move.
 *
 * 1. A capacity that is too small grows, and a computed cell follows its formula.
 * 2. The rows that still break a rule move together.
 * 3. Each rule that is left may move everything that it reads.
 *
 * Other rules on the same data stay true if the solver can express them, except that the last attempt may break a minor
 * rule.
 */
export function solveAmounts(
  analysis: Analysis,
  broken: readonly Rule[],
  instance: Tables,
  { rules, isMovable }: Repair,
  random: Random,
): Rule[] {
  const left = new Set(broken);
  const isBroken = (rule: Rule): boolean => rule.holds?.(instance) === false;
  const touches = ({ fields: own }: Rule, fields: readonly Field[]) => own.some((field) => fields.includes(field));
  /** The fields of some rules that may move and are `wanted`, with those that are derived from them. */
  const moving = (own: readonly Rule[], wanted: (field: Field) => boolean): Field[] =>
    movingFields(
      own.flatMap(({ fields }) => fields),
      rules,
      (field) => isMovable(field) && (field.kind === 'set' || !field.target) && wanted(field),
    );
  const neighboursOf = (fields: readonly Field[]) =>
    rules.filter((rule) => rule.stage === 'amounts' && touches(rule, fields));
  /** Repairs the `wanted` rules, and keeps those on the same data that hold. */
  const solve = (wanted: readonly Rule[], unknowns: readonly Unknown[], keepsMinor = true): boolean => {
    if (unknowns.length === 0) return false;
    const fields = [...new Set(unknowns.map(({ field }) => field))];
    const isKept = (rule: Rule): boolean =>
      rule.derivation !== undefined || ((keepsMinor || !rule.minor) && !left.has(rule) && !isBroken(rule));
    const kept = rules.filter((rule) => touches(rule, fields) && isKept(rule));
    if (repairBySolving(problemOf(widened(unknowns)), [...wanted, ...kept], instance, random, INFERRED_RULE_EFFORT))
      return false;
    for (const rule of left) if (!isBroken(rule)) left.delete(rule);
    return wanted.every((rule) => !left.has(rule));
  };
  const firstMovingIn = (rule: Rule) => moving([rule], (field) => movesFirst(field, rule, analysis));

  for (const rule of left) {
    const isFormula = rule.computedCells !== undefined && isMovable(rule.fields[0]);
    if (isFormula && solve([rule], computedBy(rule, instance, analysis, random))) continue;
    const firstMoving = firstMovingIn(rule);
    if (firstMoving.filter(isMovable).length === 1)
      solve([rule], inBrokenRows([rule], firstMoving, instance, analysis, random));
  }

  const onRows = [...left].filter((rule) => firstMovingIn(rule).length === 0);
  const own = moving(onRows, ({ axes, kind }) => axes.length > 0 && kind === 'number');
  const columns = moving(
    neighboursOf(own),
    (field) => field.kind === 'number' && own.some((other) => axesKey(other) === axesKey(field)),
  );
  solve(onRows, inBrokenRows(onRows, columns, instance, analysis, random));

  for (const rule of [...left].sort((a, b) => Number(a.minor ?? false) - Number(b.minor ?? false))) {
    if (!left.has(rule)) continue;
    const near = moving([rule], (field) => field.axes.length > 0 || movesFirst(field, rule, analysis));
    // Sets have rules of their own that the solver may be unable to express, so they move only if moving amounts is not
    // enough.
    const amounts = near.filter(({ kind }) => kind === 'number');
    if (solve([rule], unknownsOf(amounts, instance, analysisForRepair([rule], analysis), random))) continue;
    // A minor rule is not worth breaking another one for, or moving data that it does not read.
    const all = moving([rule], () => true);
    const wider = rule.minor
      ? all
      : [...new Set([...all, ...moving(neighboursOf(all), ({ kind }) => kind === 'number')])];
    solve([rule], unknownsOf(wider, instance, analysisForRepair([rule], analysis), random), rule.minor ?? false);
  }
  return [...left];
}

/**
 * Whether a repair moves this field before the rest of a rule's data. A limit moves first, unless the data is rescaled
 * with it as times are with a horizon. A scalar that differs between samples also moves first, since it was chosen to
 * suit the rest.
 */
function movesFirst(field: Field, rule: Rule, { limits, rules, samples }: Analysis): boolean {
  if (rule.computes) return rule.computes === field;
  const isFollowed = rules.some(
    ({ follows }) => follows?.bound === field && follows.field !== field && rule.fields.includes(follows.field),
  );
  if (isFollowed) return false;
  const isLimit = limits.some((limit) => limit.field === field && limit.kind !== 'follower');
  if (field.axes.length > 0) return isLimit && rule.fields.some(({ axes }) => axes.length > field.axes.length);
  return isLimit || varies(samples.map((sample) => sample.scalar(field)));
}

/** The unknowns of `fields` in the rows that break some rules. Fields with the same axes share their rows. */
function inBrokenRows(
  rules: readonly Rule[],
  fields: readonly Field[],
  instance: Tables,
  analysis: Analysis,
  random: Random,
): Unknown[] {
  const byAxes = new Map(fields.map((field) => [axesKey(field), new Set<number>()]));
  const rows = new Map(fields.map((field) => [field, byAxes.get(axesKey(field))]));
  byAxes.get('')?.add(0);
  for (const { term = 1 } of rules) visitBroken(term, instance, (field, position) => rows.get(field)?.add(position));
  return unknownsOf(fields, instance, analysisForRepair(rules, analysis), random).filter(({ field, cell }) =>
    rows.get(field)?.has(cell),
  );
}

/** The unknowns of the cells that a rule is a formula for. */
function computedBy(
  { computedCells = 1, fields }: Rule,
  instance: Tables,
  analysis: Analysis,
  random: Random,
): Unknown[] {
  const cells = new Set<number>();
  readerOf(computedCells, new Evaluation(instance), (_, position) => cells.add(position))();
  return unknownsOf([fields[0]], instance, analysis, random).filter(({ cell }) => cells.has(cell));
}

function widened(unknowns: readonly Unknown[]): Unknown[] {
  return unknowns.map((unknown) => {
    const { field, current, usual } = unknown;
    if (field.axes.length > 0 || field.kind !== 'number' || current <= 0) return unknown;
    const [min, max] = [Math.ceil(current / SCALAR_FACTOR), current * SCALAR_FACTOR];
    return { ...unknown, usual: [Math.min(usual[0], min), Math.max(usual[1], max)] };
  });
}

/**
 * Returns the analysis that the repair of some rules uses. A frequent zero is normally a marker, which a repair leaves
 * alone. A rule on how many cells are empty must be able to change it, so here it is an ordinary value. That is not
 * done for a field with a rule on its lines, where the zero may be padding.
 */
function analysisForRepair(rules: readonly Rule[], analysis: Analysis): Analysis {
  return {
    ...analysis,
    profile(field) {
      const own = analysis.profile(field);
      const isCounted = rules.some(({ countsEntries, fields }) => countsEntries && fields.includes(field));
      if (!isCounted || !own.markers.has(0) || analysis.rulesOn(field).some(({ lines }) => lines)) return own;
      const markers = new Set([...own.markers].filter((marker) => marker !== 0));
      return { ...own, markers, min: Math.min(0, own.min), levels: own.levels && [0, ...own.levels] };
    },
  };
}
