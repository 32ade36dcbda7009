// How solvers compare on a combined set of instances: figure 6 of the AutoIG paper.
import { lowerIsBetter } from '../../evaluation/index.js';
import type { Figure } from '../chart.js';
import type { NamedRanking } from '../sources.js';

/** More groups than this make a table's worth of bars. */
const MOST_BARS = 60;

export function scoreFigures(ranking: NamedRanking): Figure[] {
  return [
    totals(ranking),
    ...breakdown(ranking, 'problems', 'Scores by problem'),
    ...breakdown(ranking, 'sources', "Scores on each run's instances"),
  ];
}

function totals({ standings, scoring }: NamedRanking): Figure {
  const values = standings.map(({ solver, score, interval: [low, high] }) => ({ solver, score, low, high }));
  const title = `${scoring} score (${lowerIsBetter(scoring) ? 'lower' : 'higher'} is better)`;
  return {
    title: scoring === 'complete' || scoring === 'incomplete' ? 'Borda scores' : 'Scores',
    caption: 'Lines are 95% bootstrap intervals over the instances.',
    spec: {
      data: { values },
      encoding: { y: { field: 'solver', type: 'nominal', title: null, sort: null } },
      layer: [
        { mark: { type: 'bar', color: '#56b4e9' }, encoding: { x: { field: 'score', type: 'quantitative', title } } },
        {
          mark: { type: 'rule', color: 'black' },
          encoding: { x: { field: 'low', type: 'quantitative', title }, x2: { field: 'high' } },
        },
      ],
    },
  };
}

function breakdown(ranking: NamedRanking, key: 'problems' | 'sources', title: string): Figure[] {
  const values = ranking[key].flatMap(({ name, scores }) =>
    ranking.standings.map(({ solver }) => ({ name, solver, score: scores[solver] })),
  );
  if (ranking[key].length < 2 || values.length > MOST_BARS) return [];
  const solver = { field: 'solver', type: 'nominal', title: null, sort: null } as const;
  const spec: Figure['spec'] = {
    data: { values },
    height: { step: 14 },
    mark: 'bar',
    encoding: {
      y: { field: 'name', type: 'nominal', title: null },
      yOffset: { field: 'solver', sort: null },
      x: { field: 'score', type: 'quantitative' },
      color: solver,
    },
  };
  return [{ title, caption: 'A solver that loses overall may still lead on one group.', spec }];
}
