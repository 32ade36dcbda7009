import { RESOLUTION_SECONDS } from '../../evaluation/band.js';
import {
  INK,
  type LegendEntry,
  type Look,
  logAxis,
  type Mark,
  type PlaneChart,
  type Position,
} from '../drawing/chart.js';
import { thinned } from '../thinned.js';

const MOST_POINTS_OF_KIND = 1000;
const DIAGONAL = { colour: '#8d9199' };
const LIMIT = { colour: '#5b5f66', dash: [3, 3] };

const ENDING_LOOKS = {
  finished: { shape: 'circle', colour: '#aab4bf' },
  timeout: { shape: 'triangle-up', colour: INK },
  failure: { shape: 'square', colour: '#a50f15' },
};

/** How a solver's run on an instance ended. */
export type Ending = keyof typeof ENDING_LOOKS;

export interface TimePair extends Position {
  /** The label of its entry in the legend. */
  readonly kind: string;
  readonly tip: string;
}

/**
 * Two times for each instance, on equal log scales, with the line on which they are the same.
 * Of `kinds`, the legend shows those that occur.
 */
export function timesAgainstTimes(
  pairs: readonly TimePair[],
  [xTitle, yTitle]: readonly string[],
  kinds: readonly LegendEntry[],
  limitSeconds?: number,
): PlaneChart {
  const visible = (seconds: number): number => Math.max(seconds, RESOLUTION_SECONDS);
  const limits = limitSeconds === undefined ? [] : [visible(limitSeconds)];
  const x = logAxis(xTitle, [...pairs.flatMap((pair) => [visible(pair.x), visible(pair.y)]), ...limits]);
  const [low, high] = x.domain;
  const present = kinds
    .map((entry) => ({ ...entry, own: pairs.filter(({ kind }) => kind === entry.label) }))
    .filter(({ own }) => own.length > 0);
  const marks: Mark[] = [
    { type: 'rule', x: low, y: low, x2: high, y2: high, look: DIAGONAL },
    ...limits.flatMap((limit): Mark[] => [
      { type: 'rule', x: low, y: limit, x2: limit, y2: limit, look: LIMIT },
      { type: 'rule', x: limit, y: low, x2: limit, y2: limit, look: LIMIT },
    ]),
    ...present.flatMap(({ look, own }) =>
      thinned(own, MOST_POINTS_OF_KIND).map(
        (pair): Mark => ({ type: 'point', x: visible(pair.x), y: visible(pair.y), look, size: 30, tip: pair.tip }),
      ),
    ),
  ];
  const legend = [...present, ...limits.map(() => ({ label: 'time limit', look: LIMIT }))];
  return { x, y: { ...x, title: yTitle }, marks, legend };
}

export function timesTip(instance: string, x: number, y: number): string {
  return `${instance}: ${x.toFixed(2)}s and ${y.toFixed(2)}s`;
}

/** A point stands for two solvers, so it has the colour of neither. The second of two sets of instances is hollow. */
export function pairLook(ending: Ending, isHollow: boolean): Look {
  const { shape, colour } = ENDING_LOOKS[ending];
  return { colour: isHollow ? INK : colour, shape, isHollow };
}
