// What the runs of one goal achieved: figures 3, 4, 5, 7 and 8 of the AutoIG paper.
import { basename } from 'node:path';
import { quantile } from 'simple-statistics';
import { definitionOf, type GoalKind } from '../../evaluation/index.js';
import { acceptedOf } from '../../store/index.js';
import { seededRandom } from '../../support/random.js';
import { type Axis, axisFromZero, INK, type Look, logAxis, type Mark, type Row } from '../drawing/chart.js';
import type { NamedRun } from '../sources.js';
import { thinned } from '../thinned.js';
import { type Figure, rowFigures } from './figure.js';
import { type SolverLooks, statusLooks } from './looks.js';

const MOST_POINTS_IN_ROW = 60;
const BAR_HEIGHT = 11;
const BOX_HEIGHT = 14;
/** The columns that say which run a line of numbers is about. */
const RUN_COLUMNS = ['problem', 'solver', 'against', 'run'];

/** `runs` all have this goal. */
export function outcomeFigures(goal: GoalKind, runs: readonly NamedRun[], lookOf: SolverLooks): Figure[] {
  const rows = runs.map((run) => {
    const [solver, ...others] = run.contestants;
    const cells = [run.problem, solver, others.join(', '), run.name];
    return { run, cells, group: run.problem, label: run.shortName, look: lookOf(solver) };
  });
  return [...acceptedCounts(goal, rows), ...statusFrequencies(goal, rows), ...distribution(goal, rows)];
}

interface RunRow extends Omit<Row, 'marks'> {
  readonly run: NamedRun;
  readonly look: Look;
  /** The values of `RUN_COLUMNS`. */
  readonly cells: readonly string[];
}

function acceptedCounts(goal: GoalKind, rows: readonly RunRow[]): Figure[] {
  const counts = rows.map(({ run }) => acceptedOf(run).length);
  const pairs = goal === 'discriminating' ? ' In "a > b", a is the favoured solver and b is the base solver.' : '';
  return rowFigures(
    {
      name: `${goal} instances`,
      title: `${goal[0].toUpperCase()}${goal.slice(1)} instances`,
      caption: `The number of distinct instances that each run accepted.${pairs}`,
      columns: [...RUN_COLUMNS, 'instances'],
    },
    {
      x: axisFromZero(`${goal} instances`, 'count', counts),
      rows: rows.map((row, at) => ({
        ...row,
        numbers: [[...row.cells, counts[at]]],
        marks: (y) => [
          { type: 'bar', x: 0, x2: counts[at], y, height: BAR_HEIGHT, look: row.look, tip: row.run.name },
          { type: 'note', x: counts[at], y, text: String(counts[at]) },
        ],
      })),
    },
  );
}

function statusFrequencies(goal: GoalKind, rows: readonly RunRow[]): Figure[] {
  const looks = statusLooks(rows.flatMap(({ run }) => run.evaluations.map(({ status }) => status)));
  if (looks.length === 0) return [];
  const stacks = rows.map((row) => {
    const { evaluations } = row.run;
    let end = 0;
    const parts = looks.flatMap(({ status, area }) => {
      const count = evaluations.filter((each) => each.status === status).length;
      const share = count / evaluations.length;
      end += share;
      return count > 0 ? { status, count, share, x: end - share, x2: end, look: area } : [];
    });
    return {
      ...row,
      numbers: parts.map(({ status, count, share }) => [...row.cells, status, count, share]),
      marks: (y: number): Mark[] => [
        ...parts.map(
          ({ status, count, x, x2, look }) =>
            ({ type: 'bar', x, x2, y, height: BAR_HEIGHT + 1, look, tip: `${status}: ${count}` }) as const,
        ),
        { type: 'note', x: 1, y, text: String(evaluations.length) },
      ],
    };
  });
  return rowFigures(
    {
      name: `${goal} statuses`,
      title: 'Statuses',
      caption: `What became of the evaluations of each ${goal} run. The number after a bar counts them.`,
      columns: [...RUN_COLUMNS, 'status', 'evaluations', 'share'],
    },
    {
      x: { title: 'share of evaluations', kind: 'share', domain: [0, 1] },
      rows: stacks,
      legend: looks.map(({ status, area }) => ({ label: status, look: area })),
    },
  );
}

function distribution(goal: GoalKind, rows: readonly RunRow[]): Figure[] {
  const { title, caption, axis, scale, value: measure } = definitionOf(goal).distribution;
  const measured = rows.map(({ run }) =>
    acceptedOf(run)
      .map((each) => ({ instance: basename(each.instance), value: measure(each) }))
      .filter(({ value }) => Number.isFinite(value))
      .sort((a, b) => a.value - b.value),
  );
  const values = measured.flat().map(({ value }) => value);
  if (values.length === 0) return [];
  const x: Axis = scale === 'log' ? logAxis(axis, values) : { title: axis, kind: 'linear', domain: scale };
  return rowFigures(
    { name: title, title, caption, columns: [...RUN_COLUMNS, 'instance', axis] },
    {
      x,
      rows: rows.map((row, at) => ({
        ...row,
        height: BOX_HEIGHT + 4,
        numbers: measured[at].map(({ instance, value }) => [...row.cells, instance, value]),
        marks: (y) =>
          measured[at].length > 0
            ? boxPlot(measured[at], y, row.look)
            : [{ type: 'note', x: x.domain[0], y, text: 'none' }],
      })),
    },
  );
}

/** A box over the quartiles with a line at the median, whiskers to the extremes, and points. `sorted` is not empty. */
function boxPlot(sorted: readonly { instance: string; value: number }[], y: number, look: Look): Mark[] {
  const values = sorted.map(({ value }) => value);
  const [least, lower, median, upper, most] = quantile(values, [0, 0.25, 0.5, 0.75, 1]);
  const random = seededRandom(0, 'jitter');
  const tip = `median ${median.toFixed(2)}, quartiles ${lower.toFixed(2)} and ${upper.toFixed(2)}`;
  const reach = BOX_HEIGHT / 2 + 1;
  return [
    { type: 'rule', x: least, x2: most, y, y2: y, look },
    { type: 'bar', x: lower, x2: upper, y, height: BOX_HEIGHT, look: { ...look, isHollow: true }, tip },
    ...thinned(sorted, MOST_POINTS_IN_ROW).map(
      ({ instance, value }): Mark => ({
        type: 'point',
        x: value,
        y: y + (random() - 0.5) * (BOX_HEIGHT - 6),
        look,
        size: 11,
        tip: `${instance}: ${value.toFixed(2)}`,
      }),
    ),
    { type: 'rule', x: median, x2: median, y: y - reach, y2: y + reach, look: { colour: INK } },
  ];
}
