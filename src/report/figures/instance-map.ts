import { basename } from 'node:path';
import { PCA } from 'ml-pca';
import { definitionOf, isAccepted } from '../../evaluation/index.js';
import { instanceSpace } from '../../selection/instance-space.js';
import { type Figure, thinned } from '../chart.js';
import type { NamedRun } from '../sources.js';
import { statusScale } from './colours.js';

const MOST_POINTS = 1000;
const LEAST_POINTS = 3;

/** The solved candidates on the first two principal components of their features, by difficulty or by winner. */
export function instanceMap(run: NamedRun): Figure[] {
  const solved = thinned(
    run.evaluations.filter(({ runs }) => runs.length > 0),
    MOST_POINTS,
  );
  const samples = run.header.samples ?? [];
  // Samples have neither parameters nor FlatZinc, so with them only the data places a point.
  const placed =
    samples.length === 0
      ? solved
      : solved.map((evaluation) => ({
          ...evaluation,
          configuration: {},
          repaired: undefined,
          features: dataOnly(evaluation.features),
        }));
  const points = instanceSpace(
    placed,
    samples.map(({ features }) => features),
  ).map((point) => (point.length === 1 && samples.length > 0 ? [...point, 0] : [...point]));
  if (solved.length === 0 || points.length < LEAST_POINTS || points[0].length < 2) return [];
  const analysis = new PCA(points, { method: 'covarianceMatrix' });
  const projected = analysis.predict(points, { nComponents: 2 });
  const explained = analysis.getExplainedVariance();
  const values = solved.map(({ status, seconds, instance = '' }, index) => ({
    x: projected.get(index, 0),
    y: projected.get(index, 1),
    status,
    verdict: isAccepted(status) ? 'accepted' : 'not accepted',
    seconds: seconds === undefined ? null : Math.max(seconds, 0.001),
    label: `${basename(instance)}: ${status}${seconds === undefined ? '' : `, ${seconds.toFixed(2)}s`}`,
  }));
  const byTime =
    definitionOf(run.header.experiment.goal).gradesByTime && values.some(({ seconds }) => seconds !== null);
  const axis = (field: 'x' | 'y', component: number) =>
    ({
      field,
      type: 'quantitative',
      title: `component ${component + 1} (${Math.round(100 * explained[component])}% of the variance)`,
      scale: { zero: false },
    }) as const;
  const candidates: Figure['spec'] = {
    data: { values },
    mark: { type: 'point', filled: true, size: 55, opacity: 0.85 },
    encoding: {
      x: axis('x', 0),
      y: axis('y', 1),
      color: byTime
        ? {
            field: 'seconds',
            type: 'quantitative',
            scale: { type: 'log', scheme: 'viridis', reverse: true },
            legend: { gradientLength: 130 },
          }
        : { field: 'status', type: 'nominal', title: null, scale: statusScale(values) },
      shape: byTime
        ? {
            field: 'verdict',
            type: 'nominal',
            title: null,
            scale: { domain: ['accepted', 'not accepted'], range: ['circle', 'cross'] },
            legend: { columns: 1, symbolFillColor: '#5b5f66' },
          }
        : undefined,
      description: { field: 'label' },
    },
  };
  if (samples.length === 0)
    return [
      {
        title: 'Instance space',
        caption: 'Candidates with similar parameters, data and FlatZinc lie close together.',
        spec: candidates,
      },
    ];
  const originals = {
    data: {
      values: samples.map(({ name }, at) => ({
        x: projected.get(solved.length + at, 0),
        y: projected.get(solved.length + at, 1),
        label: `sample ${name}`,
      })),
    },
    mark: { type: 'point', shape: 'diamond', filled: false, size: 130, strokeWidth: 2, color: '#111111', opacity: 1 },
    encoding: { x: axis('x', 0), y: axis('y', 1), description: { field: 'label' } },
  };
  const caption = 'Instances with similar data lie close together. The diamonds are the samples.';
  return [{ title: 'Instance space', caption, spec: { layer: [candidates, originals] } as Figure['spec'] }];
}

function dataOnly(features: Readonly<Record<string, number>>): Record<string, number> {
  return Object.fromEntries(Object.entries(features).filter(([name]) => name.startsWith('data.')));
}
