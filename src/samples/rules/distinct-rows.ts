// Finds tables in which no two rows are the same, as no two kinds of product have the same features.
//
// If each column were shuffled by itself, the expected number of equal pairs among n rows would be
//
//   c = choose(n, 2) * (the product over the columns of the chance that two rows agree in that column)
//
// and there would be none with probability about exp(-c). The threshold on c is our own heuristic.

import { ascending, groupBy, productOf, totalOf } from '../../instance/numbers.js';
import {
  axesKey,
  type Field,
  isSquare,
  type Space,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger } from '../../support/random.js';
import { cell, fold, forAll, holds, operation, type Term } from '../terms/term.js';
import { graphRules } from './graphs.js';
import { multiplicityRules } from './multiplicities.js';
import { ownershipRules } from './ownership.js';
import { always, declared, type Evidence, type Rule, unkeyed } from './rule.js';
import { evidenceText } from './significance.js';

/** A repair makes at most this many random changes to a repeated row before it gives up on that row. */
const DRAWS = 200;
/**
 * Rows count as meant to differ only if shuffled ones would give this many equal pairs, so the chance is at most about
 * 5%.
 */
const LEAST_COLLISIONS = 3;
/**
 * A new table has at most this share of all possible rows, unless a sample has more. The repair needs unused rows to
 * move to.
 */
const MOST_SHARE_OF_POSSIBLE_ROWS = 0.75;
/** This is added before rounding down, so that floating-point error does not lose a row. */
const ROUNDING_TOLERANCE = 1e-9;

/** A table is a list of sets, a matrix, or three or more columns that the data writes as one array. */
export function distinctRowRules(evidence: Evidence): Rule[] {
  const inGraphs = declared(evidence.found(graphRules), 'graph').flatMap(({ fields }) => fields);
  // The runs of a ragged list and disjoint sets always differ, so they need no such rule.
  const disjoint = [...evidence.found(ownershipRules), ...evidence.found(multiplicityRules)]
    .filter(({ ownership, mentions }) => ownership || mentions?.most === 1)
    .map(({ fields }) => fields[0]);
  const fields = unkeyed(evidence).filter(
    (field) => !inGraphs.includes(field) && !disjoint.includes(field) && !field.shape.blank,
  );
  const whole = fields.filter((field) =>
    field.kind === 'set'
      ? field.target && field.axes.length === 1
      : field.kind === 'number' && field.axes.length === 2 && !isSquare(field),
  );
  const columns = fields.filter(({ kind, axes }) => kind === 'number' && axes.length === 1);
  const split = [...groupBy(columns, (field) => `${field.item} over ${axesKey(field)}`).values()];
  const isWhole = (table: readonly Field[]) =>
    table.length > 2 && evidence.free.filter(({ item }) => item === table[0].item).length === table.length;
  return [...whole.map((field) => [field]), ...split.filter(isWhole)].flatMap((table) => {
    const collisions = totalOf(evidence.samples.map((sample) => expectedCollisions(table, sample)));
    return collisions >= LEAST_COLLISIONS ? always(evidence, [distinctRows(table, collisions, evidence)]) : [];
  });
}

function rowsOf(table: readonly Field[], instance: Tables): number[][] {
  const [field] = table;
  if (field.kind === 'set') return instance.sets(field).map((set) => [...set]);
  const [count, width = 1] = instance.sizes(field);
  return upTo(count).map((row) => table.flatMap((own) => instance.numbers(own).slice(row * width, (row + 1) * width)));
}

/** How many pairs of rows would be equal if each column were shuffled by itself. */
function expectedCollisions(table: readonly Field[], sample: Tables): number {
  const rows = rowsOf(table, sample);
  const pairs = (count: number) => (count * (count - 1)) / 2;
  const countsIn = (values: readonly number[]) =>
    [...groupBy(values, (value) => value).values()].map(({ length }) => length);
  const columns =
    table[0].kind === 'set'
      ? countsIn(rows.flat()).map((count) => [count, rows.length - count])
      : (rows[0] ?? []).map((_, column) => countsIn(rows.map((row) => row[column])));
  return pairs(rows.length) * productOf(columns.map((counts) => totalOf(counts.map(pairs)) / pairs(rows.length)));
}

function distinctRows(table: readonly Field[], collisions: number, { samples }: Evidence): Rule {
  const [field] = table;
  const [axis, across] = field.axes;
  const isSets = field.kind === 'set';
  const choices = table.map(
    (own) => new Set(samples.flatMap((sample) => (isSets ? [0, 1] : sample.numbers(own)))).size,
  );
  const inner = isSets ? field.target : across;
  const capacity = (instance: Tables) => productOf(choices) ** (inner ? instance.size(inner) : 1);
  const differ = (i: Term, k: Term): Term =>
    isSets
      ? fold('exists', [inner as Space], (member) =>
          operation('not', operation('iff', holds(cell(field, i), member), holds(cell(field, k), member))),
        )
      : fold('exists', field.axes.slice(1), (...at) =>
          operation('or', ...table.map((own) => operation('!=', cell(own, i, ...at), cell(own, k, ...at)))),
        );
  /** A set gains or loses a member, and any other row takes one cell from another row. */
  const changed = (row: readonly number[], rows: readonly number[][], instance: Tables, random: Random): number[] => {
    if (isSets) {
      const { first, size } = instance.targetOf(field);
      const member = randomInteger(random, first, first + size - 1);
      return row.includes(member)
        ? row.filter((own) => own !== member || row.length === 1)
        : ascending([...row, member]);
    }
    const column = randomInteger(random, 0, row.length - 1);
    return row.with(column, pick(random, rows)[column]);
  };
  return {
    text: `no two rows of ${table.length > 1 ? field.item : field.name} are the same`,
    fields: table,
    holds: (instance) => new Set(rowsOf(table, instance).map(String)).size === instance.size(axis),
    mend(instance, random) {
      const rows = rowsOf(table, instance);
      const [taken, seen] = [new Set(rows.map(String)), new Set<string>()];
      for (const at of rows.keys()) {
        if (seen.size < seen.add(String(rows[at])).size) continue;
        for (let draw = 0; draw < DRAWS && taken.has(String(rows[at])); draw++)
          rows[at] = changed(rows[at], rows, instance, random);
        taken.add(String(rows[at]));
      }
      for (const [column, own] of table.entries())
        instance.set(own, isSets ? rows : across ? rows.flat() : rows.map((row) => row[column]));
    },
    fitSizes({ instance, isMovable, resize }) {
      const fullness = Math.max(
        MOST_SHARE_OF_POSSIBLE_ROWS,
        ...samples.map((sample) => sample.size(axis) / capacity(sample)),
      );
      const [rows, columns] = [soleEntity(axis), soleEntity(inner)];
      const room = () => Math.floor(fullness * capacity(instance) + ROUNDING_TOLERANCE);
      if (isMovable(rows)) resize(rows, Math.min(instance.size(axis), room()));
      else if (isMovable(columns))
        for (
          let size = instance.scalar(columns.size);
          room() < instance.size(axis) && size < instance.size(axis);
          size++
        )
          resize(columns, size + 1);
    },
    term: forAll([axis, axis], differ, (i, k) => operation('<', i, k)),
    evidence: evidenceText(totalOf(samples.map((sample) => sample.size(axis))), 'row', -collisions),
  };
}
