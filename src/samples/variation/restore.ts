// Checks an instance against the rules of the samples, and repairs it until it obeys them.
import type { Random } from '../../support/random.js';
import type { Analysis } from '../analysis.js';
import { sameCells } from '../rules/derivations.js';
import type { Field, Instance } from '../structure/fields.js';
import type { Freedom } from './freedom.js';
import { isBroken, repairInequalities } from './repair.js';

/** One repair may break another rule, so the rules take turns for at most this many rounds. */
const ROUNDS = 12;

/** The first rule that an instance breaks. Minor rules do not count. */
export function brokenRule(analysis: Analysis, instance: Instance): { readonly text: string } | undefined {
  return (
    analysis.rules.find((rule) => !rule.minor && !rule.holds(instance)) ??
    analysis.inequalities.find((rule) => !rule.minor && isBroken(rule, instance, analysis)) ??
    analysis.derivations.find(({ field, compute }) => !sameCells(compute(instance), instance.cells(field)))
  );
}

/**
 * Changes `instance` until it obeys the rules, and returns the rule that it could not keep, if there is one. The
 * `firm` fields keep their values. An inequality none of whose fields may move is left as it is, because the user
 * has asked for those values. `rescale` is called once, when the structure has had its first repair.
 */
export function restoreRules(
  freedom: Freedom,
  instance: Instance,
  firm: ReadonlySet<Field>,
  random: Random,
  rescale?: () => void,
): { readonly text: string } | undefined {
  const { analysis } = freedom;
  for (let round = 0; round <= ROUNDS; round++) {
    const mended = analysis.rules.filter((rule) => {
      if (rule.holds(instance)) return false;
      const before = instance.copy();
      rule.mend(instance, random);
      if ([...firm].some((field) => !sameCells(before.cells(field), instance.cells(field))))
        for (const field of analysis.fields) instance.set(field, [...before.cells(field)]);
      return true;
    });
    if (round === 0) rescale?.();
    const broken = [...mended, ...repairInequalities(freedom, instance, firm)];
    for (const { field, compute } of analysis.derivations) if (!firm.has(field)) instance.set(field, compute(instance));
    if (broken.length === 0 && (round > 0 || analysis.limits.length + analysis.inequalities.length === 0))
      return analysis.derivations.find(
        ({ field, compute }) => firm.has(field) && !sameCells(compute(instance), instance.cells(field)),
      );
  }
  return brokenRule(analysis, instance);
}
