import { basename } from 'node:path';
import { geometricMean } from 'simple-statistics';
import { timedInstances } from '../../comparison/instances.js';
import type { Comparison } from '../../comparison/result.js';
import { RESOLUTION_SECONDS } from '../../evaluation/band.js';
import { isCutOff } from '../../evaluation/goals/compared.js';
import { SIDES } from '../../evaluation/index.js';
import type { Run } from '../../store/index.js';
import { type Figure, thinned } from '../chart.js';
import { timesAgainstTimes } from './times-against-times.js';

const MOST_POINTS = 1000;
const PURPOSES = ['overall ratio', 'search for gaps'];
const ENDINGS = ['both finished', 'one was cut off'];

/** The scatter plot of a comparison. */
export function sideAgainstSide(runs: readonly Run[], comparison: Comparison): Figure[] {
  const instances = runs.flatMap(({ evaluations }) => timedInstances(evaluations));
  const values = thinned(instances, MOST_POINTS).map(({ evaluation: { timings = [], instance = '', purpose } }) => {
    const [x, y] = SIDES.map((side) =>
      geometricMean(timings.map((timing) => Math.max(timing[side].seconds, RESOLUTION_SECONDS))),
    );
    const label = `${basename(instance)}: ${x.toFixed(2)}s and ${y.toFixed(2)}s`;
    return { x, y, label, purpose: PURPOSES[Number(purpose !== 'survey')], ending: ENDINGS[Number(isCutOff(timings))] };
  });
  if (values.length === 0) return [];
  const nominal = (field: string, domain: string[], range: string[]) =>
    ({ field, type: 'nominal', title: null, scale: { domain, range }, legend: { columns: 1 } }) as const;
  const [first, second] = SIDES.map((side) => `seconds of ${comparison[side].label}`);
  const spec = timesAgainstTimes(values, [first, second], {
    color: nominal('purpose', PURPOSES, ['#0072b2', '#e69f00']),
    shape: nominal('ending', ENDINGS, ['circle', 'triangle-up']),
  });
  const caption = 'Above the line, the second side is slower. A run that was cut off shows its limit.';
  return [{ title: 'Times of the two sides', caption, spec }];
}
