// Finds the fields that can be computed from others. They are computed again after every change.

import { formulaText } from '../../instance/formula.js';
import { suggestsTimeSpan } from '../../instance/names.js';
import { remembered, spanOf, totalOf, varies } from '../../instance/numbers.js';
import {
  axesKey,
  type Cell,
  type Field,
  isQuantity,
  isSquare,
  linesOf,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { labelOf, type Structure, scalarsIn } from '../../instance/structure/structure.js';
import { counted } from '../../support/words.js';
import { allGiven, countedFrom, definition } from '../terms/definitions.js';
import { allOf, type Counter, cell, fold, formulaTerm, operation, shifted, sizeOf, type Term } from '../terms/term.js';
import { FOLDS, groupDerivations, runningTotals } from './group-totals.js';
import { relationDerivations } from './relations.js';
import { cellCount, type Rule } from './rule.js';

/**
 * Sums and products of two fields are looked for among at most this many fields over the same axes, to bound the time.
 */
const MOST_OPERANDS = 10;
/** An array with fewer values than this in all the samples could match a formula by chance. */
const LEAST_ARRAY_VALUES = 5;
/** Some line passes through any two points, so a small scalar or a linear function needs this many different values. */
const LEAST_DISTINCT_VALUES = 3;
/**
 * Two different values of a scalar are enough if one is at least this, since larger numbers match by chance less often.
 */
const LEAST_VARYING_SCALAR = 5;
/** If there is only one sample, a scalar must be at least this for a matching formula to be believed. */
const LEAST_SINGLE_SCALAR = 10;
/** A shorter list than this could be 1, 2, 3 by chance. */
const LEAST_NUMBERED_ROWS = 4;
/** A linear function is guessed from this many cells of each sample, and is then checked on all of them. */
const CELLS_FOR_LINEAR_FIT = 100;
/** Real numbers that differ by less than this are equal. */
const TOLERANCE = 1e-9;

/** A way to compute a field from others. */
export interface Derivation extends Pick<Rule, 'text' | 'minor'> {
  readonly field: Field;
  readonly sources: readonly Field[];
  /** The field is computed group by group, and this reference says which member is in which group. */
  readonly within?: Field;
  /** The field is a running total of its one source. */
  readonly isRunningTotal?: boolean;
  compute(instance: Tables): Cell[];
  /** Makes the rule's term. Most proposals fail, so only those that every sample agrees with are asked for one. */
  term?(): Term | undefined;
}

/** Lists the ways in which a field might follow from `others`. The first one that every sample agrees with is kept. */
type Proposer = (field: Field, others: readonly Field[], structure: Structure) => Derivation[];

/**
 * Returns the rules in dependency order, so that each derived field comes after the fields that it is computed from.
 */
export function derivationRules(structure: Structure): Rule[] {
  const { fields, entities, sizes } = structure;
  const samples = structure.samples.toSorted((a, b) =>
    totalOf(fields.map((field) => a.cells(field).length - b.cells(field).length)),
  );
  const found = new Map<Field, Derivation>();
  for (const derivation of sizeDerivations(structure)) found.set(derivation.field, derivation);
  const counters = new Set([
    ...entities.map(({ size }) => size),
    ...scalarsIn(structure, ...sizes.formulas.values(), ...entities.map(({ formula }) => formula)),
  ]);
  const needs = (field: Field, other: Field): boolean =>
    field === other || (found.get(field)?.sources.some((source) => needs(source, other)) ?? false);
  const hasEvidence = remembered((field: Field) => hasEnoughValues(field, samples));
  const visible = fields.filter(({ hidden }) => !hidden);
  for (const propose of [numbering, relationDerivations, aggregates, cellwise, distances, groupDerivations]) {
    for (const field of visible.toReversed()) {
      if (
        found.has(field) ||
        counters.has(field) ||
        structure.roles.get(field)?.kind === 'limit' ||
        (propose !== numbering && !hasEvidence(field))
      )
        continue;
      const others = visible.filter((other) => other.kind !== 'other' && !needs(other, field));
      const derivation = propose(field, others, structure).find(({ compute }) =>
        samples.every((sample) => sameCells(compute(sample), sample.cells(field))),
      );
      if (derivation) found.set(field, derivation);
    }
  }
  const ordered = new Set<Derivation>();
  const add = (derivation: Derivation | undefined): void => {
    if (!derivation || ordered.has(derivation)) return;
    for (const source of derivation.sources) add(found.get(source));
    ordered.add(derivation);
  };
  for (const derivation of found.values()) add(derivation);
  return [...ordered].map((derivation) => ruleOf(derivation, structure));
}

/**
 * Returns the sizes that follow from other sizes. If an undeclared length simply equals another size, its derivation
 * has no term, because that is part of the data's shape.
 */
export function sizeDerivations(structure: Structure): Derivation[] {
  const { sizes, scalars } = structure;
  const label = (name: string): string => labelOf(structure, scalars.get(name) as Field);
  return [...sizes.formulas].map(([name, formula]) => {
    const field = scalars.get(name) as Field;
    // A length is known to the user by the name of a scalar that equals it, and `n = n` would tell them nothing.
    const isOwnLabel = typeof formula === 'string' && label(formula) === name;
    return {
      field,
      sources: scalarsIn(structure, formula),
      text: isOwnLabel
        ? `${name} is the length of ${formula.replace(/(\[\])*#.*/, '')}`
        : `${label(name)} = ${formulaText(formula, label)}`,
      minor: field.hidden || isOwnLabel,
      compute: (instance) => [instance.value(formula)],
      term: () =>
        field.hidden && typeof formula !== 'object' ? undefined : definition(field, () => formulaTerm(formula)),
    };
  });
}

function ruleOf(derivation: Derivation, structure: Structure): Rule {
  const { field, sources, compute, text, minor } = derivation;
  const { samples } = structure;
  const distinct = new Set(field.axes.length === 0 ? samples.map((sample) => String(sample.cells(field))) : []).size;
  const values =
    field.axes.length === 0
      ? `, with ${counted(distinct, 'distinct value')}`
      : `, ${counted(cellCount(structure, field), 'value')} in all`;
  return {
    text,
    fields: [field, ...sources],
    minor,
    holds: (instance) => sameCells(compute(instance), instance.cells(field)),
    mend: (instance) => instance.set(field, compute(instance)),
    stage: 'derived',
    term: derivation.term?.(),
    evidence: `Computing it gives exactly what is written in ${counted(samples.length, 'sample')}${values}.`,
    derivation,
  };
}

/** Whether a field has enough different values that a formula would not match them by chance. */
function hasEnoughValues(field: Field, samples: readonly Tables[]): boolean {
  if (field.kind === 'other' || field.kind === 'list') return false;
  const arrays = samples.map((sample) => sample.flat(field));
  if (field.axes.length > 0 || field.kind === 'set')
    return totalOf(arrays.map(({ length }) => length)) >= LEAST_ARRAY_VALUES && varies(arrays.flatMap(spanOf));
  const values = arrays.flat();
  return varies(values)
    ? new Set(values).size >= LEAST_DISTINCT_VALUES || spanOf(values)[1] >= LEAST_VARYING_SCALAR
    : samples.length === 1 && values[0] >= LEAST_SINGLE_SCALAR;
}

export function sameCells(computed: readonly Cell[], cells: readonly Cell[]): boolean {
  const same = (a: Cell, b: Cell): boolean =>
    Array.isArray(a) && Array.isArray(b)
      ? sameCells(a, b)
      : a === b || (typeof a === 'number' && typeof b === 'number' && (Math.abs(a - b) < TOLERANCE || Object.is(a, b)));
  return (
    computed === cells || (computed.length === cells.length && computed.every((cell, at) => same(cell, cells[at])))
  );
}

/** Proposes that a list of identifiers or names only counts the members, as in 1, 2, 3 or `m1`, `m2`, `m3`. */
const numbering: Proposer = (field, _, { samples }) => {
  const longest = samples.map((sample) => sample.cells(field)).sort((a, b) => b.length - a.length)[0] ?? [];
  const [first] = longest;
  if (field.axes.length !== 1) return [];
  const counting = (valueAt: (position: number) => Cell): Derivation => ({
    field,
    sources: [],
    text: `${field.name} numbers its rows`,
    compute: (instance) => upTo(instance.size(field.axes[0])).map(valueAt),
  });
  if (typeof first === 'string') {
    const [, stem, digits, end] = /^(.*?)(\d+)(\D*)$/s.exec(first) ?? [];
    const name = (at: number) => stem + String(Number(digits) + at).padStart(digits.length, '0') + end;
    return digits ? [{ ...counting(name), minor: true }] : [];
  }
  if ((first !== 0 && first !== 1) || longest.length < LEAST_NUMBERED_ROWS) return [];
  const {
    target,
    axes: [axis],
  } = field;
  if (target && target.key !== axis.key) {
    if (axis.blocks.length > 1 || axis.blocks[0].entities.length < 2) return [];
    // An array over a product of two entities may hold one coordinate of each index, as in 1, 1, 2, 2 or 1, 2, 1, 2.
    const coordinates = [
      (at: number, size: number, all: number) => Math.floor((at * size) / all),
      (at: number, size: number) => at % size,
    ];
    const terms = [
      (at: Term) => operation('div', operation('*', at, sizeOf(target)), sizeOf(axis)),
      (at: Term) => operation('mod', at, sizeOf(target)),
    ];
    return coordinates.map((coordinate, which) => ({
      field,
      sources: [],
      text: `${field.name} has each member equally often, in order`,
      compute: (instance) =>
        upTo(instance.size(axis)).map((at) => first + coordinate(at, instance.size(target), instance.size(axis))),
      term: () => definition(field, (i) => shifted(terms[which](countedFrom(0, i, axis)), first)),
    }));
  }
  return [{ ...counting((at) => first + at), term: () => definition(field, (i) => countedFrom(first, i, axis)) }];
};

const LINE_FOLDS: typeof FOLDS = [
  ...FOLDS,
  {
    name: 'number of positive values',
    of: (values) => values.reduce((count, value) => count + Number(value > 0), 0),
    fold: 'sum',
    body: (value) => operation('>', value, 0),
  },
  {
    name: 'number of values from 0',
    of: (values) => values.reduce((count, value) => count + Number(value >= 0), 0),
    fold: 'sum',
    body: (value) => operation('>=', value, 0),
  },
];

/** Totals, extremes and counts of a whole field or of each of its lines, and running totals. */
const aggregates: Proposer = (field, others, { samples, usage }) => {
  if (field.kind !== 'number') return [];
  // A horizon may equal the latest deadline. It is not derived from the deadlines, because they are rescaled with it.
  if (field.axes.length === 0 && suggestsTimeSpan(field.name) && usage.rangeEnds.has(field.name)) return [];
  return others.flatMap((source): Derivation[] => {
    const of = (text: string, compute: Derivation['compute'], term: () => Term): Derivation => ({
      field,
      sources: [source],
      text: `${field.name} is the ${text} ${source.name}`,
      compute,
      term,
    });
    if (source.kind !== 'number') {
      const sizes = of(
        'size of',
        (instance) => instance.sets(source).map(({ length }) => length),
        () => definition(field, (...at) => ({ kind: 'cardinality', cell: cell(source, ...at) })),
      );
      return axesKey(source) === axesKey(field) ? [sizes] : [];
    }
    if (field.axes.length === 1 && axesKey(source) === axesKey(field)) {
      const longest = samples.toSorted((a, b) => b.cells(field).length - a.cells(field).length)[0];
      const [[start, second], [head, next]] = [longest.numbers(field), longest.numbers(source)];
      return [0, 1].flatMap((shift) => {
        const factor = (second - start) / (shift ? next : head);
        const base = start - shift * factor * head;
        if (!Number.isInteger(factor) || factor < 1 || (base !== 0 && base !== 1)) return [];
        const running = of(
          'running total of',
          (instance) => runningTotals(instance.numbers(source), base, shift, factor),
          () =>
            definition(field, (i) => {
              const total = fold(
                'sum',
                field.axes,
                (k) => cell(source, k),
                (k) => operation(shift ? '<=' : '<', k, i),
              );
              return shifted(factor === 1 ? total : operation('*', factor, total), base);
            }),
        );
        return { ...running, isRunningTotal: true };
      });
    }
    const axis = source.axes.findIndex(
      (_, at) => axesKey({ ...source, axes: source.axes.toSpliced(at, 1) }) === axesKey(field),
    );
    const axes =
      field.axes.length === 0
        ? source.axes.length > 0
          ? [-1]
          : []
        : axis < 0
          ? []
          : isSquare(source)
            ? [1, 0]
            : [axis];
    return axes.flatMap((along) =>
      LINE_FOLDS.map((folding) => {
        const compute = (instance: Tables): number[] => {
          const cells = instance.numbers(source);
          return along < 0
            ? [folding.of(cells)]
            : linesOf(instance.sizes(source), along).map((line) => folding.of(line.map((at) => cells[at])));
        };
        const value = (...at: Counter[]): Term => {
          const own = (...inner: Counter[]) => cell(source, ...at.toSpliced(Math.max(along, 0), 0, ...inner));
          return fold(
            folding.fold,
            along < 0 ? source.axes : [source.axes[along]],
            (...inner) => folding.body(own(...inner)),
            source.shape.blank && ((...inner) => allOf(allGiven([own(...inner)]))),
          );
        };
        return of(`${folding.name} ${folding.name.includes(' ') ? 'in' : 'of'}`, compute, () =>
          definition(field, value),
        );
      }),
    );
  });
};

const OPERATIONS = { '+': (a: number, b: number) => a + b, '*': (a: number, b: number) => a * b } as const;

/** A linear function of another field, its transpose, or the sum or product of two. */
const cellwise: Proposer = (field, others, { samples }) => {
  if (field.kind !== 'number' || field.axes.length === 0) return [];
  const numbers = others.filter((other) => other.kind === 'number' && other.target?.key === field.target?.key);
  const aligned = numbers.filter((other) => axesKey(other) === axesKey(field));
  const equation = (
    sources: readonly Field[],
    right: (...cells: string[]) => string,
    value: (a: number, b: number) => number,
    term: (...cells: Term[]) => Term,
  ): Derivation => ({
    field,
    sources,
    text: `${field.name} = ${right(...sources.map(({ name }) => name))}`,
    compute(instance) {
      const [first, second = first] = sources.map((source) => instance.numbers(source));
      return first.map((own, at) => value(own, second[at]) + 0);
    },
    term: () => definition(field, (...at) => term(...sources.map((source) => cell(source, ...at)))),
  });
  const linear = aligned.flatMap((source) => {
    const [xs, ys] = [source, field].map((each) =>
      samples.flatMap((sample) => sample.numbers(each).slice(0, CELLS_FOR_LINEAR_FIT)),
    );
    const other = xs.findIndex((x) => x !== xs[0]);
    const factor = (ys[other] - ys[0]) / (xs[other] - xs[0]);
    const offset = ys[0] - factor * xs[0];
    const isCopy = factor === 1 && offset === 0;
    if (!Number.isInteger(factor) || (!isCopy && (field.target || new Set(xs).size < LEAST_DISTINCT_VALUES))) return [];
    const right = (x: string) =>
      `${factor === 1 ? '' : `${factor} * `}${x}${offset === 0 ? '' : ` ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`}`;
    return [
      equation(
        [source],
        right,
        (x) => factor * x + offset,
        (x) => shifted(factor === 1 ? x : operation('*', factor, x), offset),
      ),
    ];
  });
  const operands = isQuantity(field)
    ? aligned.filter((other) => varies(samples.flatMap((sample) => sample.numbers(other)))).slice(0, MOST_OPERANDS)
    : [];
  const binary = operands.flatMap((a, at) =>
    operands.slice(at + 1).flatMap((b) =>
      (['+', '*'] as const).map((sign) =>
        equation(
          [a, b],
          (x, y) => `${x} ${sign} ${y}`,
          OPERATIONS[sign],
          (x, y) => operation(sign, x, y),
        ),
      ),
    ),
  );
  const transposes = numbers
    .filter(({ axes }) => axes.length === 2 && axesKey({ ...field, axes: axes.toReversed() }) === axesKey(field))
    .map(
      (source): Derivation => ({
        field,
        sources: [source],
        text: `${field.name} is the transpose of ${source.name}`,
        compute: (instance) =>
          linesOf(instance.sizes(source), 0).flatMap((line) => line.map((at) => instance.cells(source)[at])),
        term: () => definition(field, (i, j) => cell(source, j, i)),
      }),
    );
  return [...linear, ...binary, ...transposes];
};

interface Metric {
  readonly name: string;
  of(x: number, y: number): number;
  term(x: Term, y: Term): Term;
}

function euclidean(name: string, rounding: 'round' | 'floor' | 'ceil'): Metric {
  return {
    name,
    of: (x, y) => Math[rounding](Math.hypot(x, y)),
    term: (x, y) => operation(rounding, operation('hypot', x, y)),
  };
}

const METRICS: readonly Metric[] = [
  euclidean('rounded Euclidean', 'round'),
  euclidean('Euclidean, rounded down,', 'floor'),
  euclidean('Euclidean, rounded up,', 'ceil'),
  {
    name: 'Manhattan',
    of: (x, y) => Math.abs(x) + Math.abs(y),
    term: (x, y) => operation('+', operation('abs', x), operation('abs', y)),
  },
];

/** Distances between points whose coordinates the data has. */
const distances: Proposer = (field, others) => {
  if (!isSquare(field) || !isQuantity(field)) return [];
  const coordinates = others.filter((other) => isQuantity(other) && axesKey(other) === field.axes[0].key);
  return upTo(Math.max(0, coordinates.length - 1), 1).flatMap((at) =>
    METRICS.map(({ name, of: metric, term }): Derivation => {
      const sources = coordinates.slice(at - 1, at + 1);
      return {
        field,
        sources,
        text: `${field.name} is the ${name} distance by ${sources[0].name} and ${sources[1].name}`,
        compute(instance) {
          const [xs, ys] = sources.map((source) => instance.numbers(source));
          return xs.flatMap((x, i) => xs.map((other, j) => metric(x - other, ys[i] - ys[j])));
        },
        term: () =>
          definition(field, (i, j) => {
            const [x, y] = sources.map((source) => operation('-', cell(source, i), cell(source, j)));
            return term(x, y);
          }),
      };
    }),
  );
};
