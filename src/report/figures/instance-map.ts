import { basename } from 'node:path';
import { PCA } from 'ml-pca';
import { RESOLUTION_SECONDS } from '../../evaluation/band.js';
import { definitionOf, isAccepted } from '../../evaluation/index.js';
import { instanceSpace } from '../../selection/instance-space.js';
import { formatDuration } from '../../settings/units.js';
import type { Evaluation } from '../../store/index.js';
import { type Axis, extentOf, INK, type LegendEntry, type Look, type Mark } from '../drawing/chart.js';
import type { NamedRun } from '../sources.js';
import { thinned } from '../thinned.js';
import type { Figure } from './figure.js';
import { PLUS, statusLooks } from './looks.js';

const MOST_POINTS = 1000;
const LEAST_POINTS = 3;
/** From quick to slow. Each is darker than the one before, so they keep their order in grey. */
const TIME_COLOURS = ['#fde725', '#35b779', '#31688e', '#440154'];
const UNTIMED_COLOUR = '#ffffff';
const SAMPLE = { label: 'sample', look: { colour: INK, shape: 'diamond', isHollow: true } };

/** The look of each of some evaluations, and the legend that explains them. */
interface Colouring {
  readonly looks: readonly Look[];
  readonly legend: readonly LegendEntry[];
}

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
  const positions = points.map((_, at) => ({ x: projected.get(at, 0), y: projected.get(at, 1) }));
  const axis = (field: 'x' | 'y', component: number): Axis => {
    const [low, high] = extentOf(positions.map((position) => position[field]));
    // What is left of a component without variance is rounding error.
    const margin = Math.max(0.05 * (high - low), 0.01);
    const title = `component ${component + 1} (${Math.round(100 * explained[component]) || 0}% of the variance)`;
    return { title, kind: 'linear', domain: [low - margin, high + margin] };
  };
  const isTimed =
    definitionOf(run.header.experiment.goal).gradesByTime && solved.some(({ seconds }) => seconds !== undefined);
  const { looks, legend } = isTimed ? byTime(solved) : byStatus(solved);
  const drawn = [
    ...solved.map(({ status, seconds, instance = '' }, at) => {
      const tip = `${basename(instance)}: ${status}${seconds === undefined ? '' : `, ${seconds.toFixed(2)}s`}`;
      return { cells: [basename(instance), status, seconds], look: looks[at], size: 36, tip };
    }),
    ...samples.map(({ name }) => ({ cells: [name, 'sample', undefined], ...SAMPLE, size: 130, tip: `sample ${name}` })),
  ];
  return [
    {
      name: 'instance space',
      title: 'Instance space',
      caption:
        samples.length === 0
          ? 'Candidates with similar parameters, data and FlatZinc lie close together.'
          : 'Instances with similar data lie close together. The large diamonds are the samples.',
      chart: {
        x: axis('x', 0),
        y: axis('y', 1),
        height: 230,
        marks: drawn.map(({ look, size, tip }, at): Mark => ({ type: 'point', ...positions[at], look, size, tip })),
        legend: samples.length === 0 ? legend : [...legend, SAMPLE],
      },
      columns: ['instance', 'status', 'seconds', 'component1', 'component2'],
      numbers: drawn.map(({ cells }, at) => [...cells, positions[at].x, positions[at].y]),
    },
  ];
}

function byStatus(evaluations: readonly Evaluation[]): Colouring {
  const present = statusLooks(evaluations.map(({ status }) => status));
  return {
    looks: evaluations.map(({ status }) => present[present.findIndex((one) => one.status === status)].point),
    legend: present.map(({ status, point }) => ({ label: status, look: point })),
  };
}

/** The colour gives the time, in equal steps on a log scale, and the shape says whether the instance was accepted. */
function byTime(evaluations: readonly Evaluation[]): Colouring {
  const [least, most] = extentOf(evaluations.flatMap(({ seconds }) => seconds ?? []));
  const low = Math.max(least, RESOLUTION_SECONDS);
  const starts = TIME_COLOURS.map((_, step) => low * Math.max(2, most / low) ** (step / TIME_COLOURS.length));
  const colourOf = (seconds?: number): string =>
    seconds === undefined
      ? UNTIMED_COLOUR
      : TIME_COLOURS[starts.findLastIndex((start) => start <= Math.max(seconds, low))];
  const shapeOf = (accepted: boolean): string => (accepted ? 'circle' : PLUS);
  return {
    looks: evaluations.map(({ status, seconds }) => ({
      colour: colourOf(seconds),
      shape: shapeOf(isAccepted(status)),
    })),
    legend: [
      ...TIME_COLOURS.map((colour, step) => ({ label: `from ${formatDuration(starts[step])}`, look: { colour } })),
      { label: 'accepted', look: { colour: '#8d9199', shape: shapeOf(true) } },
      { label: 'not accepted', look: { colour: '#8d9199', shape: shapeOf(false) } },
    ],
  };
}

function dataOnly(features: Readonly<Record<string, number>>): Record<string, number> {
  return Object.fromEntries(Object.entries(features).filter(([name]) => name.startsWith('data.')));
}
