// Finds pairs of columns in which no two rows have the same combination, as no two pieces stand on one square.
//
// The test is the birthday approximation. If n rows each chose one of m combinations at random, about c = n^2 / (2m)
// pairs of rows would be equal, and none would be with probability exp(-c). The thresholds on c are our own heuristic.

import { groupBy, productOf, spanOf, totalOf } from '../../instance/numbers.js';
import {
  axesKey,
  entitiesIn,
  type Field,
  isQuantity,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { cell, forAll, operation } from '../terms/term.js';
import { graphRules } from './graphs.js';
import { type Ownership, ownershipRules } from './ownership.js';
import { always, cellCount, declared, type Evidence, type Rule, unkeyed } from './rule.js';
import { evidenceText } from './significance.js';

/** A repair tries this many random combinations for a repeated row before it leaves the row as it is. */
const DRAWS = 30;
/** A reference and a number must differ as a pair only if random rows would give this many equal pairs. */
const LEAST_COLLISIONS = 4;
/** Two references are often meant to differ as a pair, so this many expected equal pairs are enough for them. */
const LEAST_COLLISIONS_OF_REFERENCES = 1;
/** This many of a repair's draws come first and change only the second column, so that the row changes little. */
const DRAWS_KEEPING_FIRST_COLUMN = 5;

/** The values that a column can take. */
function choicesOf(field: Field, instance: Tables): { first: number; size: number } {
  if (field.target) return instance.targetOf(field);
  const [min, max] = spanOf(instance.numbers(field));
  return min <= max ? { first: min, size: max - min + 1 } : { first: 1, size: 1 };
}

function combinationCount(fields: readonly Field[], instance: Tables): number {
  return productOf(fields.map((field) => choicesOf(field, instance).size));
}

export function combinationRules(evidence: Evidence): Rule[] {
  const graphs = declared(evidence.found(graphRules), 'graph');
  const ownerships = declared(evidence.found(ownershipRules), 'ownership');
  const lists = unkeyed(evidence).filter((field) => field.kind === 'number' && field.axes.length === 1);
  const graphOf = (field: Field) => graphs.find(({ fields }) => fields.includes(field));
  const columns = lists.filter((field) => !graphOf(field));
  const inPairs = (fields: readonly Field[]): Field[][] =>
    [
      ...groupBy(
        fields.filter(({ target }) => target),
        axesKey,
      ).values(),
    ].flatMap((all) => upTo(Math.floor(all.length / 2)).map((at) => all.slice(2 * at, 2 * at + 2)));
  // Two neighbouring columns may be the coordinates of a point, though each is the end of a graph with another column.
  const points = inPairs(lists.filter((field) => graphOf(field)?.form === 'rows')).filter(
    ([x, y]) => graphOf(x) !== graphOf(y),
  );
  const references = [...inPairs(columns), ...points];
  // A table of two columns may pair a member with a small number, such as a course with a period.
  const tables = [...groupBy(columns, ({ item }) => item).values()].filter(
    (all) => all.length === 2 && all[0].target && isQuantity(all[1]) && all[1].shape.base === 'int',
  );
  const collisions = (fields: readonly Field[]): number =>
    totalOf(
      evidence.samples.map((sample) => sample.cells(fields[0]).length ** 2 / 2 / combinationCount(fields, sample)),
    );
  const rules = [...references, ...tables]
    .filter((fields) => collisions(fields) >= (fields[1].target ? LEAST_COLLISIONS_OF_REFERENCES : LEAST_COLLISIONS))
    .map((fields): Rule => {
      const isKey = (field: Field) => (one: Ownership) =>
        one.owned === soleEntity(field.axes[0]) && one.owner === soleEntity(field.target);
      // A column that says which owner each row belongs to cannot change.
      const locked = fields.findIndex((field) => ownerships.some(isKey(field)));
      const ownership = locked < 0 ? undefined : ownerships.find(isKey(fields[locked]));
      const keys = (instance: Tables) => {
        const [left, right] = fields.map((field) => instance.numbers(field));
        return left.map((value, row) => `${value} ${right[row]}`);
      };
      return {
        text: `no two rows agree in ${fields[0].name} and ${fields[1].name}`,
        fields,
        holds: (instance) => new Set(keys(instance)).size === instance.cells(fields[0]).length,
        mend(instance, random) {
          const all = keys(instance);
          const [taken, seen] = [new Set(all), new Set<string>()];
          const columns = fields.map((field) => [...instance.numbers(field)]);
          const targets = fields.map((field) => choicesOf(field, instance));
          for (const [row, key] of all.entries()) {
            for (let draw = 0; seen.has(key) && draw < DRAWS; draw++) {
              const values = targets.map(({ first, size }, at) =>
                (locked < 0 ? at === 0 && draw < DRAWS_KEEPING_FIRST_COLUMN : at === locked)
                  ? columns[at][row]
                  : first + Math.floor(random() * size),
              );
              if (taken.has(values.join(' '))) continue;
              taken.add(values.join(' '));
              for (const [at, value] of values.entries()) columns[at][row] = value;
              break;
            }
            seen.add(key);
          }
          for (const [at, field] of fields.entries()) instance.set(field, columns[at]);
        },
        fitSizes({ sample, instance, isMovable, resize }) {
          const [other] = entitiesIn(...fields.map(({ target }) => target)).filter((one) => one !== ownership?.owner);
          if (ownership && isMovable(other))
            resize(other, Math.max(instance.scalar(other.size), spanOf(ownership.lengths(sample))[1]));
          const rows = soleEntity(fields[0].axes[0]);
          if (isMovable(rows)) resize(rows, Math.min(instance.scalar(rows.size), combinationCount(fields, instance)));
        },
        term: forAll(
          [fields[0].axes[0], fields[0].axes[0]],
          (i, k) => operation('or', ...fields.map((field) => operation('!=', cell(field, i), cell(field, k)))),
          (i, k) => operation('<', i, k),
        ),
        evidence: evidenceText(cellCount(evidence, fields[0]), 'row', -collisions(fields)),
      };
    });
  return always(evidence, rules);
}
