// Proposes fields that write the same relation as others in another way: predecessors from successors, a matrix from an
// edge list, or a count from the members. Look-ups and ranks are proposed here too.

import { ascending } from '../../instance/numbers.js';
import {
  axesKey,
  type Cell,
  type Field,
  linesOf,
  type Space,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import { countedFrom, definition, extremeOr, unlessBlank } from '../terms/definitions.js';
import { type Access, allOf, cell, fold, forAll, holds, indexIn, operation, type Term } from '../terms/term.js';
import type { Derivation } from './derivations.js';

/** A binary relation, as pairs of positions. The first of a pair is in the space `from`, and the second is in `to`. */
interface Relation {
  readonly name: string;
  readonly sources: readonly Field[];
  readonly from: Space;
  readonly to: Space;
  pairs(instance: Tables): [number, number][];
  /** The condition that two indices are a pair of the relation. */
  holds(from: Term, to: Term): Term;
  /** How many pairs have an index in their first place (side 0) or in their second (side 1). */
  degree(side: number, index: Term): Term;
  /** The two relations that it is the union of. */
  readonly halves?: readonly [Relation, Relation];
}

export function relationDerivations(field: Field, others: readonly Field[], structure: Structure): Derivation[] {
  const references = others.filter(({ target }) => target);
  const relations = relationsIn(references, structure).flatMap((relation) => [relation, inverse(relation)]);
  return [
    ...relations.flatMap((relation) => fromRelation(field, relation, structure)),
    ...references.flatMap((source) => [
      ...lookups(field, source, others, structure),
      ...ranks(field, source, structure),
    ]),
  ];
}

function relationsIn(references: readonly Field[], { samples }: Structure): Relation[] {
  const lists = references.filter(({ axes }) => axes.length === 1);
  const single = lists.map(
    (field): Relation => ({
      name: field.name,
      sources: [field],
      from: field.axes[0],
      to: field.target as Space,
      pairs: (instance) =>
        positions(field, instance).flatMap((targets, row) => targets.map((target): [number, number] => [row, target])),
      holds: (from, to) => holds(cell(field, from), to),
      degree(side, index) {
        // A list may name a member twice.
        const times = (from: Term, to: Term): Term =>
          field.kind === 'list'
            ? fold('sum', [cell(field, from)], (k) => operation('=', k, indexIn(field.target as Space, to)))
            : holds(cell(field, from), to);
        return side === 0
          ? fold('sum', [field.target as Space], (k) => times(index, k))
          : fold('sum', field.axes, (k) => times(k, index));
      },
    }),
  );
  const paired = lists.flatMap((b, at): Relation[] => {
    const a = lists[at - 1];
    if (a?.kind !== 'number' || b.kind !== 'number' || axesKey(a) !== axesKey(b)) return [];
    const [name, sources] = [`${a.name} and ${b.name}`, [a, b]];
    const edges: Relation = {
      name,
      sources,
      from: a.target as Space,
      to: b.target as Space,
      pairs(instance) {
        const [tails, heads] = sources.map((end) => positions(end, instance));
        return tails.flatMap(([tail], row): [number, number][] =>
          tail === undefined || heads[row].length === 0 ? [] : [[tail, heads[row][0]]],
        );
      },
      holds: (from, to) => fold('exists', a.axes, (e) => allOf(holds(cell(a, e), from), holds(cell(b, e), to))),
      degree: (side, index) =>
        fold('sum', a.axes, (e) =>
          allOf(holds(cell(sources[side], e), index), unlessBlank(cell(sources[1 - side], e), samples)),
        ),
    };
    if (a.target?.key !== b.target?.key) return [edges];
    return [edges, union(edges, inverse(edges), name), union(single[at - 1], single[at], name)];
  });
  return [...single, ...paired];
}

function inverse(relation: Relation): Relation {
  return {
    ...relation,
    from: relation.to,
    to: relation.from,
    pairs: (instance) => relation.pairs(instance).map(([from, to]) => [to, from]),
    holds: (from, to) => relation.holds(to, from),
    degree: (side, index) => relation.degree(1 - side, index),
    halves: relation.halves && [inverse(relation.halves[0]), inverse(relation.halves[1])],
  };
}

function union(a: Relation, b: Relation, name: string): Relation {
  return {
    ...a,
    name,
    sources: [...new Set([...a.sources, ...b.sources])],
    pairs: (instance) => [...a.pairs(instance), ...b.pairs(instance)],
    holds: (from, to) => operation('or', a.holds(from, to), b.holds(from, to)),
    degree: (side, index) => operation('+', a.degree(side, index), b.degree(side, index)),
    halves: [a, b],
  };
}

/** What each cell refers to, counted from 0. */
export function positions(field: Field, instance: Tables): number[][] {
  const { first, size } = instance.targetOf(field);
  return instance.lists(field).map((list) => list.map((value) => value - first).filter((at) => at >= 0 && at < size));
}

function fromRelation(field: Field, relation: Relation, { samples }: Structure): Derivation[] {
  const { from, to, sources, name, halves } = relation;
  if (field.axes[0]?.key !== from.key) return [];
  const rows = (instance: Tables): number[][] => {
    const all = upTo(instance.size(from)).map((): number[] => []);
    for (const [row, target] of relation.pairs(instance)) all[row].push(target);
    return all;
  };
  const follows = (compute: Derivation['compute'], term: () => Term): Derivation[] => [
    { field, sources, text: `${field.name} follows from ${name}`, compute, term },
  ];
  if (field.axes.length === 1 && field.target?.key === to.key) {
    const cellOf = (targets: readonly number[], first: number): Cell =>
      field.kind === 'set' ? ascending(new Set(targets)).map((target) => first + target) : first + (targets[0] ?? -1);
    return follows(
      (instance) => rows(instance).map((targets) => cellOf(targets, instance.targetOf(field).first)),
      () => {
        const isWhole =
          field.kind === 'set' ||
          samples.every((sample) => rows(sample).every((targets) => new Set(targets).size <= 1));
        return forAll([field.axes[0], field.target as Space], (i, k) => {
          const own = cell(field, i);
          if (isWhole) return operation('iff', holds(own, k), relation.holds(i, k));
          // A single reference names the first of several partners.
          const isFirst = sources.length === 1 ? operation('<=', own, k) : undefined;
          return operation('implies', relation.holds(i, k), allOf(relation.holds(i, own), isFirst));
        });
      },
    );
  }
  if (field.kind !== 'number' || field.target) return [];
  if (field.axes.length === 1) {
    return follows(
      (instance) => rows(instance).map(({ length }) => length),
      () => definition(field, (i) => relation.degree(0, i)),
    );
  }
  if (field.axes.length !== 2 || field.axes[1].key !== to.key) return [];
  const matrix = (value: (pair: number, pairs: number) => number) => (instance: Tables) => {
    const width = instance.size(to);
    const cells = new Array<number>(instance.size(from) * width).fill(0);
    const pairs = relation.pairs(instance);
    for (const [at, [row, column]] of pairs.entries()) cells[row * width + column] = value(at, pairs.length);
    return cells;
  };
  // An incidence matrix may give the two ends of an arc opposite signs.
  const signed = (sign: number, [tails, heads]: readonly Relation[]) =>
    follows(
      matrix((at, all) => (at < all / 2 ? sign : -sign)),
      () =>
        definition(field, (i, j) =>
          operation('if', heads.holds(i, j), -sign, operation('if', tails.holds(i, j), sign, 0)),
        ),
    );
  return [
    ...follows(
      matrix(() => 1),
      () => definition(field, relation.holds),
    ),
    ...(halves ? [1, -1].flatMap((sign) => signed(sign, halves)) : []),
  ];
}

/** Proposes look-ups of the forms `x[i] = y[key[i]]`, `x[i, j] = y[key[i], key[j]]` and `x[e] = y[from[e], to[e]]`. */
function lookups(field: Field, key: Field, others: readonly Field[], { samples }: Structure): Derivation[] {
  if (
    field.kind !== 'number' ||
    key.kind !== 'number' ||
    key.axes.length !== 1 ||
    field.axes.some((axis) => axis.key !== axesKey(key))
  )
    return [];
  const next = others[others.indexOf(key) + 1];
  const isEdge = next?.kind === 'number' && axesKey(next) === axesKey(key) && next.target?.key === key.target?.key;
  return others.flatMap((table): Derivation[] => {
    if (table.kind !== 'number' || table.axes.some((axis) => axis.key !== key.target?.key)) return [];
    const second = table.axes.length === 2 && field.axes.length === 1 && isEdge ? next : undefined;
    if (field.axes.length === 0 || field.axes.length > 2 || (table.axes.length !== field.axes.length && !second))
      return [];
    const compute = (instance: Tables): number[] => {
      const [cells, { size }] = [instance.numbers(table), instance.targetOf(key)];
      const [keys, seconds] = [key, second ?? key].map((each) => positions(each, instance).map(([at]) => at));
      if (field.axes.length === 2) return keys.flatMap((row) => keys.map((column) => cells[row * size + column] ?? 0));
      return keys.map((row, at) => cells[second ? row * size + seconds[at] : row] ?? 0);
    };
    const term = () =>
      definition(field, (...at) => {
        const keys: Access[] = second ? [key, second].map((each) => cell(each, ...at)) : at.map((i) => cell(key, i));
        const guards = keys.flatMap((each) => unlessBlank(each, samples) ?? []);
        return guards.length > 0 ? operation('if', allOf(...guards), cell(table, ...keys), 0) : cell(table, ...keys);
      });
    return [
      {
        field,
        sources: [key, table, ...(second ? [second] : [])],
        text: `${field.name} is ${table.name} at ${key.name}`,
        compute,
        term,
      },
    ];
  });
}

/**
 * Proposes that a field gives each member's rank in a table of preferences. The row 3, 1, 2 gives the ranks 2, 3, 1.
 */
function ranks(field: Field, source: Field, { samples }: Structure): Derivation[] {
  const fits =
    source.kind === 'number' &&
    field.kind === 'number' &&
    source.axes.length === 2 &&
    field.axes.length === 2 &&
    field.axes[0].key === source.axes[0].key &&
    field.axes[1].key === source.target?.key;
  if (!fits) return [];
  const least = samples.flatMap((sample) => sample.numbers(field)).reduce((a, b) => Math.min(a, b), 0);
  const compute = (instance: Tables): number[] => {
    const [{ size }, targets] = [instance.targetOf(source), positions(source, instance)];
    return linesOf(instance.sizes(source), 1).flatMap((line) => {
      const row = new Array<number>(size).fill(least);
      for (const [rank, at] of [...line.entries()].reverse()) for (const target of targets[at]) row[target] = rank + 1;
      return row;
    });
  };
  const places = source.axes[1];
  const term = () =>
    definition(field, (i, j) =>
      extremeOr(
        least,
        'min',
        places,
        (k) => countedFrom(1, k, places),
        (k) => holds(cell(source, i, k), j),
      ),
    );
  return [{ field, sources: [source], text: `${field.name} gives the ranks in ${source.name}`, compute, term }];
}
