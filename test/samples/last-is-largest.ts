// A made-up rule, written by the recipe in CONTRIBUTING.md: the last value of a list is its largest.
import { spanOf } from '../../src/instance/numbers.js';
import { type Field, isQuantity } from '../../src/instance/structure/fields.js';
import { always, cellCount, type Evidence, type Rule } from '../../src/samples/rules/rule.js';
import { cell, forAll, lastOf, operation } from '../../src/samples/terms/term.js';

/** With fewer cells than this, the largest value could be the last by chance. */
const LEAST_CELLS = 20;

export function lastIsLargestRules(evidence: Evidence): Rule[] {
  const lists = evidence.free.filter(
    (field) => isQuantity(field) && field.axes.length === 1 && cellCount(evidence, field) >= LEAST_CELLS,
  );
  return always(evidence, lists.map(lastIsLargest));
}

function lastIsLargest(field: Field): Rule {
  return {
    text: `the last value of ${field.name} is its largest`,
    fields: [field],
    lines: { axis: 0 },
    holds: (instance) => instance.numbers(field).at(-1) === spanOf(instance.numbers(field))[1],
    mend: (instance) => instance.set(field, instance.numbers(field).with(-1, spanOf(instance.numbers(field))[1])),
    term: forAll(field.axes, (i) => operation('<=', cell(field, i), cell(field, lastOf(field.axes[0])))),
  };
}
