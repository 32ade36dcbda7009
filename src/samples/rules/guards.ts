// Builds the conditions that exclude blanks and markers from a rule on amounts.

import type { Field } from '../../instance/structure/fields.js';
import { cell, operation, type Term } from '../terms/term.js';
import type { Evidence } from './rule.js';

/**
 * The conditions under which a cell holds an amount. A zero always counts as an amount, even where it marks padding.
 */
export function amountGuards(field: Field, at: readonly Term[], { profile, samples }: Evidence): Term[] {
  const access = cell(field, ...at);
  const markers = field.axes.length > 0 ? [...profile(field).markers].filter((marker) => marker !== 0) : [];
  const hasBlanks = field.shape.blank && samples.some((sample) => sample.numbers(field).some(Number.isNaN));
  return [
    ...(hasBlanks ? [{ kind: 'given', cell: access } as const] : []),
    ...markers.map((marker) => operation('!=', access, marker)),
  ];
}
