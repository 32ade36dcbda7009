// Intervals that follow one another, such as the shifts of a machine.
import { ascending, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, linesOf, type Tables } from '../../instance/structure/fields.js';
import { lineRules } from './lines.js';
import { always, type Evidence, type Rule } from './rule.js';

/** With fewer gaps between intervals than this, two sorted columns could interleave by chance. */
const LEAST_STEPS = 4;

/** Of two columns that are sorted along one axis, the second never passes the next value of the first. */
export function intervalRules(evidence: Evidence): Rule[] {
  const sorted = evidence
    .found(lineRules)
    .flatMap(({ lines, fields: [field] }) => (lines?.sorted && isQuantity(field) ? [{ field, axis: lines.axis }] : []));
  return sorted.flatMap(({ field: start, axis }) =>
    sorted
      .filter((end) => end.axis === axis && end.field !== start && axesKey(end.field) === axesKey(start))
      .flatMap((end) => intervals(start, end.field, axis, evidence)),
  );
}

function intervals(start: Field, end: Field, axis: number, evidence: Evidence): Rule[] {
  const linesIn = (instance: Tables) => linesOf(instance.sizes(start), axis);
  const pointsOf = (instance: Tables, line: readonly number[]): number[] =>
    line.flatMap((at) => [instance.numbers(start)[at], instance.numbers(end)[at]]);
  const steps = totalOf(evidence.samples.flatMap((sample) => linesIn(sample).map(({ length }) => length - 1)));
  const rule: Rule = {
    text: `the intervals from ${start.name} to ${end.name} do not overlap`,
    fields: [start, end],
    holds: (instance) =>
      linesIn(instance).every((line) => pointsOf(instance, line).every((point, at, all) => !(point < all[at - 1]))),
    mend(instance) {
      const [starts, ends] = [start, end].map((field) => [...instance.numbers(field)]);
      for (const line of linesIn(instance)) {
        const points = ascending(pointsOf(instance, line));
        for (const [number, at] of line.entries()) [starts[at], ends[at]] = points.slice(2 * number, 2 * number + 2);
      }
      instance.set(start, starts);
      instance.set(end, ends);
    },
  };
  return steps >= LEAST_STEPS ? always(evidence, [rule]) : [];
}
