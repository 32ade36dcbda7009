// Finds rules along the lines of one field, which are its rows, its columns or the boxes of a sudoku. A line may be
// sorted, all different, padded at one end, or have a fixed total.

import { groupBy, spanOf, totalOf, varies } from '../../instance/numbers.js';
import {
  entitiesIn,
  type Field,
  gather,
  isQuantity,
  isSquare,
  linesOf,
  type Space,
  soleEntity,
  type Tables,
  upTo,
} from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import { pick, type Random, shuffled } from '../../support/random.js';
import { evaluate } from '../terms/evaluate.js';
import {
  type Access,
  cell,
  firstOf,
  fold,
  foldWhere,
  forAll,
  lastOf,
  operation,
  shifted,
  sizeOf,
  type Term,
} from '../terms/term.js';
import { ownershipRules } from './ownership.js';
import { blankOf, declaredClamp, isPadded, snap } from './profile.js';
import { always, cellCount, type Evidence, type Rule } from './rule.js';
import { evidenceText, isUnlikely, logChoose } from './significance.js';

/** Values that rise or fall fewer times than this could be in order by chance. */
const LEAST_RISES = 4;
/** This many rises or falls are enough in long lines, where the many ties are evidence of order too. */
const LEAST_RISES_IN_LONG_LINES = 3;
/** Lines count as long if they have this many pairs of adjacent values in all. */
const LEAST_STEPS_IN_LONG_LINES = 12;
/** A field with fewer cells than this in all the samples is too small to show any of these rules. */
const LEAST_CELLS = 3;
/** Padding or a constant total must show in this many different lines, since fewer could agree by chance. */
const LEAST_DISTINCT_LINES = 3;
/** Lines are taken to add up to a size only if it reaches this in some sample, since small totals match by chance. */
const LEAST_SIZE_AS_TOTAL = 4;
/** Two lines of equal length count as copies if they agree in this many values from the start. */
const COMPARED_VALUES = 50;
/**
 * The repair of a total makes at most this many adjustments for each cell, since declared bounds may make it
 * impossible.
 */
const TOTAL_TRIES_PER_CELL = 20;
/**
 * References are often meant to differ, so they get that rule if random ones would give this many equal pairs. The
 * lines of a table of amounts get a minor rule on the same evidence, since they may be references that were not
 * recognised.
 */
const LEAST_COLLISIONS = 3;
/** This many lines of each sample are used to weigh the evidence. A rule is still checked on all lines. */
const MOST_LINES = 200;
/**
 * To fill a line that has only padding, the repair draws this many cells of the field and takes the first that is not
 * blank.
 */
const DRAWS = 30;
/** A repeated amount is replaced by an unused one within this many steps of the field's grid, if there is one. */
const MOST_GRID_STEPS = 30;
/** The steps to try, smallest first: 1, -1, 2, -2 and so on. */
const NEARBY_STEPS = upTo(MOST_GRID_STEPS, 1).flatMap((steps) => [steps, -steps]);

export function lineRules(evidence: Evidence): Rule[] {
  const { free, samples } = evidence;
  const found = free
    .filter((field) => field.kind === 'number' && field.axes.length > 0 && cellCount(evidence, field) >= LEAST_CELLS)
    .filter((field) => varies(samples.flatMap((sample) => spanOf(sample.numbers(field)))))
    .flatMap((field) => {
      const blank = blankOf(field, evidence);
      const axes = upTo(field.axes.length).slice(-2).reverse();
      const rules = axes.flatMap((axis) => {
        const lines = new Lines(field, axis, blank, samples);
        return always(evidence, [
          ...padding(
            new Lines(field, axis, (field.target ? undefined : evidence.profile(field).padding) ?? blank, samples),
            evidence,
          ),
          ...order(lines),
          ...allDifferent(lines, evidence),
          ...totals(lines, evidence),
        ]);
      });
      const isLatin = isSquare(field) && rules.filter(({ lines }) => lines?.distinct).length === 2;
      return [
        ...rules,
        ...(isLatin ? always(evidence, allDifferent(new Lines(field, -1, blank, samples), evidence)) : []),
      ];
    });
  // A field that marks the runs of a ragged list is kept in order by that rule.
  const owning = evidence.found(ownershipRules).map(({ fields }) => fields[0]);
  return found
    .filter(({ fields }) => !owning.includes(fields[0]))
    .map((rule) => (ordersRows(rule, found, evidence) ? { ...rule, mend: movingRows(rule, free) } : rule));
}

/**
 * Whether a rule should be repaired by moving whole rows. That is so if it sorts a table by a column of references, as
 * an edge list is sorted by its tails, and nothing else depends on the order of the rows.
 */
function ordersRows(rule: Rule, all: readonly Rule[], { fields }: Evidence): boolean {
  const [{ axes, target }] = rule.fields;
  const entity = soleEntity(axes[0]);
  if (!rule.lines?.sorted || !target || axes.length > 1 || !entity) return false;
  const isOrdered = ({ lines, fields: [field] }: Rule) =>
    lines?.sorted && soleEntity(field.axes[lines.axis]) === entity;
  return (
    all.filter(isOrdered).length === 1 &&
    fields.every(
      (field) =>
        !entitiesIn(field.target).includes(entity) &&
        field.axes.every((axis) => soleEntity(axis) === entity || !entitiesIn(axis).includes(entity)),
    )
  );
}

/** Sorts a table by moving whole rows, because sorting the column alone would tear each row apart. */
function movingRows({ fields: [column], mend }: Rule, free: readonly Field[]): Rule['mend'] {
  const entity = soleEntity(column.axes[0]);
  return (instance, random, repair) => {
    const [values, sorted] = [instance.numbers(column), instance.copy()];
    mend?.(sorted, random, repair);
    const rows = groupBy(upTo(values.length).reverse(), (row) => values[row]);
    const order = sorted.numbers(column).map((value) => rows.get(value)?.pop() as number);
    for (const field of free.filter(({ axes }) => axes.some((axis) => soleEntity(axis) === entity))) {
      const sizes = instance.sizes(field);
      const picks = field.axes.map((axis, at) => (soleEntity(axis) === entity ? order : upTo(sizes[at])));
      instance.set(field, gather(instance.cells(field), sizes, picks));
    }
  };
}

type LineTerm = (at: (index: Term) => Access, along: Space) => Term;

/** The lines of a field along one axis. The axis -1 stands for the boxes of a sudoku. */
class Lines {
  readonly name: string;
  private distinct?: number[][];

  constructor(
    readonly field: Field,
    readonly axis: number,
    readonly blank: number | undefined,
    private readonly samples: readonly Tables[],
  ) {
    const kind = axis < 0 ? 'box' : axis === field.axes.length - 1 ? 'row' : 'column';
    this.name = field.axes.length === 1 ? field.name : `each ${kind} of ${field.name}`;
  }

  isBlank(value: number): boolean {
    return Object.is(value, this.blank);
  }

  /** The conditions under which a cell is not blank. */
  filledIf(own: Access): Term[] {
    if (this.blank === undefined) return [];
    return [Number.isNaN(this.blank) ? { kind: 'given', cell: own } : operation('!=', own, this.blank)];
  }

  /** A condition on every line. `body` gets the line's cell at an index, and the indices along a line. */
  private forEach(body: LineTerm): Term {
    const { field, axis } = this;
    if (axis >= 0)
      return forAll(field.axes.toSpliced(axis, 1), (...at: Term[]) =>
        body((index) => cell(field, ...at.toSpliced(axis, 0, index)), field.axes[axis]),
      );
    const [space] = field.axes;
    /**
     * The row (for `div`) or the column (for `mod`) of a cell, given its box and its place in the box. Counting from 0,
     * the row is `(box div side) * side + place div side`.
     */
    const index = (part: 'div' | 'mod', box: Term, place: Term, side: Term): Term => {
      const [outer, inner] = [box, place].map((own) => operation(part, operation('-', own, firstOf(space)), side));
      return operation('+', firstOf(space), operation('*', outer, side), inner);
    };
    const side = (counter: Term) => (space.first === 1 ? counter : shifted(operation('-', counter, firstOf(space)), 1));
    // Terms have no square root, so the side of a box is found as the counter whose square is the size of the grid.
    return forAll(
      [space],
      (counter) =>
        forAll([space], (box) =>
          body(
            (place) => cell(field, index('div', box, place, side(counter)), index('mod', box, place, side(counter))),
            space,
          ),
        ),
      (counter) => operation('=', operation('*', side(counter), side(counter)), sizeOf(space)),
    );
  }

  all(instance: Tables): number[][] {
    const sizes = instance.sizes(this.field);
    if (this.axis >= 0) return linesOf(sizes, this.axis);
    const [size, side] = [sizes[0], Math.sqrt(sizes[0])];
    const cell = (box: number, at: number) =>
      (box - (box % side) + Math.floor(at / side)) * size + (box % side) * side + (at % side);
    return Number.isInteger(side) ? upTo(size).map((box) => upTo(size).map((at) => cell(box, at))) : [];
  }

  /** The values on each line, blanks left out. */
  values(instance: Tables): number[][] {
    const cells = instance.numbers(this.field);
    return this.all(instance).map((line) => line.map((at) => cells[at]).filter((value) => !this.isBlank(value)));
  }

  /** The lines that count as evidence. Samples often share an array, so equal lines count once. */
  seen(): number[][] {
    this.distinct ??= [
      ...new Map(
        this.samples
          .flatMap((sample) => this.values(sample).slice(0, MOST_LINES))
          .map((line) => [`${line.length} ${line.slice(0, COMPARED_VALUES)}`, line]),
      ).values(),
    ];
    return this.distinct;
  }

  /** Builds a rule that each line obeys by itself. `mend` is given a line that breaks it, with its blanks. */
  rule(
    text: string,
    holds: (values: number[], instance: Tables) => boolean,
    mend: (values: number[], instance: Tables, random: Random) => number[],
    term: LineTerm,
  ): Rule {
    const { field, axis } = this;
    return {
      text: `${this.name} ${text}`,
      fields: [field],
      lines: { axis },
      holds: (instance) => {
        const cells = instance.numbers(field);
        return this.all(instance).every((line) =>
          holds(
            line.map((at) => cells[at]),
            instance,
          ),
        );
      },
      mend: (instance, random) => {
        const cells = [...instance.numbers(field)];
        for (const line of this.all(instance)) {
          const values = line.map((at) => cells[at]);
          if (!holds(values, instance))
            for (const [at, value] of mend(values, instance, random).entries()) cells[line[at]] = value;
        }
        instance.set(field, cells);
      },
      term: this.forEach(term),
      evidence: evidenceText(totalOf(this.samples.map((sample) => this.all(sample).length)), 'line'),
    };
  }
}

/**
 * Finds that blanks stand only at one end of each line. For references, a dummy after the last member can be the blank.
 */
function padding(lines: Lines, evidence: Evidence): Rule[] {
  const { field, blank } = lines;
  const { target } = field;
  const dummy = blank === undefined && target?.blocks.at(-1)?.entities.length === 0 ? lastOf(target) : undefined;
  if ((blank === undefined && dummy === undefined) || field.axes.length < 2) return [];
  const blankIn = (instance: Tables) => {
    const value = dummy === undefined ? blank : evaluate(dummy, instance);
    return (own: number) => Object.is(own, value);
  };
  const lengths = evidence.samples.flatMap((sample) => {
    const isBlank = blankIn(sample);
    return lines.values(sample).map((values) => values.filter((value) => !isBlank(value)).length);
  });
  if (!varies(lengths) || lines.seen().length < LEAST_DISTINCT_LINES) return [];
  const isFilled = (own: Access) => (dummy === undefined ? lines.filledIf(own)[0] : operation('!=', own, dummy));
  const padded = [false, true].map((isAtFront) =>
    lines.rule(
      `is padded at the ${isAtFront ? 'front' : 'end'}`,
      (values, instance) => isPadded(values, blankIn(instance), isAtFront),
      (values, instance) => {
        const isBlank = blankIn(instance);
        return values.toSorted((a, b) => (Number(isBlank(a)) - Number(isBlank(b))) * (isAtFront ? -1 : 1));
      },
      (at, along) =>
        forAll(
          [along],
          (k) =>
            operation(
              'implies',
              ...(isAtFront ? [k, shifted(k, 1)] : [shifted(k, 1), k]).map((index) => isFilled(at(index))),
            ),
          (k) => operation('<', k, lastOf(along)),
        ),
    ),
  );
  // Rows are often padded, so they need no test. Columns do, because padded rows in order of length also give padded
  // columns. A line of n cells with k values is padded by chance with probability 1 / choose(n, k).
  const isRows = lines.axis === field.axes.length - 1;
  const logChance = -totalOf(
    evidence.samples.flatMap((sample) =>
      lines.values(sample).map(({ length }) => logChoose(sample.size(field.axes[lines.axis]), length)),
    ),
  );
  const [rule] = always(evidence, isRows || isUnlikely(logChance) ? padded : []);
  if (!rule || spanOf(lengths)[0] === 0) return rule ? [rule] : [];
  const filled = lines.rule(
    'has more than padding',
    (values, instance) => !values.every(blankIn(instance)),
    (values, instance, random) => {
      const [cells, isBlank] = [instance.numbers(field), blankIn(instance)];
      const value = upTo(DRAWS)
        .map(() => pick(random, cells))
        .find((own) => !isBlank(own));
      return values.with(rule === padded[0] ? 0 : -1, value ?? values[0]);
    },
    (at, along) => fold('exists', [along], (k) => isFilled(at(k))),
  );
  return [rule, { ...filled, minor: true }];
}

function order(lines: Lines): Rule[] {
  const steps = lines.seen().flatMap((values) => values.slice(1).map((value, at) => value - values[at]));
  const rises = steps.filter((step) => step !== 0).length;
  if (
    rises < (steps.length >= LEAST_STEPS_IN_LONG_LINES ? LEAST_RISES_IN_LONG_LINES : LEAST_RISES) ||
    (steps.some((step) => step > 0) && steps.some((step) => step < 0))
  )
    return [];
  const sign = steps.some((step) => step > 0) ? 1 : -1;
  const sorted = (values: number[]): number[] => {
    const rest = values.filter((value) => !lines.isBlank(value)).sort((a, b) => sign * (b - a));
    return values.map((value) => (lines.isBlank(value) ? value : (rest.pop() as number)));
  };
  const holds = (values: number[]) =>
    values.filter((value) => !lines.isBlank(value)).every((value, at, all) => !(sign * (value - all[at - 1]) < 0));
  const term: LineTerm = (at, along) => {
    const inOrder = (i: Term, k: Term) => operation(sign > 0 ? '<=' : '>=', at(i), at(k));
    // Blanks may lie between two values, so neighbours are not enough.
    return lines.blank === undefined
      ? forAll(
          [along],
          (k) => inOrder(k, shifted(k, 1)),
          (k) => operation('<', k, lastOf(along)),
        )
      : forAll([along, along], inOrder, (i, k) =>
          operation('and', operation('<', i, k), ...lines.filledIf(at(i)), ...lines.filledIf(at(k))),
        );
  };
  return [{ ...lines.rule('is sorted', holds, sorted, term), lines: { axis: lines.axis, sorted: true } }];
}

/**
 * Finds that no line has a value twice. The test is the birthday problem: k values drawn at random from m all differ
 * with probability `(1 - 1/m) * ... * (1 - (k - 1)/m)`. We estimate m from the range of the values and their grid.
 */
function allDifferent(lines: Lines, { samples, profile }: Evidence): Rule[] {
  const { field, blank } = lines;
  const own = profile(field);
  // A single list of references is left to multiplicities.ts.
  if (field.target && field.axes.length === 1) return [];
  const [min, max] = spanOf(lines.seen().flatMap(spanOf));
  const draws = lines.seen().map((line) => {
    const [low, high] = field.axes.length > 1 ? [min, max] : spanOf(line);
    return { count: line.length, values: Math.max(line.length, (high - low) / own.step + 1) };
  });
  const collisions = totalOf(draws.map(({ count, values }) => (count * (count - 1)) / 2 / values));
  const logChance = totalOf(
    draws.map(({ count, values }) => totalOf(upTo(count).map((at) => Math.log1p(-at / values)))),
  );
  const isPlausible = collisions >= LEAST_COLLISIONS;
  const isIntended = Number.isNaN(blank) || isUnlikely(logChance) || (isPlausible && field.target !== undefined);
  if (!(isIntended || (isPlausible && field.axes.length > 1)) || field.shape.base === 'bool') return [];
  const holds = (values: number[]) => {
    const filled = values.filter((value) => !lines.isBlank(value));
    return new Set(filled).size === filled.length;
  };
  const mend = (values: number[], instance: Tables, random: Random): number[] => {
    const [used, seen] = [new Set(values), new Set<number>()];
    const { first, size } = instance.targetOf(field);
    const members = field.target ? instance.members(field.target) : [];
    const spare = shuffled(
      random,
      upTo(size, first).filter((value) => members[value - first] && !used.has(value)),
    );
    const [, top] = spanOf(values);
    let above = top;
    const fresh = (value: number): number => {
      if (blank !== undefined && (Number.isNaN(blank) || isSquare(field))) return blank;
      if (field.target) return spare.pop() ?? blank ?? value;
      const near = NEARBY_STEPS.map((steps) => snap(own, value + steps * own.step)).find(
        (one) => !used.has(one) && one >= own.min && one <= top,
      );
      if (near === undefined) above = declaredClamp(field, snap(own, above + own.step));
      used.add(near ?? above);
      return near ?? above;
    };
    return values.map((value) => (lines.isBlank(value) || seen.size < seen.add(value).size ? value : fresh(value)));
  };
  const term: LineTerm = (at, along) =>
    foldWhere('allDifferent', [along], (k) => ({ body: at(k), where: lines.filledIf(at(k)) }));
  const full =
    field.target &&
    samples.every((sample) => lines.values(sample).every(({ length }) => length === sample.targetOf(field).size));
  const rule = lines.rule(full ? 'is a permutation' : 'has no value twice', holds, mend, term);
  const evidence = evidenceText(totalOf(draws.map(({ count }) => count)), 'value', logChance);
  return [{ ...rule, minor: !isIntended, evidence, lines: { axis: lines.axis, distinct: true } }];
}

/** Finds that each line adds up to a constant, or to a size. */
function totals(lines: Lines, evidence: Evidence): Rule[] {
  const { field } = lines;
  const { samples, entities, sizes, scalars, profile } = evidence;
  if (!isQuantity(field) || field.shape.base !== 'int') return [];
  const sums = samples.map((sample) => lines.values(sample).slice(0, MOST_LINES).map(totalOf));
  const count = lines.seen().length;
  const [least, most] = spanOf(sums.flat());
  const counters = [
    ...new Set([
      ...entities.map(({ size }) => size),
      ...[...sizes.ofVariables].flatMap((name) => scalars.get(name) ?? []),
    ]),
  ];
  const size = counters.find((counter) =>
    sums.every((own, at) => own.every((sum) => sum === samples[at].scalar(counter))),
  );
  const balanced =
    least === 0 && most === 0 && spanOf(samples.flatMap((sample) => spanOf(sample.numbers(field))))[0] < 0;
  const isConstant =
    least === most &&
    (balanced ||
      (count >= LEAST_DISTINCT_LINES &&
        most > 1 &&
        (field.axes.length > 1 || varies(samples.map((sample) => sample.cells(field).length)))));
  if (!isConstant && !(size && most >= LEAST_SIZE_AS_TOTAL)) return [];
  const wanted = (instance: Tables): number => (size ? instance.scalar(size) : most);
  const { min, markers } = profile(field);
  const mend = (values: number[], instance: Tables, random: Random): number[] => {
    const total = wanted(instance);
    const floor = balanced ? Number.NEGATIVE_INFINITY : min * values.length <= total ? min : 0;
    const live = upTo(values.length).filter((at) => Number.isFinite(values[at]) && !markers.has(values[at]));
    const movable = live.length > 0 ? live : upTo(values.length);
    const factor = balanced ? 1 : total / (totalOf(values) || 1);
    const mended = values.map((value, at) =>
      live.length > 0 && markers.has(value)
        ? value
        : declaredClamp(field, Math.max(floor, Math.round(values[at] * factor))),
    );
    let missing = total - totalOf(mended);
    for (let tries = TOTAL_TRIES_PER_CELL * values.length; missing !== 0 && tries > 0; tries--) {
      const at = pick(random, movable);
      const share = Math.sign(missing) * Math.ceil(Math.abs(missing) / movable.length);
      const value = declaredClamp(field, Math.max(floor, mended[at] + share));
      missing -= value - mended[at];
      mended[at] = value;
    }
    return mended;
  };
  const term: LineTerm = (at, along) => {
    const isGiven = Number.isNaN(lines.blank) ? (k: Term) => lines.filledIf(at(k))[0] : undefined;
    return operation('=', fold('sum', [along], at, isGiven), size ? cell(size) : most);
  };
  const rule = lines.rule(
    `adds up to ${size ? labelOf(evidence, size) : most}`,
    (values, instance) => totalOf(values) === wanted(instance),
    mend,
    term,
  );
  return [{ ...rule, fields: size ? [field, size] : [field] }];
}
