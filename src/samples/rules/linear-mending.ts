// Evaluates linear inequalities, and moves the numbers of a row as little as they allow.

import { groupBy, productOf, spanOf } from '../../instance/numbers.js';
import { axesKey, type Field, type Tables } from '../../instance/structure/fields.js';
import { MAX_VALUE, Model, Solver } from '../../solver/index.js';
import { declaredClamp, snap } from './profile.js';
import { declared, type Evidence, type Repair } from './rule.js';

const MOST_NODES = 2000;

export interface Term {
  readonly field: Field;
  readonly factor: number;
}

/**
 * `low <= sum of terms <= high` in each cell of the first term's field. Each other field has the same axes, one of
 * them, or none.
 */
export interface Linear {
  readonly terms: readonly Term[];
  readonly low: number;
  readonly high: number;
  /** The last term is a scalar that the first follows, as times follow a horizon. */
  readonly tracks: boolean;
}

type Profiles = Pick<Evidence, 'profile'>;

/** Each term's value for each cell. NaN stands for a value that is no amount. */
function termColumns(terms: readonly Term[], instance: Tables, { profile }: Profiles): ((cell: number) => number)[] {
  const over = terms[0].field;
  const sizes = instance.sizes(over);
  return terms.map(({ field }) => {
    const { markers } = profile(field);
    const raw = instance.numbers(field);
    const cells =
      field.axes.length > 0 && [...markers].some((marker) => marker !== 0)
        ? raw.map((value) => (value !== 0 && markers.has(value) ? Number.NaN : value))
        : raw;
    if (field.axes.length === over.axes.length) return (cell) => cells[cell];
    if (field.axes.length === 0) return () => cells[0];
    const axis = over.axes.findIndex(({ key }) => key === field.axes[0].key);
    const stride = productOf(sizes.slice(axis + 1));
    return (cell) => cells[Math.floor(cell / stride) % sizes[axis]];
  });
}

/**
 * The sum of the terms in each of the first `most` cells. To simulate chance, `turn` takes the last term from another
 * cell, which lies that share of the field further on.
 */
export function sumsOf(
  terms: readonly Term[],
  instance: Tables,
  evidence: Profiles,
  turn = 0,
  most = Infinity,
): number[] {
  const columns = termColumns(terms, instance, evidence);
  const { length } = instance.cells(terms[0].field);
  const shift = Math.ceil(turn * length);
  const sums = new Array<number>(Math.min(length, most)).fill(0);
  for (const [at, column] of columns.entries()) {
    const [{ factor }, own] = [terms[at], at === terms.length - 1 ? shift : 0];
    for (let cell = 0; cell < sums.length; cell++) sums[cell] += factor * column((cell + own) % length);
  }
  return sums;
}

export function breaks({ low, high }: Pick<Linear, 'low' | 'high'>, sum: number): boolean {
  return sum < low - 1e-9 || sum > high + 1e-9;
}

export function isBroken(rule: Linear, instance: Tables, profiles: Profiles): boolean {
  return sumsOf(rule.terms, instance, profiles).some((sum) => breaks(rule, sum));
}

/** Raises the capacities that are too small, and then solves the inequalities of each row that still breaks one. */
export function mendInequalities(instance: Tables, { rules: all, isMovable }: Repair, profiles: Profiles): void {
  const brokenCells = (rule: Linear): number[] =>
    sumsOf(rule.terms, instance, profiles).flatMap((sum, cell) => (breaks(rule, sum) ? [cell] : []));
  const rules = declared(all, 'linear').filter(({ terms }) => terms.some(({ field }) => isMovable(field)));
  const broken = rules.filter((rule) => isBroken(rule, instance, profiles));
  for (const rule of broken) {
    const { field: bound, factor } = rule.terms[rule.terms.length - 1];
    const isLimit = declared(all, 'limit').some(({ field, kind }) => field === bound && kind !== 'follower');
    const yields = isLimit
      ? !rules.some(({ tracks, terms }) => tracks && terms[0].field === rule.terms[0].field && terms[1].field === bound)
      : !isMovable(rule.terms[0].field);
    if (
      factor < 0 &&
      Number.isFinite(rule.high) &&
      yields &&
      isMovable(bound) &&
      (bound.axes.length < rule.terms[0].field.axes.length || bound.axes.length === 0)
    )
      raise(rule, bound, profiles, instance);
  }
  const groupKey = ({ terms: [{ field }] }: Linear): string => axesKey(field) || field.name;
  for (const [key, own] of groupBy(broken, groupKey)) {
    const group = rules.filter((rule) => groupKey(rule) === key);
    const cells = new Set(own.flatMap(brokenCells));
    const isOwn = (field: Field): boolean => (axesKey(field) || field.name) === key && isMovable(field);
    if (cells.size > 0) repairRows(group, isOwn, cells, profiles, instance);
  }
}

/** Lifts a capacity to the largest demand on it. */
function raise(rule: Linear, bound: Field, profiles: Profiles, instance: Tables): void {
  const limits = [...instance.numbers(bound)];
  const places = instance.copy();
  places.set(
    bound,
    limits.map((_, at) => at),
  );
  const placeOf = termColumns(rule.terms, places, {
    profile: (field) => ({ ...profiles.profile(field), markers: new Set() }),
  })[rule.terms.length - 1];
  const before = instance.numbers(bound);
  for (const [cell, sum] of sumsOf(rule.terms, instance, profiles).entries()) {
    const at = placeOf(cell);
    if (breaks(rule, sum))
      limits[at] = Math.max(
        limits[at],
        declaredClamp(bound, before[at] + (bound.shape.base === 'int' ? Math.ceil(sum - rule.high) : sum - rule.high)),
      );
  }
  instance.set(bound, limits);
}

/** Repairs some rows of a table. The fields with the narrowest range, such as durations beside times, are the last to move. */
function repairRows(
  rules: readonly Linear[],
  isOwn: (field: Field) => boolean,
  cells: ReadonlySet<number>,
  profiles: Profiles,
  instance: Tables,
): void {
  const fields = [...new Set(rules.flatMap(({ terms }) => terms.map(({ field }) => field)))].filter(isOwn);
  const spans = new Map(fields.map((field) => [field, spanOf(instance.numbers(field))]));
  const width = (field: Field): number => (spans.get(field) as number[]).reduce((min, max) => max - min);
  fields.sort((a, b) => width(a) - width(b));
  const unit = Math.min(1, ...fields.map((field) => profiles.profile(field).step));
  const columns = rules.map((rule) => termColumns(rule.terms, instance, profiles));
  const values = fields.map((field) => [...instance.numbers(field)]);
  const reach =
    2 *
    Math.max(
      ...fields.flatMap((field) => [...(spans.get(field) as number[]), profiles.profile(field).max].map(Math.abs)),
    );
  const floors = fields.map((field) =>
    Math.min(field.axes.length > 0 ? profiles.profile(field).min : 1, (spans.get(field) as number[])[0]),
  );
  const solved = new Map<string, readonly number[] | undefined>();
  for (const cell of cells) {
    const rows = rules.flatMap((rule, number) => {
      const own = columns[number].map((column) => column(cell));
      const sum = rule.terms.reduce((total, { factor }, at) => total + factor * own[at], 0);
      const factors = fields.map((field) => rule.terms.find((term) => term.field === field)?.factor ?? 0);
      return Number.isNaN(sum) || factors.every((factor) => factor === 0)
        ? []
        : [
            {
              factors,
              low: Math.ceil((rule.low - sum) / unit - 1e-6),
              high: Math.floor((rule.high - sum) / unit + 1e-6),
            },
          ];
    });
    // Nothing needs to move further than all the rules together are broken.
    const most = Math.min(
      MAX_VALUE,
      reach / unit,
      2 * rows.reduce((total, { low, high }) => total + Math.max(0, low, -high), 0),
    );
    const near = 2 * fields.length * most;
    const problem: RowProblem = {
      rows: rows.map(({ factors, low, high }) => ({ factors, low: Math.max(low, -near), high: Math.min(high, near) })),
      ranges: fields.map((field, at) => {
        const value = values[at][cell];
        const steps = (to: number) => Math.round((declaredClamp(field, to) - value) / unit);
        return Number.isFinite(value)
          ? [Math.max(-most, Math.min(0, steps(floors[at]))), Math.min(most, steps(value + most * unit))]
          : [0, 0];
      }),
    };
    const key = JSON.stringify(problem);
    if (!solved.has(key)) solved.set(key, leastMoves(problem));
    for (const [at, move] of (solved.get(key) ?? []).entries()) {
      if (move !== 0)
        values[at][cell] = snap(
          { ...profiles.profile(fields[at]), min: 0, step: unit },
          values[at][cell] + move * unit,
        );
    }
  }
  for (const [at, field] of fields.entries()) instance.set(field, values[at]);
}

/** Constraints on how far each value of a row moves. Many rows pose the same problem, which is solved once. */
interface RowProblem {
  readonly ranges: readonly (readonly [number, number])[];
  readonly rows: readonly { readonly factors: readonly number[]; readonly low: number; readonly high: number }[];
}

/** The first move is as small as it can be, then the second, and so on. */
function leastMoves({ ranges, rows }: RowProblem): number[] | undefined {
  const model = new Model();
  const moves = ranges.map(([min, max]) => model.variable(Math.ceil(min), Math.floor(max)));
  const atMost = (coefficients: readonly number[], variables: readonly number[], constant: number) =>
    model.post({ kind: 'linear', coefficients, variables, relation: '<=', constant: Math.floor(constant) });
  const distances = moves.map((move, at) => {
    const distance = model.variable(0, Math.floor(Math.max(-ranges[at][0], ranges[at][1])));
    for (const sign of [1, -1]) atMost([sign, -1], [move, distance], 0);
    return distance;
  });
  for (const { factors, low, high } of rows) {
    atMost(factors, moves, high);
    atMost(
      factors.map((factor) => -factor),
      moves,
      -low,
    );
  }
  const { values } = new Solver(model).solve({
    phases: [{ variables: [...distances, ...moves], variableOrder: 'static', valueOrder: 'lowerHalf' }],
    nodeLimit: MOST_NODES,
  });
  return values && moves.map((move) => values[move]);
}
