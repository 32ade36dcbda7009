// Finds pairs of reference columns in which one never comes after the other, as a window opens before it closes.
//
// This is a sign test: if either order were equally likely, the k rows without a tie would all rise with probability
// 2^-k.

import { groupBy, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, type Tables } from '../../instance/structure/fields.js';
import { cell, forAll, operation } from '../terms/term.js';
import { graphRules } from './graphs.js';
import { ownershipRules } from './ownership.js';
import { always, cellCount, declared, type Evidence, type Rule, unkeyed } from './rule.js';
import { evidenceText } from './significance.js';

/** Pairs are looked for among at most this many columns of a table, to bound the time. */
const MOST_COLUMNS = 8;
/** At least this many rows must rise, which chance would give once in 64 times. The threshold is our own choice. */
const LEAST_RISES = 6;

/** The ends of a graph are left out, since its own rules say whether it points forwards. */
export function referenceOrderRules(evidence: Evidence): Rule[] {
  const taken = [
    ...declared(evidence.found(graphRules), 'graph').flatMap(({ fields }) => fields),
    ...evidence.found(ownershipRules).map(({ fields }) => fields[0]),
  ];
  const columns = unkeyed(evidence).filter(
    (field) =>
      field.target && field.kind === 'number' && field.axes.length > 0 && !field.shape.blank && !taken.includes(field),
  );
  const tables = groupBy(columns, (field) => `${axesKey(field)} to ${field.target?.key}`);
  return [...tables.values()].flatMap((all) =>
    all
      .slice(0, MOST_COLUMNS)
      .flatMap((early, _, fields) => fields.flatMap((late) => (early === late ? [] : inOrder(early, late, evidence)))),
  );
}

function inOrder(early: Field, late: Field, evidence: Evidence): Rule[] {
  const gaps = (instance: Tables) => instance.numbers(late).map((value, row) => value - instance.numbers(early)[row]);
  const rises = totalOf(evidence.samples.map((sample) => gaps(sample).filter((gap) => gap > 0).length));
  if (rises < LEAST_RISES) return [];
  const least = rises === cellCount(evidence, early) ? 1 : 0;
  const comparison = least > 0 ? '<' : '<=';
  const rule: Rule = {
    text: `${early.name} ${comparison} ${late.name}`,
    fields: [early, late],
    holds: (instance) => gaps(instance).every((gap) => gap >= least),
    mend(instance) {
      const { first, size } = instance.targetOf(late);
      const rows = instance.numbers(early).map((own, row) => {
        const other = instance.numbers(late)[row];
        const low = Math.min(own, other, first + size - 1 - least);
        return [low, Math.max(own, other, low + least)];
      });
      for (const [at, field] of [early, late].entries())
        instance.set(
          field,
          rows.map((row) => row[at]),
        );
    },
    term: forAll(early.axes, (...at) => operation(comparison, cell(early, ...at), cell(late, ...at))),
    evidence: evidenceText(cellCount(evidence, early), 'row', -rises * Math.LN2),
  };
  return always(evidence, [rule]);
}
