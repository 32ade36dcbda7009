// Checks an instance against the rules of the samples, and repairs it until it obeys them.

import type { Cell, Field, Tables } from '../../instance/structure/fields.js';
import type { Random } from '../../support/random.js';
import type { Analysis } from '../analysis.js';
import { movingFields } from '../repair/solve.js';
import { sameCells } from '../rules/derivations.js';
import type { Repair, Rule } from '../rules/rule.js';
import { solveAmounts } from './amounts.js';
import type { Freedom } from './freedom.js';

/** One repair may break another rule, so the rules take turns for at most this many rounds. */
const ROUNDS = 12;
/**
 * The repair fails once the solver has failed this many times on one rule. A minor rule is given up after one failure.
 */
const MOST_FAILURES = 2;
/** A minor rule with a repair of its own is given up after this many calls, since each may go over all of its data. */
const MOST_MINOR_MENDS = 3;

/** The first rule that an instance breaks. Minor rules do not count, except that every derived field must be right. */
export function brokenRule({ rules }: Pick<Analysis, 'rules'>, instance: Tables): Rule | undefined {
  return rules.find((rule) => (!rule.minor || rule.stage === 'derived') && rule.holds?.(instance) === false);
}

/**
 * Changes `instance` until it obeys the rules, and returns the rule that it could not repair, if there is one. The
 * `firm` fields keep their values. A rule on a firm amount is allowed to stay broken if none of its other data may
 * move, because the user has asked for that value. `rescale` is called once, after the first repair of the structure.
 */
export function restoreRules(
  { analysis, changeable }: Freedom,
  instance: Tables,
  firm: ReadonlySet<Field>,
  random: Random,
  rescale?: () => void,
): Rule | undefined {
  const repair: Repair = { rules: analysis.rules, isMovable: (field) => changeable.has(field) && !firm.has(field) };
  const inStage = (wanted: Rule['stage']) =>
    analysis.rules.filter(({ mend, stage = 'structure' }) => (mend || stage === 'amounts') && stage === wanted);
  const [structure, derived] = [inStage('structure'), inStage('derived')];
  const amounts = new Set(
    inStage('amounts').filter(({ fields }) => movingFields(fields, analysis.rules, repair.isMovable).length > 0),
  );
  const failures = new Map<Rule, number>();
  const mends = new Map<Rule, number>();
  const isGivenUp = (rule: Rule): boolean => Boolean(rule.minor) && mends.get(rule) === MOST_MINOR_MENDS;
  /** Calls a rule's `mend`, and takes its changes back if it has touched a firm field. */
  const mend = (rule: Rule): void => {
    const before = instance.copy();
    rule.mend?.(instance, random, repair);
    if ([...firm].some((field) => !sameCells(before.cells(field), instance.cells(field))))
      for (const field of analysis.fields) instance.set(field, before.cells(field) as Cell[]);
  };
  /** Returns whether any of the rules was broken. */
  const mendBroken = (rules: readonly Rule[]): boolean => {
    const called = new Set<Rule['mend']>();
    for (const rule of rules) {
      if (!rule.mend || called.has(rule.mend) || isGivenUp(rule) || rule.holds?.(instance) !== false) continue;
      mends.set(rule, (mends.get(rule) ?? 0) + 1);
      called.add(rule.mend);
      mend(rule);
    }
    const unsolved = rules.filter((rule) => !rule.mend && rule.holds?.(instance) === false);
    for (const rule of unsolved.length > 0 ? solveAmounts(analysis, unsolved, instance, repair, random) : []) {
      failures.set(rule, (failures.get(rule) ?? 0) + 1);
      if (rule.minor) amounts.delete(rule);
    }
    return called.size + unsolved.length > 0;
  };
  // The loop cannot repair these rules and does not check them, so they are checked at the end.
  const unmended = analysis.rules.filter((rule) => {
    if (rule.stage === 'amounts') return !amounts.has(rule) && !rule.fields.some((field) => firm.has(field));
    return !rule.mend || (derived.includes(rule) && firm.has(rule.fields[0]));
  });
  for (let round = 0; round <= ROUNDS; round++) {
    const wasStructureBroken = mendBroken(structure);
    if (round === 0) rescale?.();
    const wereAmountsBroken = mendBroken([...amounts]);
    const [unrepairable] = [...failures].find(([, count]) => count === MOST_FAILURES) ?? [];
    if (unrepairable) return unrepairable;
    for (const rule of derived) mend(rule);
    // Rescaling may have broken the structure, so it gets a second round.
    const isSettled = round > 0 || analysis.limits.length + amounts.size === 0;
    if (isSettled && !wasStructureBroken && !wereAmountsBroken) return brokenRule({ rules: unmended }, instance);
  }
  return brokenRule({ rules: [...unmended, ...structure, ...amounts, ...derived] }, instance);
}
