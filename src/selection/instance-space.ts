import { mean, standardDeviation } from 'simple-statistics';
import { signedLog, squareDistance } from '../racing/scale.js';
import type { Evaluation } from '../store/records.js';
import { featuresOf } from '../store/run.js';

export type Point = readonly number[];
type Features = Readonly<Record<string, number>>;

/**
 * Places instances in a space where distance means difference. Each feature is put on a signed log scale and
 * standardised, and each group (parameters, data, FlatZinc) gets an equal share of a total variance of 1, however many
 * features it has.
 */
export function instanceSpace(evaluations: readonly Evaluation[], more: readonly Features[] = []): Point[] {
  const rows = [...evaluations.map(featuresOf), ...more];
  const groups = new Map<string, number[][]>();
  for (const name of new Set(rows.flatMap((row) => Object.keys(row)))) {
    const [group] = name.split('.', 1);
    // A count that is absent is 0, unless the whole group is, as when flattening timed out.
    const values = rows.map((row) => row[name] ?? (hasGroup(row, group) ? 0 : Number.NaN));
    const column = standardised(values.map(signedLog));
    if (column) groups.set(group, [...(groups.get(group) ?? []), column]);
  }
  return rows.map((_, row) =>
    [...groups.values()].flatMap((columns) =>
      columns.map((column) => column[row] / Math.sqrt(columns.length * groups.size)),
    ),
  );
}

function hasGroup(row: Features, group: string): boolean {
  return Object.keys(row).some((name) => name.startsWith(`${group}.`));
}

/** Mean 0 and variance 1, with unknown values at the mean. Nothing for a constant. */
export function standardised(values: readonly number[]): number[] | undefined {
  const known = values.filter(Number.isFinite);
  if (known.length < 2) return undefined;
  const [centre, deviation] = [mean(known), standardDeviation(known)];
  if (deviation < 1e-9) return undefined;
  return values.map((value) => (Number.isFinite(value) ? (value - centre) / deviation : 0));
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt(squareDistance(a, b));
}

/** The indices of `count` points, each as far as possible from those before it. The first is the most typical. */
export function farthestFirst(points: readonly Point[], count: number): number[] {
  const chosen: number[] = [];
  const fromCentre = points.map((point) => Math.hypot(...point));
  const gaps = points.map(() => Number.POSITIVE_INFINITY);
  let next = indexOfLargest(fromCentre.map((length) => -length));
  while (chosen.length < Math.min(count, points.length)) {
    chosen.push(next);
    for (const [index, point] of points.entries()) gaps[index] = Math.min(gaps[index], distance(point, points[next]));
    gaps[next] = -1;
    next = indexOfLargest(gaps);
  }
  return chosen;
}

function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
}
