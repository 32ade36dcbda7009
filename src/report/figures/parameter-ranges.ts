import { isAccepted } from '../../evaluation/index.js';
import { isTunable } from '../../racing/scale.js';
import type { Configuration } from '../../racing/space.js';
import { elitesOf } from '../../store/index.js';
import { sampleParameterOf } from '../../store/samples.js';
import { seededRandom } from '../../support/random.js';
import { type Figure, thinned } from '../chart.js';
import { positionOf, rangeOf } from '../parameters.js';
import type { NamedRun } from '../sources.js';

const MOST_POINTS = 200;
const KINDS = ['not accepted', 'accepted', 'elite'];

/** Where in each parameter's range the accepted instances and the elites lie. */
export function parameterRanges(run: NamedRun): Figure[] {
  const parameters = run.header.parameters.filter(isTunable);
  if (parameters.length === 0 || run.evaluations.length === 0) return [];
  // The names of samples are too long for the axis.
  const sample = sampleParameterOf(run.header);
  const random = seededRandom(0, 'jitter');
  const tried = (accepted: boolean): Configuration[] =>
    run.evaluations.filter(({ status }) => isAccepted(status) === accepted).map(({ configuration }) => configuration);
  const values = [tried(false), tried(true), elitesOf(run)].flatMap((configurations, kind) =>
    thinned(configurations, MOST_POINTS).flatMap((configuration) =>
      parameters.map((parameter) => ({
        parameter: `${parameter.name} ${parameter.name === sample ? '(each)' : rangeOf(parameter)}`,
        position: positionOf(parameter, configuration[parameter.name]),
        kind: KINDS[kind],
        jitter: KINDS[kind] === 'elite' ? 0.5 : 0.2 + 0.6 * random(),
        label: `${parameter.name} = ${configuration[parameter.name]}`,
      })),
    ),
  );
  const byKind = <Range>(range: Range[]) =>
    ({ field: 'kind', type: 'nominal', title: null, scale: { domain: KINDS, range } }) as const;
  const spec: Figure['spec'] = {
    data: { values },
    height: { step: 36, for: 'position' },
    mark: { type: 'point', filled: true, opacity: 0.7, size: 40 },
    encoding: {
      y: {
        field: 'parameter',
        type: 'nominal',
        title: null,
        sort: null,
        axis: { grid: true, tickBand: 'extent', labelExpr: "split(datum.label, ' ')", labelOffset: -7 },
      },
      yOffset: { field: 'jitter', type: 'quantitative', scale: { domain: [0, 1] } },
      x: {
        field: 'position',
        type: 'quantitative',
        title: 'position in the range',
        scale: { domain: [-0.03, 1.03], nice: false },
        axis: { format: '%', grid: false },
      },
      color: { ...byKind(['#c4c7cc', '#009e73', '#111111']), legend: { columns: 3 } },
      shape: byKind(['circle', 'circle', 'diamond']),
      description: { field: 'label' },
    },
  };
  return [
    { title: 'Parameter ranges', caption: 'Accepted instances that crowd one end suggest moving that bound.', spec },
  ];
}
