import type { Figure } from '../chart.js';

interface Point {
  readonly x: number;
  readonly y: number;
  /** Shown when the pointer is over it. */
  readonly label: string;
}

/** Two times for each instance, on equal log scales, with the line on which they are the same. */
export function timesAgainstTimes(
  values: readonly Point[],
  [xTitle, yTitle]: readonly [string, string],
  marks: object,
): Figure['spec'] {
  const times = values.flatMap(({ x, y }) => [x, y]);
  const domain = [Math.min(...times) / 1.1, Math.max(...times) * 1.1];
  const axis = (field: string, title: string) =>
    ({ field, title, type: 'quantitative', scale: { type: 'log', domain, nice: false } }) as const;
  return {
    height: 340,
    encoding: { x: axis('x', xTitle), y: axis('y', yTitle) },
    layer: [
      {
        data: { values: domain.map((end) => ({ x: end, y: end })) },
        mark: { type: 'line', color: '#c4c7cc', strokeWidth: 1 },
      },
      {
        data: { values: [...values] },
        mark: { type: 'point', filled: true, size: 55, opacity: 0.85 },
        encoding: { ...marks, description: { field: 'label' } },
      },
    ],
  };
}
