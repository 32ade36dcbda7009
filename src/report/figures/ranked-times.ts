// The times of ranked solvers: a cactus plot, and a scatter plot for each pair of them.
import { RESOLUTION_SECONDS } from '../../evaluation/band.js';
import { axisFromZero, logAxis } from '../drawing/chart.js';
import { ORIGINS, type Origin, originOf, type Pool, type RankedInstance, resultOf } from '../pools.js';
import { curves } from './curves.js';
import type { Figure } from './figure.js';
import type { SolverLooks } from './looks.js';
import { type Ending, pairLook, timesAgainstTimes, timesTip } from './times-against-times.js';

/** A class of the MiniZinc Challenge would otherwise give hundreds of scatter plots. */
const MOST_PAIRED_SOLVERS = 10;
/** A pair of runs is marked by the later of their endings in this list. */
const ENDINGS: readonly Ending[] = ['finished', 'timeout', 'failure'];
const FINISHING = 'To finish, a solver must solve a decision problem or give a proof.';

/** Real and generated instances each have a plot of their own. */
export function cactusPlots({ parts, solvers, limitSeconds }: Pool, lookOf: SolverLooks): Figure[] {
  return parts.map(({ origin, instances }) => {
    const finished = solvers.map((solver) =>
      instances
        .map((instance) => ({ ...instance, ...resultOf(instance, solver) }))
        .filter((result) => endingOf(result) === 'finished')
        .sort((a, b) => a.seconds - b.seconds),
    );
    const series = solvers.map((solver, at) => ({
      label: `${solver} (${finished[at].length})`,
      look: lookOf(solver),
      points: finished[at].map(({ seconds }, place) => ({ x: place + 1, y: Math.max(seconds, RESOLUTION_SECONDS) })),
    }));
    const times = series.flatMap(({ points }) => points.map(({ y }) => y));
    return {
      name: `cactus ${origin}`,
      title: `Cactus plot of the ${origin} instances`,
      caption: `How many instances each solver finishes when it has this time for each. ${FINISHING}`,
      chart: {
        x: axisFromZero(`${origin} instances finished, of ${instances.length}`, 'count', [instances.length]),
        y: logAxis('seconds', [...times, Math.max(limitSeconds, RESOLUTION_SECONDS)]),
        height: 200,
        ...curves(series),
      },
      columns: ['solver', 'finished', 'seconds', 'problem', 'instance'],
      numbers: finished
        .flatMap((results) => [...results.entries()])
        .map(([place, { solver, seconds, problem, name }]) => [solver, place + 1, seconds, problem, name]),
    };
  });
}

/** The solvers of a pair are in alphabetical order, so that the name of its plot does not depend on their scores. */
export function scatterPlots(pool: Pool): Figure[] {
  const solvers = pool.solvers.slice(0, MOST_PAIRED_SOLVERS).sort(new Intl.Collator('en').compare);
  return solvers.flatMap((first, at) => solvers.slice(at + 1).map((second) => scatterPlot(pool, first, second)));
}

function scatterPlot({ parts, solvers, limitSeconds }: Pool, first: string, second: string): Figure {
  const pairs = parts
    .flatMap(({ instances }) => instances)
    .map((instance) => {
      const results = [first, second].map((solver) => resultOf(instance, solver));
      const endings = results.map(endingOf);
      const [x, y] = results.map(({ seconds }, at) => (endings[at] === 'finished' ? seconds : limitSeconds));
      const [origin, ending] = [originOf(instance), ENDINGS.findLast((each) => endings.includes(each)) ?? 'finished'];
      const cells = [instance.problem, instance.name, origin, first, x, endings[0], second, y, endings[1]];
      return { x, y, cells, kind: kindOf(origin, ending), tip: timesTip(instance.name, x, y) };
    });
  const kinds = ORIGINS.toReversed().flatMap((origin) =>
    ENDINGS.map((ending) => ({ label: kindOf(origin, ending), look: pairLook(ending, origin === 'real') })),
  );
  const limited = solvers.length > MOST_PAIRED_SOLVERS ? ` Only the best ${MOST_PAIRED_SOLVERS} are paired.` : '';
  return {
    name: `times ${first} against ${second}`,
    title: `Times of ${first} and ${second}`,
    caption:
      `Above the diagonal, ${first} is faster. ${FINISHING} A run that did not finish is drawn at the time limit. ` +
      `A failure is a crash, a wrong answer or a lack of memory.${limited}`,
    chart: timesAgainstTimes(pairs, [`seconds of ${first}`, `seconds of ${second}`], kinds, limitSeconds),
    columns: ['problem', 'instance', 'origin', 'xSolver', 'xSeconds', 'xEnding', 'ySolver', 'ySeconds', 'yEnding'],
    numbers: pairs.map(({ cells }) => cells),
  };
}

function kindOf(origin: Origin, ending: Ending): string {
  return ending === 'finished' ? origin : `${origin}, ${ending}`;
}

function endingOf({ outcome, objective }: RankedInstance['results'][number]): Ending {
  if (outcome === 'optimal' || outcome === 'unsatisfiable') return 'finished';
  // A solution has no objective only in a decision problem.
  if (outcome === 'satisfiable') return objective === undefined ? 'finished' : 'timeout';
  return outcome === 'unknown' ? 'timeout' : 'failure';
}
