import type { LegendEntry, Look, Mark, Position } from '../drawing/chart.js';
import { thinned } from '../thinned.js';
import { dashOf } from './looks.js';

const MOST_VERTICES = 400;
const SYMBOLS_ON_CURVE = 4;

export interface Series {
  readonly label: string;
  readonly look: Look;
  readonly points: readonly Position[];
}

/** A line for each series, with its own dashes and a few symbols. Those of different lines are staggered. */
export function curves(series: readonly Series[]): { marks: Mark[]; legend: LegendEntry[] } {
  const dashed = series.map((one, at) => ({ ...one, look: { ...one.look, dash: dashOf(at) } }));
  const marks = dashed.flatMap(({ label, look, points }, at): Mark[] => {
    if (points.length === 0) return [];
    const shares = Array.from(
      { length: SYMBOLS_ON_CURVE },
      (_, step) => (step + at / series.length) / SYMBOLS_ON_CURVE,
    );
    const places = new Set([...shares, 1].map((share) => Math.round(share * (points.length - 1))));
    return [
      { type: 'curve', look, points: thinned(points, MOST_VERTICES) },
      ...[...places].map((place): Mark => ({ type: 'point', ...points[place], look, size: 36, tip: label })),
    ];
  });
  return { marks, legend: dashed };
}
