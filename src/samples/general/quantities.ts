// The quantities that the general search relates: scalars, cells and their neighbours, and sums, extremes and counts
// along an axis.

import { groupBy, remembered, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, type Space, upTo } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import { amountGuards } from '../rules/guards.js';
import { leavesTarget, withinTargetIf } from '../rules/membership.js';
import { blankOf } from '../rules/profile.js';
import { cellCount, type Evidence } from '../rules/rule.js';
import { type Counter, cell, firstOf, fold, foldWhere, lastOf, operation, shifted, type Term } from '../terms/term.js';

/**
 * The search uses at most this many scalars. The number of candidates grows with the cube of the number of quantities,
 * which is the reason for this limit and the other `MOST_` limits below.
 */
const MOST_SCALARS = 14;
/** The search uses at most this many arrays with the same axes, in the order of their declaration. */
const MOST_ARRAYS = 12;
/** The search looks at no more than this many scopes that have axes. */
const MOST_SCOPES = 12;
/** Sums of products, such as `sum(weight * count)`, are formed from at most this many arrays with the same axes. */
const MOST_FACTORS = 4;
/**
 * A table is sparse if at least this share of its cells are empty. Only then is the number of entries in a line a
 * quantity.
 */
const SPARSE_EMPTY_SHARE = 0.25;
/** A scope has at most this many quantities of one kind. */
const MOST_OF_A_KIND = 14;

export type Kind =
  | ('constant' | 'size' | 'scalar')
  | ('cell' | 'next' | 'lookup' | 'cardinality')
  | ('sum' | 'max' | 'min' | 'count' | 'products');

/**
 * A number that can be computed for each row of a scope, such as `duration[i]` or `sum(weight)`. A row is one
 * combination of the scope's indices.
 */
export interface Quantity {
  readonly kind: Kind;
  readonly text: string;
  /** The fields that give it its unit and that a repair may move: one, or the two factors of a sum of products. */
  readonly fields: readonly Field[];
  /** The quantity has one value in an instance, whatever the counters are. */
  readonly isScalar: boolean;
  /** The quantity counts the cells that are not 0, as the sum of a line of zeros and ones does. */
  readonly isCount?: boolean;
  /** The positions of the scope's counters that it depends on. */
  readonly counters: readonly number[];
  /** The axes of its field that an aggregate runs along. */
  readonly along?: readonly number[];
  /** The quantity is the least or the largest value among the members of a set, such as the children of a node. */
  readonly extreme?: 'min' | 'max';
  /**
   * In a table that is declared with one extra column or row, `end` is the extra cell of a line and `rest` is the sum
   * of the others.
   */
  readonly part?: 'end' | 'rest';
  term(at: readonly Counter[]): Term;
  /** The conditions under which it has a value. */
  guards(at: readonly Counter[]): Term[];
}

/** The quantities that a rule with one counter for each of these axes can relate. */
export interface Scope {
  readonly axes: readonly Space[];
  readonly quantities: readonly Quantity[];
}

/** Lists the scopes to search. The one without axes comes last, since rules on rows often imply those on totals. */
export function scopesOf(evidence: Evidence): Scope[] {
  const { free, samples } = evidence;
  const isFilled = (field: Field): boolean => samples.some((sample) => sample.cells(field).length > 0);
  const isFlag = (field: Field): boolean => field.kind === 'number' && field.shape.base === 'bool';
  const arrays = [
    ...groupBy(
      free.filter((field) => field.axes.length > 0 && isFilled(field) && (isQuantity(field) || isFlag(field))),
      axesKey,
    ).values(),
  ].flatMap((fields) => fields.slice(0, MOST_ARRAYS));
  const sets = free.filter((field) => field.kind === 'set' && isFilled(field));
  const grammar = new Grammar(evidence, arrays, sets);
  const lines = arrays.flatMap((field) => field.axes.map((_, axis) => withoutAxis(field, axis)));
  const distinct = groupBy(
    [...arrays, ...sets, ...lines].filter(({ axes }) => axes.length > 0),
    axesKey,
  );
  const scopes = [...distinct].slice(0, MOST_SCOPES).map(([key, [{ axes }]]) => ({ key, axes }));
  return [...scopes, { key: '', axes: [] }].map(({ key, axes }) => ({
    axes,
    quantities: [...groupBy(grammar.quantitiesOver(axes, key), ({ kind }) => kind).values()].flatMap((all) =>
      all.slice(0, MOST_OF_A_KIND),
    ),
  }));
}

/** The field without one of its axes, which is the shape that its sums along that axis have. */
function withoutAxis(field: Field, axis: number): Field {
  return { ...field, axes: field.axes.toSpliced(axis, 1) };
}

const none = (): Term[] => [];

export function constantQuantity(value: number): Quantity {
  return {
    kind: 'constant',
    text: String(value),
    fields: [],
    isScalar: true,
    counters: [],
    term: () => value,
    guards: none,
  };
}

/**
 * The total size of the sets in an array. If the data writes them as a matrix of zeros and ones, this is the matrix's
 * sum.
 */
function membersIn(field: Field): Quantity {
  return {
    kind: 'sum',
    text: field.indicator ? `the sum of ${field.name}` : `the number of members in ${field.name}`,
    fields: [field],
    isScalar: true,
    counters: [],
    along: upTo(field.axes.length),
    term: () => fold('sum', field.axes, (...at) => ({ kind: 'cardinality', cell: cell(field, ...at) })),
    guards: none,
  };
}

class Grammar {
  private readonly scalars: readonly Quantity[];
  /** The share of a field's cells that are empty, which means that they hold 0 or a negative marker. */
  private readonly shareOfEmpty = remembered((field: Field) => {
    const { markers } = this.evidence.profile(field);
    const isEmpty = (value: number): boolean => value === 0 || (value < 0 && markers.has(value));
    const counts = this.evidence.samples.map((sample) => sample.numbers(field).filter(isEmpty).length);
    return totalOf(counts) / cellCount(this.evidence, field);
  });

  constructor(
    private readonly evidence: Evidence,
    private readonly arrays: readonly Field[],
    private readonly sets: readonly Field[],
  ) {
    const { entities, scalars, sizes, samples } = evidence;
    const counts = entities.filter(({ fixed, formula }) => !fixed && formula === undefined).map(({ size }) => size);
    // A scalar that equals an undeclared length is left out, because the length is a quantity already. Other derived
    // scalars stay, since the model may compare data with them.
    const lengthAliases = [...sizes.formulas]
      .filter(([, formula]) => counts.some(({ name, hidden }) => hidden && name === formula))
      .map(([name]) => name);
    const amounts = [...scalars.values()].filter(
      (field) => isQuantity(field) && !counts.includes(field) && !lengthAliases.includes(field.name),
    );
    this.scalars = [...counts, ...amounts]
      .filter((field) => samples.every((sample) => Number.isFinite(sample.scalar(field))))
      .slice(0, MOST_SCALARS)
      .map((field) => ({
        kind: counts.includes(field) ? 'size' : 'scalar',
        text: labelOf(evidence, field),
        fields: [field],
        isScalar: true,
        counters: [],
        term: () => cell(field),
        guards: none,
      }));
  }

  /** `scopeKey` is the `axesKey` of a field with these axes. */
  quantitiesOver(axes: readonly Space[], scopeKey: string): Quantity[] {
    const { arrays, sets } = this;
    const isOver = (field: Field): boolean => axesKey(field) === scopeKey;
    const amounts = arrays.filter(isQuantity);
    const own = amounts.filter(isOver);
    return [
      ...this.scalars,
      ...own.map((field) => this.cellOf(axes, 'cell', field, field.name, (at) => at)),
      ...amounts.flatMap((field) => (axes.length > 1 && field.axes.length === 1 ? this.broadcast(field, axes) : [])),
      ...own.flatMap((field) => this.neighbours(field, axes)),
      ...amounts.flatMap((field) => this.lookups(field, axes, scopeKey)),
      ...amounts.flatMap((field) => sets.filter(isOver).flatMap((set) => this.memberExtremes(field, set))),
      ...amounts.flatMap((field) => this.endsAndRests(field, axes, scopeKey)),
      ...sets.filter(isOver).map(
        (field): Quantity => ({
          kind: 'cardinality',
          text: `the size of ${field.name}`,
          fields: [field],
          isScalar: axes.length === 0,
          counters: upTo(axes.length),
          term: (at) => ({ kind: 'cardinality', cell: cell(field, ...at) }),
          guards: none,
        }),
      ),
      ...arrays.flatMap((field) => this.folds(field, axes, scopeKey)),
      ...sets.filter((field) => axes.length === 0 && field.axes.length > 0).map(membersIn),
    ];
  }

  private cellOf(
    axes: readonly Space[],
    kind: Kind,
    field: Field,
    text: string,
    indices: (at: readonly Counter[]) => readonly Term[],
  ): Quantity {
    return {
      kind,
      text,
      fields: [field],
      isScalar: false,
      counters: upTo(axes.length),
      term: (at) => cell(field, ...indices(at)),
      guards: (at) => amountGuards(field, indices(at), this.evidence),
    };
  }

  /** Repeats a list along the rows or columns of a matrix, so that `use[i, r]` can be compared with `capacity[r]`. */
  private broadcast(field: Field, axes: readonly Space[]): Quantity[] {
    const places = axes.flatMap(({ key }, axis) => (key === field.axes[0].key ? [axis] : []));
    return places.map((axis) => {
      const text = places.length > 1 ? `${field.name} of the ${axis === places[0] ? 'row' : 'column'}` : field.name;
      return { ...this.cellOf(axes, 'cell', field, text, (at) => [at[axis]]), counters: [axis] };
    });
  }

  private neighbours(field: Field, axes: readonly Space[]): Quantity[] {
    if (axes.length > 2 || field.axes.some(({ first }, axis) => first !== axes[axis].first)) return [];
    return axes.map((space, axis) => {
      const text = `the next ${field.name}${axes.length === 1 ? '' : ` in the ${axis === 1 ? 'row' : 'column'}`}`;
      const next = this.cellOf(axes, 'next', field, text, (at) =>
        (at as readonly Term[]).with(axis, shifted(at[axis], 1)),
      );
      return { ...next, guards: (at) => [operation('<', at[axis], lastOf(space)), ...next.guards(at)] };
    });
  }

  /** The value of a list at the member that each row refers to, as in `capacity[machine[i]]`. */
  private lookups(field: Field, axes: readonly Space[], scopeKey: string): Quantity[] {
    const { free, samples } = this.evidence;
    const isKey = (key: Field): boolean =>
      key.kind === 'number' && axes.length > 0 && axesKey(key) === scopeKey && key.target?.key === axesKey(field);
    return free.filter(isKey).flatMap((key) => {
      const lookup = this.cellOf(axes, 'lookup', field, `${field.name} at ${key.name}`, (at) => [cell(key, ...at)]);
      if (blankOf(key, this.evidence) === undefined) return lookup;
      // The parents of a tree have a blank at its root.
      const guards = (at: readonly Counter[]) => [
        ...withinTargetIf(cell(key, ...at), cell(key, ...at), samples),
        ...lookup.guards(at),
      ];
      return axesKey(field) === scopeKey && leavesTarget(key, samples) ? { ...lookup, guards } : [];
    });
  }

  /**
   * The least and the largest value of a list among each node's successors, where the sets are the edges of a graph.
   */
  private memberExtremes(field: Field, set: Field): Quantity[] {
    const isGraph = set.target?.key === axesKey(field) && axesKey(set) === axesKey(field);
    if (!isGraph || leavesTarget(set, this.evidence.samples)) return [];
    // A marker or a blank would have to be left out, and might leave no member to compare with.
    if (amountGuards(field, [0], this.evidence).length > 0) return [];
    return (['min', 'max'] as const).map((extreme) => ({
      kind: 'lookup',
      text: `the ${extreme === 'min' ? 'least' : 'largest'} ${field.name} in ${set.name}`,
      fields: [field],
      isScalar: false,
      counters: [0],
      extreme,
      term: (at) => fold(extreme, [cell(set, ...at)], (member) => cell(field, member)),
      guards: (at) => [operation('>', { kind: 'cardinality', cell: cell(set, ...at) }, 0)],
    }));
  }

  /**
   * Gives two quantities for a table that has one column or row more than it has members, as with the index set
   * `1..n + 1`. They are the extra cell of each line, and the sum of the line's other cells.
   */
  private endsAndRests(field: Field, axes: readonly Space[], scopeKey: string): Quantity[] {
    if (field.axes.length !== 2) return [];
    return field.axes.flatMap((space, axis): Quantity[] => {
      const apart = space.blocks.findIndex(({ entities, copies }) => entities.length === 0 && copies === 1);
      const hasOneApart = space.blocks.length === 2 && apart >= 0 && space.trimmed === 0;
      if (!hasOneApart || axesKey(withoutAxis(field, axis)) !== scopeKey) return [];
      const [end, place] = apart === 0 ? [firstOf(space), 'first'] : [lastOf(space), 'last'];
      const line = axis === 1 ? 'column' : 'row';
      const indices = (outer: readonly Term[], index: Term) => outer.toSpliced(axis, 0, index);
      const own = this.cellOf(axes, 'cell', field, `the ${place} ${line} of ${field.name}`, (at) => indices(at, end));
      const rest: Quantity = {
        ...own,
        kind: 'sum',
        text: `the sum of its other ${line}s`,
        part: 'rest',
        along: [axis],
        term: (outer) =>
          foldWhere('sum', [space], (index) => ({
            body: cell(field, ...indices(outer, index)),
            where: [operation('!=', index, end), ...amountGuards(field, indices(outer, index), this.evidence)],
          })),
        guards: none,
      };
      // The extra cell has no guard against markers, because a total is so much larger than the other cells that it may
      // be mistaken for one.
      return [{ ...own, part: 'end', guards: none }, rest];
    });
  }

  /**
   * The sums, extremes and counts of a field. In the scope without axes they run over the whole field. In any other
   * scope they run along the one axis of the field that the scope lacks.
   */
  private folds(field: Field, axes: readonly Space[], scopeKey: string): Quantity[] {
    const { samples } = this.evidence;
    const all = field.axes.map((_, axis) => axis);
    const directions =
      axes.length === 0
        ? [all]
        : all.filter((axis) => axesKey(withoutAxis(field, axis)) === scopeKey).map((axis) => [axis]);
    const factors = this.arrays
      .filter((other) => axesKey(other) === axesKey(field) && this.evidence.profile(other).max > 1)
      .slice(0, MOST_FACTORS);
    const partners = factors.includes(field) ? factors.slice(factors.indexOf(field) + (axes.length === 0 ? 0 : 1)) : [];
    const isFlag = this.evidence.profile(field).min >= 0 && this.evidence.profile(field).max <= 1;
    const hasZeros = this.evidence.profile(field).min <= 0 || this.evidence.profile(field).markers.has(0);
    const isSparse = axes.length > 0 && this.shareOfEmpty(field) >= SPARSE_EMPTY_SHARE;
    // The aggregates of a constant field say nothing new. For example, the sum of an array of ones is just its length.
    if (!varies(samples.flatMap((sample) => spanOf(sample.numbers(field))))) return [];
    return directions.flatMap((along) => {
      const line = along[0] === field.axes.length - 1 ? 'row' : 'column';
      const part = (name: string) => (axes.length === 0 ? name : `each ${line} of ${name}`);
      const folded = (
        kind: Kind,
        text: string,
        fields: readonly Field[],
        body: (...cells: Term[]) => Term,
      ): Quantity => ({
        kind,
        text,
        fields,
        isScalar: axes.length === 0,
        counters: upTo(axes.length),
        along,
        isCount: kind === 'count' || (kind === 'sum' && isFlag && isSparse),
        guards: none,
        term: (outer) => {
          const indices = (inner: Counter[]) => (axes.length === 0 ? inner : outer.toSpliced(along[0], 0, ...inner));
          return foldWhere(
            kind === 'max' || kind === 'min' ? kind : 'sum',
            along.map((axis) => field.axes[axis]),
            (...at) => ({
              body: body(...fields.map((one) => cell(one, ...indices(at)))),
              where: fields.flatMap((one) => amountGuards(one, indices(at), this.evidence)),
            }),
          );
        },
      });
      const plain = (kind: Kind, words: string) => folded(kind, `${words} ${part(field.name)}`, [field], (own) => own);
      const counted = () =>
        folded('count', `the number of entries in ${part(field.name)}`, [field], (own) => operation('!=', own, 0));
      return [
        plain('sum', 'the sum of'),
        ...(isFlag && field.shape.base !== 'float' ? [] : [plain('max', 'the largest of')]),
        ...(isFlag || hasZeros ? [] : [plain('min', 'the least of')]),
        ...(isSparse && !isFlag ? [counted()] : []),
        ...partners.map((other) =>
          folded('products', `the sum of ${part(`${field.name} * ${other.name}`)}`, [field, other], (a, b) =>
            operation('*', a, b),
          ),
        ),
      ];
    });
  }
}
