import { basename } from 'node:path';
import type { Verification } from '../../verification/index.js';
import { type Figure, thinned } from '../chart.js';
import { statusScale } from './colours.js';

const MOST_POINTS = 1000;

export function oldAgainstNew({ instances }: Verification): Figure[] {
  const values = thinned(instances, MOST_POINTS).flatMap(
    ({ file, before: { seconds: before }, after: { seconds: after, status } }) =>
      before && after
        ? [{ before, after, status, label: `${basename(file)}: ${before.toFixed(2)}s, now ${after.toFixed(2)}s` }]
        : [],
  );
  if (values.length === 0) return [];
  const times = values.flatMap(({ before, after }) => [before, after]);
  const domain = [Math.min(...times) / 1.1, Math.max(...times) * 1.1];
  const axis = (field: string, title: string) =>
    ({ field, title, type: 'quantitative', scale: { type: 'log', domain, nice: false } }) as const;
  const spec: Figure['spec'] = {
    height: 340,
    encoding: { x: axis('before', 'seconds when accepted'), y: axis('after', 'seconds now') },
    layer: [
      {
        data: { values: domain.map((end) => ({ before: end, after: end })) },
        mark: { type: 'line', color: '#c4c7cc', strokeWidth: 1 },
      },
      {
        data: { values },
        mark: { type: 'point', filled: true, size: 55, opacity: 0.85 },
        encoding: {
          color: { field: 'status', type: 'nominal', title: null, scale: statusScale(values) },
          description: { field: 'label' },
        },
      },
    ],
  };
  return [
    {
      title: 'Old against new times',
      caption: 'On the line, nothing changed. A run that was cut off shows its limit.',
      spec,
    },
  ];
}
