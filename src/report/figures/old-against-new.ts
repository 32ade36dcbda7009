import { basename } from 'node:path';
import type { Verification } from '../../verification/index.js';
import { type Figure, thinned } from '../chart.js';
import { statusScale } from './colours.js';
import { timesAgainstTimes } from './times-against-times.js';

const MOST_POINTS = 1000;

export function oldAgainstNew({ instances }: Verification): Figure[] {
  const values = thinned(instances, MOST_POINTS).flatMap(
    ({ file, before: { seconds: before }, after: { seconds: after, status } }) =>
      before && after
        ? [{ x: before, y: after, status, label: `${basename(file)}: ${before.toFixed(2)}s, now ${after.toFixed(2)}s` }]
        : [],
  );
  if (values.length === 0) return [];
  const spec = timesAgainstTimes(values, ['seconds when accepted', 'seconds now'], {
    color: { field: 'status', type: 'nominal', title: null, scale: statusScale(values) },
  });
  return [
    {
      title: 'Old against new times',
      caption: 'On the line, nothing changed. A run that was cut off shows its limit.',
      spec,
    },
  ];
}
