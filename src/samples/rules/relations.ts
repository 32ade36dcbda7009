// One relation written in two ways: successors and predecessors, an edge list and a matrix, members and their count.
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
import type { Derivation } from './derivations.js';
import type { Notation } from './rule.js';

/** Pairs of positions, the first in `from` and the second in `to`. */
interface Relation {
  readonly name: string;
  readonly sources: readonly Field[];
  readonly from: Space;
  readonly to: Space;
  pairs(instance: Tables): [number, number][];
  /** The Essence condition that two indices are a pair of the relation. */
  holds(notation: Notation, from: string, to: string): string;
}

export function relationDerivations(field: Field, others: readonly Field[], structure: Structure): Derivation[] {
  const references = others.filter(({ target }) => target);
  const relations = relationsIn(references).flatMap((relation) => [relation, inverse(relation)]);
  return [
    ...relations.flatMap((relation) => fromRelation(field, relation)),
    ...references.flatMap((source) => [...lookups(field, source, others), ...ranks(field, source, structure)]),
  ];
}

function relationsIn(references: readonly Field[]): Relation[] {
  const lists = references.filter(({ axes }) => axes.length === 1);
  const single = lists.map(
    (field): Relation => ({
      name: field.name,
      sources: [field],
      from: field.axes[0],
      to: field.target as Space,
      pairs: (instance) =>
        positions(field, instance).flatMap((targets, row) => targets.map((target): [number, number] => [row, target])),
      holds: (notation, from, to) => notation.holds(field, [from], to),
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
      holds: (notation, from, to) => {
        const [, e] = notation.spare;
        return `(exists ${e} : ${notation.domain(a, 0)} . ${notation.holds(a, [e], from)} /\\ ${notation.holds(b, [e], to)})`;
      },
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
    holds: (notation, from, to) => relation.holds(notation, to, from),
  };
}

function union(a: Relation, b: Relation, name: string): Relation {
  return {
    ...a,
    name,
    sources: [...new Set([...a.sources, ...b.sources])],
    pairs: (instance) => [...a.pairs(instance), ...b.pairs(instance)],
    holds: (notation, from, to) => `(${a.holds(notation, from, to)} \\/ ${b.holds(notation, from, to)})`,
  };
}

/** What each cell refers to, counted from 0. */
export function positions(field: Field, instance: Tables): number[][] {
  const { first, size } = instance.targetOf(field);
  return instance.lists(field).map((list) => list.map((value) => value - first).filter((at) => at >= 0 && at < size));
}

function fromRelation(field: Field, relation: Relation): Derivation[] {
  const { from, to, sources, name } = relation;
  if (field.axes[0]?.key !== from.key) return [];
  const rows = (instance: Tables): number[][] => {
    const all = upTo(instance.size(from)).map((): number[] => []);
    for (const [row, target] of relation.pairs(instance)) all[row].push(target);
    return all;
  };
  const follows = (compute: Derivation['compute'], statement?: Derivation['statement']): Derivation[] => [
    { field, sources, text: `${field.name} follows from ${name}`, compute, statement },
  ];
  if (field.axes.length === 1 && field.target?.key === to.key) {
    const cell = (targets: readonly number[], first: number): Cell =>
      field.kind === 'set' ? ascending(new Set(targets)).map((target) => first + target) : first + (targets[0] ?? -1);
    return follows(
      (instance) => rows(instance).map((targets) => cell(targets, instance.targetOf(field).first)),
      (notation) => {
        const [k] = notation.spare;
        return notation.forAll(
          field,
          (i) =>
            `forAll ${k} : ${notation.domain(field, 'target')} . ${notation.holds(field, [i], k)} <-> ${relation.holds(notation, i, k)}`,
        );
      },
    );
  }
  if (field.kind !== 'number' || field.target) return [];
  if (field.axes.length === 1) {
    const [{ axes }] = sources;
    const counts = (notation: Notation) => {
      const [k] = notation.spare;
      const domain = notation.domain(sources[0], axes[0].key === to.key ? 0 : 'target');
      return notation.forAll(
        field,
        (i) => `${notation.cell(field, [i])} = sum([toInt(${relation.holds(notation, i, k)}) | ${k} : ${domain}])`,
      );
    };
    return follows((instance) => rows(instance).map(({ length }) => length), sources.length === 1 ? counts : undefined);
  }
  if (field.axes.length !== 2 || field.axes[1].key !== to.key) return [];
  const matrix = (value: (pair: number, pairs: number) => number) => (instance: Tables) => {
    const width = instance.size(to);
    const cells = new Array<number>(instance.size(from) * width).fill(0);
    const pairs = relation.pairs(instance);
    for (const [at, [row, column]] of pairs.entries()) cells[row * width + column] = value(at, pairs.length);
    return cells;
  };
  const statement = (notation: Notation) =>
    notation.forAll(field, (i, j) => `${notation.cell(field, [i, j])} = toInt(${relation.holds(notation, i, j)})`);
  // An incidence matrix may give the two ends of an arc opposite signs.
  const signed =
    sources.length === 2 ? [1, -1].flatMap((sign) => follows(matrix((at, all) => (at < all / 2 ? sign : -sign)))) : [];
  return [
    ...follows(
      matrix(() => 1),
      statement,
    ),
    ...signed,
  ];
}

/** `x[i] = y[key[i]]`, `x[i, j] = y[key[i], key[j]]` and `x[e] = y[from[e], to[e]]`. */
function lookups(field: Field, key: Field, others: readonly Field[]): Derivation[] {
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
    const statement = (notation: Notation) =>
      notation.forAll(field, (...at) => {
        const keys = second
          ? [key, second].map((each) => notation.cell(each, at))
          : at.map((i) => notation.cell(key, [i]));
        return `${notation.cell(field, at)} = ${notation.cell(table, keys)}`;
      });
    return [
      {
        field,
        sources: [key, table, ...(second ? [second] : [])],
        text: `${field.name} is ${table.name} at ${key.name}`,
        compute,
        statement,
      },
    ];
  });
}

/** The place of each member in each row of a table of preferences. */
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
  return [{ field, sources: [source], text: `${field.name} gives the ranks in ${source.name}`, compute }];
}
