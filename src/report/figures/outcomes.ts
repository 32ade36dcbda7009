// What several runs achieved: figures 3, 4, 5, 7 and 8 of the AutoIG paper, and the yield over CPU time.
import { basename } from 'node:path';
import { definitionOf, GOAL_KINDS, type GoalKind, STATUSES } from '../../evaluation/index.js';
import { acceptedOf, summarise } from '../../store/index.js';
import { type Figure, thinned } from '../chart.js';
import type { NamedRun } from '../sources.js';
import { statusScale } from './colours.js';

const MOST_POINTS = 400;
const RUN_AXIS = { field: 'run', type: 'nominal', title: null, sort: null } as const;

export function outcomeFigures(runs: readonly NamedRun[]): Figure[] {
  const byGoal = GOAL_KINDS.map((goal) => ({
    goal,
    own: runs.filter(({ header }) => header.experiment.goal === goal),
  }));
  const started = runs.filter(({ evaluations }) => evaluations.length > 0);
  const fruitful = (some: readonly NamedRun[]): boolean => some.some((run) => acceptedOf(run).length > 0);
  return [
    ...byGoal.map(
      ({ goal, own }) => own.length > 0 && acceptedCounts(own, `${goal[0].toUpperCase()}${goal.slice(1)} instances`),
    ),
    started.length > 0 && statusFrequencies(started),
    ...byGoal.map(({ goal, own }) => fruitful(own) && distribution(own, goal)),
    started.length > 0 && yieldOverTime(started),
  ].filter((figure) => figure !== false);
}

function acceptedCounts(runs: readonly NamedRun[], title: string): Figure {
  const values = runs.map((run) => ({ run: run.name, instances: acceptedOf(run).length }));
  const most = Math.max(1, ...values.map(({ instances }) => instances));
  return {
    title,
    caption: 'Distinct accepted instances of each run.',
    spec: {
      data: { values },
      encoding: {
        y: RUN_AXIS,
        x: {
          field: 'instances',
          type: 'quantitative',
          axis: { tickMinStep: 1, format: 'd' },
          scale: { domain: [0, most * 1.15] },
        },
      },
      layer: [
        { mark: { type: 'bar', color: '#009e73' } },
        { mark: { type: 'text', align: 'left', dx: 4, color: 'black' }, encoding: { text: { field: 'instances' } } },
      ],
    },
  };
}

function statusFrequencies(runs: readonly NamedRun[]): Figure {
  const values = runs.flatMap((run) => {
    const { statuses } = summarise(run);
    return STATUSES.flatMap((status, order) =>
      statuses[status] ? [{ run: run.name, status, order, evaluations: statuses[status] }] : [],
    );
  });
  return {
    title: 'Statuses',
    caption: 'What became of the evaluations.',
    spec: {
      data: { values },
      mark: 'bar',
      encoding: {
        y: RUN_AXIS,
        x: { field: 'evaluations', type: 'quantitative', stack: 'normalize', title: 'share of evaluations' },
        color: { field: 'status', type: 'nominal', scale: statusScale(values), title: null },
        order: { field: 'order' },
        description: { field: 'label' },
      },
      transform: [{ calculate: 'datum.status + ": " + datum.evaluations', as: 'label' }],
    },
  };
}

function distribution(runs: readonly NamedRun[], goal: GoalKind): Figure {
  const { title, caption, axis, scale: range, value: measure } = definitionOf(goal).distribution;
  const scale = range === 'log' ? ({ type: 'log', nice: false, padding: 8 } as const) : { domain: [...range] };
  const rows = runs.map((run) =>
    acceptedOf(run).map((each) => ({
      run: run.name,
      value: measure(each),
      label: `${basename(each.instance)}: ${measure(each).toFixed(2)}`,
    })),
  );
  const spec: Figure['spec'] = {
    height: { step: 44 },
    encoding: { y: RUN_AXIS, x: { field: 'value', type: 'quantitative', title: axis, scale } },
    layer: [
      {
        data: { values: rows.flat() },
        mark: { type: 'boxplot', extent: 'min-max', size: 26, color: '#bfe6da', median: { color: 'black' } },
      },
      {
        data: { values: rows.flatMap((points) => thinned(points, MOST_POINTS)) },
        mark: { type: 'circle', color: '#00694d', opacity: 0.55, size: 28 },
        encoding: { description: { field: 'label' } },
      },
    ],
  };
  return { title, caption, spec };
}

function yieldOverTime(runs: readonly NamedRun[]): Figure {
  const curves = runs.map((run) => {
    const accepted = new Set<unknown>(acceptedOf(run));
    const points = [{ run: run.name, seconds: 0, instances: 0 }];
    for (const evaluation of run.evaluations) {
      const { seconds, instances } = points[points.length - 1];
      points.push({
        run: run.name,
        seconds: seconds + evaluation.cpuSeconds,
        instances: instances + Number(accepted.has(evaluation)),
      });
    }
    return thinned(points, MOST_POINTS);
  });
  const longest = Math.max(...curves.map((points) => points[points.length - 1].seconds));
  const [unit, divisor] = longest > 7200 ? ['hours', 3600] : longest > 300 ? ['minutes', 60] : ['seconds', 1];
  return {
    title: 'Yield over CPU time',
    caption: 'A curve that steepens means that tuning is paying off.',
    spec: {
      data: { values: curves.flat().map((point) => ({ ...point, time: point.seconds / divisor })) },
      height: 180,
      mark: { type: 'line', interpolate: 'step-after' },
      encoding: {
        x: { field: 'time', type: 'quantitative', title: `CPU ${unit}` },
        y: {
          field: 'instances',
          type: 'quantitative',
          title: 'accepted instances',
          axis: { tickMinStep: 1, format: 'd' },
        },
        color: { ...RUN_AXIS, legend: { columns: 1, labelLimit: 380 } },
      },
    },
  };
}
