import { isAccepted } from '../../evaluation/index.js';
import { isTunable } from '../../racing/scale.js';
import type { Configuration } from '../../racing/space.js';
import { elitesOf } from '../../store/index.js';
import { sampleParameterOf } from '../../store/samples.js';
import { seededRandom } from '../../support/random.js';
import { INK, type Mark } from '../drawing/chart.js';
import { positionOf, rangeOf } from '../parameters.js';
import type { NamedRun } from '../sources.js';
import { thinned } from '../thinned.js';
import { type Figure, rowFigures } from './figure.js';

const MOST_POINTS = 200;
const ROW_HEIGHT = 30;

/** Where in each parameter's range the accepted instances and the elites lie. */
export function parameterRanges(run: NamedRun): Figure[] {
  const parameters = run.header.parameters.filter(isTunable);
  if (parameters.length === 0 || run.evaluations.length === 0) return [];
  // The names of samples are too long for the label.
  const sample = sampleParameterOf(run.header);
  const tried = (accepted: boolean): Configuration[] =>
    run.evaluations.filter(({ status }) => isAccepted(status) === accepted).map(({ configuration }) => configuration);
  const kinds = [
    { label: 'not accepted', own: tried(false), look: { colour: '#a9adb4', shape: 'circle', isHollow: true } },
    { label: 'accepted', own: tried(true), look: { colour: '#009e73', shape: 'circle' } },
    { label: 'elite', own: elitesOf(run), look: { colour: INK, shape: 'diamond' } },
  ].filter(({ own }) => own.length > 0);
  const rows = parameters.map((parameter) => {
    const { name } = parameter;
    const marks = (y: number): Mark[] => {
      const random = seededRandom(0, `jitter ${name}`);
      return kinds.flatMap(({ label, own, look }) =>
        thinned(own, MOST_POINTS).map((configuration) => ({
          type: 'point',
          x: positionOf(parameter, configuration[name]),
          ...(label === 'elite' ? { y } : { y: y + 0.55 * ROW_HEIGHT * (random() - 0.5), size: 20 }),
          look,
          tip: `${name} = ${configuration[name]}`,
        })),
      );
    };
    const numbers = kinds.flatMap(({ label, own }) =>
      own.map(({ [name]: value }) => [name, label, value, positionOf(parameter, value)]),
    );
    return { label: `${name} ${name === sample ? '(each)' : rangeOf(parameter)}`, height: ROW_HEIGHT, marks, numbers };
  });
  return rowFigures(
    {
      name: 'parameter ranges',
      title: 'Parameter ranges',
      caption: 'Accepted instances that crowd one end suggest moving that bound.',
      columns: ['parameter', 'kind', 'value', 'position'],
    },
    { x: { title: 'position in the range', kind: 'share', domain: [-0.03, 1.03] }, rows, legend: kinds },
  );
}
