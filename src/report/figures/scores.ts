// How solvers compare on real and on generated instances: figure 6 of the AutoIG paper.
import { lowerIsBetter } from '../../evaluation/index.js';
import { groupBy } from '../../instance/numbers.js';
import { axisFromZero, INK, type Mark } from '../drawing/chart.js';
import { type Part, type Pool, partsOf, sizeOf } from '../pools.js';
import { type Figure, rowFigures } from './figure.js';
import type { SolverLooks } from './looks.js';

const BAR_HEIGHT = 11;
const INTERVALS = 'Scores are means over the instances, and lines are their 95% bootstrap intervals.';

interface Group {
  readonly name: string;
  readonly parts: readonly Part[];
}

export function scoreFigures(pool: Pool, lookOf: SolverLooks): Figure[] {
  const instances = pool.rankings.flatMap((ranking) => ranking.instances);
  const breakdown = (key: 'problem' | 'source', title: string): Figure[] => {
    const named = [...groupBy(instances, (instance) => instance[key])].flatMap(([name, own]) =>
      name === undefined ? [] : { name, parts: partsOf(pool, own) },
    );
    if (named.length < 2) return [];
    const caption = `A solver that loses overall may still lead on one group. ${INTERVALS}`;
    return scoreBars({ name: `scores by ${key}`, title, caption }, key, named, pool, lookOf);
  };
  const problems = [...new Set(instances.map(({ problem }) => problem))];
  const all = { name: problems.length === 1 ? problems[0] : `${problems.length} problems`, parts: pool.parts };
  const title = pool.scoring === 'complete' || pool.scoring === 'incomplete' ? 'Borda scores' : 'Scores';
  return [
    ...breakdown('problem', 'Scores by problem'),
    ...scoreBars({ name: 'scores', title, caption: INTERVALS }, 'problem', [all], pool, lookOf),
    ...breakdown('source', "Scores on each run's instances"),
  ];
}

/** Real instances have the left panel and generated ones the right. Means make sets of different sizes comparable. */
function scoreBars(
  about: Pick<Figure, 'name' | 'title' | 'caption'>,
  column: string,
  groups: readonly Group[],
  { solvers, scoring, parts: overall }: Pool,
  lookOf: SolverLooks,
): Figure[] {
  const origins = overall
    .map(({ origin }) => origin)
    .filter((origin) => groups.some(({ parts }) => parts.some((part) => part.origin === origin)));
  const rows = groups.flatMap(({ name, parts }) =>
    solvers.map((solver) => {
      const scores = parts.flatMap(({ origin, instances: { length: size }, standings }) =>
        standings
          .filter((standing) => standing.solver === solver)
          .map(({ rank, score, interval: [low, high] }) => ({
            ...{ origin, size, rank, score },
            ...{ mean: score / size, low: low / size, high: high / size },
          })),
      );
      const look = lookOf(solver);
      return {
        ...{ group: `${name} (${sizeOf(parts)})`, label: solver, look, scores },
        numbers: scores.map((one) => [
          name,
          one.origin,
          one.size,
          solver,
          one.rank,
          one.score,
          one.mean,
          one.low,
          one.high,
        ]),
        marks: (y: number, panel: number): Mark[] =>
          scores
            .filter(({ origin }) => origin === origins[panel])
            .flatMap(({ rank, mean, low, high }) => [
              { type: 'bar', x: 0, x2: mean, y, height: BAR_HEIGHT, look, tip: `${solver}: rank ${rank}` },
              { type: 'rule', x: low, x2: high, y, y2: y, look: { colour: INK } },
              { type: 'note', x: Math.max(mean, high), y, text: mean.toFixed(mean < 10 ? 2 : 0) },
            ]),
      };
    }),
  );
  const title = `mean ${scoring} score (${lowerIsBetter(scoring) ? 'lower' : 'higher'} is better)`;
  const ends = rows.flatMap(({ scores }) => scores.flatMap(({ mean, high }) => [mean, high]));
  return rowFigures(
    { ...about, columns: [column, 'origin', 'instances', 'solver', 'rank', 'score', 'mean', 'meanLow', 'meanHigh'] },
    { x: axisFromZero(title, 'linear', ends), rows, panels: origins.length > 1 ? origins : undefined },
  );
}
