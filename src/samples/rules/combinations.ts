import { groupBy, spanOf, totalOf } from '../numbers.js';
import { axesKey, type Field, type Instance, isQuantity, soleEntity, upTo } from '../structure/fields.js';
import type { GraphFacts } from './graphs.js';
import type { Ownership } from './ownership.js';
import { always, type Evidence, type Rule } from './rule.js';

const DRAWS = 30;
/** Without the rule, the samples would be expected to repeat a member and a number this often. */
const LEAST_COLLISIONS = 4;

export interface Combination extends Rule {
  /** The rows are its runs, so only the other column can change. */
  readonly ownership?: Ownership;
}

/** The values that a column can take. */
export function choicesOf(field: Field, instance: Instance): { first: number; size: number } {
  if (field.target) return instance.targetOf(field);
  const [min, max] = spanOf(instance.numbers(field));
  return min <= max ? { first: min, size: max - min + 1 } : { first: 1, size: 1 };
}

/** No two rows refer to the same combination of members, as two pieces do not stand on one square. */
export function combinationRules(
  evidence: Evidence,
  graphs: readonly GraphFacts[],
  ownerships: readonly Ownership[],
): Combination[] {
  const { free, samples } = evidence;
  const columns = free.filter(
    (field) =>
      field.kind === 'number' && field.axes.length === 1 && !graphs.some(({ fields }) => fields.includes(field)),
  );
  const references = [
    ...groupBy(
      columns.filter(({ target }) => target),
      axesKey,
    ).values(),
  ].flatMap((all) => upTo(Math.floor(all.length / 2)).map((at) => all.slice(2 * at, 2 * at + 2)));
  // A table of two columns may pair a member with a small number, such as a course with a period.
  const tables = [...groupBy(columns, ({ item }) => item).values()].filter(
    (all) => all.length === 2 && all[0].target && isQuantity(all[1]) && all[1].shape.base === 'int',
  );
  const rules = [...references, ...tables]
    .filter(
      (fields) =>
        totalOf(
          samples.map(
            (sample) =>
              sample.cells(fields[0]).length ** 2 /
              2 /
              fields.reduce((room, field) => room * choicesOf(field, sample).size, 1),
          ),
        ) >= (fields[1].target ? 1 : LEAST_COLLISIONS),
    )
    .map((fields): Combination => {
      const isKey = (field: Field) => (one: Ownership) =>
        one.owned === soleEntity(field.axes[0]) && one.owner === soleEntity(field.target);
      const locked = fields.findIndex((field) => ownerships.some(isKey(field)));
      const keys = (instance: Instance) => {
        const [left, right] = fields.map((field) => instance.numbers(field));
        return left.map((value, row) => `${value} ${right[row]}`);
      };
      return {
        text: `no two rows agree in ${fields[0].name} and ${fields[1].name}`,
        fields,
        ownership: locked < 0 ? undefined : ownerships.find(isKey(fields[locked])),
        holds: (instance) => new Set(keys(instance)).size === instance.cells(fields[0]).length,
        mend(instance, random) {
          const all = keys(instance);
          const [taken, seen] = [new Set(all), new Set<string>()];
          const columns = fields.map((field) => [...instance.numbers(field)]);
          const targets = fields.map((field) => choicesOf(field, instance));
          for (const [row, key] of all.entries()) {
            for (let draw = 0; seen.has(key) && draw < DRAWS; draw++) {
              const values = targets.map(({ first, size }, at) =>
                (locked < 0 ? at === 0 && draw < 5 : at === locked)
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
        statement: (notation) =>
          notation.forAll(fields[0], (i) => {
            const [k] = notation.spare;
            return `forAll ${k} : ${notation.domain(fields[0], 0)}, ${i} < ${k} . ${fields.map((field) => `${notation.cell(field, [i])} != ${notation.cell(field, [k])}`).join(' \\/ ')}`;
          }),
      };
    });
  return always(evidence, rules);
}
