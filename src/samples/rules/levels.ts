// Makes rules for amounts that take only a few values, called levels, such as the sizes in which rooms come.

import { ascending, clamp } from '../../instance/numbers.js';
import { type Field, isQuantity } from '../../instance/structure/fields.js';
import type { Random } from '../../support/random.js';
import { cell, forAll, operation, type Term } from '../terms/term.js';
import { cellCount, type Evidence, type Rule } from './rule.js';
import { evidenceText } from './significance.js';

/**
 * A value between two levels is rounded to the farther one with at least this probability. If another rule refuses the
 * nearer level, a later round of the repair can then find the other.
 */
const LEAST_ROUNDING_PROBABILITY = 0.3;

export function levelRules(evidence: Evidence): Rule[] {
  return evidence.free.filter(isQuantity).flatMap((field): Rule[] => {
    const { levels, markers, bounds } = evidence.profile(field);
    // Levels that the user has set have a rule of their own.
    if (!levels || bounds) return [];
    const values = ascending(new Set([...levels, ...markers]));
    const [allowed, ordinary] = [new Set(values), levels.filter((level) => !markers.has(level))];
    const isAllowed = (value: number) => allowed.has(value) || Number.isNaN(value);
    /** Rounds a value at random to the level above or below it. The nearer level is likelier. */
    const rounded = (value: number, random: Random): number => {
      const above = ordinary.find((level) => level > value) ?? ordinary[ordinary.length - 1];
      const below = ordinary.findLast((level) => level < value) ?? above;
      return random() <
        clamp((value - below) / (above - below), LEAST_ROUNDING_PROBABILITY, 1 - LEAST_ROUNDING_PROBABILITY)
        ? above
        : below;
    };
    const among = (...at: Term[]): Term => {
      const own: Term = { kind: 'among', operand: cell(field, ...at), values };
      return field.shape.blank ? operation('implies', { kind: 'given', cell: cell(field, ...at) }, own) : own;
    };
    return [
      {
        text: `${field.name} takes only the values ${values.join(', ')}`,
        fields: [field],
        stage: 'amounts',
        holds: (instance) => instance.numbers(field).every(isAllowed),
        mend: (instance, random) =>
          instance.set(
            field,
            instance.numbers(field).map((value) => (isAllowed(value) ? value : rounded(value, random))),
          ),
        term: forAll(field.axes, among),
        evidence: evidenceText(cellCount(evidence, field), 'value'),
      },
    ];
  });
}

/** Whether a field has levels that the user has not dropped. */
export function hasLevels(field: Field, evidence: Evidence): boolean {
  return evidence.found(levelRules).some(({ fields }) => fields[0] === field);
}
