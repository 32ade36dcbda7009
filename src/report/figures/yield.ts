import { acceptedOf } from '../../store/index.js';
import { axisFromZero } from '../drawing/chart.js';
import type { NamedRun } from '../sources.js';
import { curves } from './curves.js';
import type { Figure } from './figure.js';
import type { SolverLooks } from './looks.js';

/** How many instances each run had accepted after each amount of CPU time. */
export function yieldOverTime(runs: readonly NamedRun[], lookOf: SolverLooks): Figure[] {
  const started = runs.filter(({ evaluations }) => evaluations.length > 0);
  if (started.length === 0) return [];
  const histories = started.map(historyOf);
  const ends = histories.map((history) => history[history.length - 1]);
  const longest = Math.max(...ends.map(({ seconds }) => seconds));
  const [unit, divisor] = longest > 7200 ? ['hours', 3600] : longest > 300 ? ['minutes', 60] : ['seconds', 1];
  const series = started.map(({ name, contestants }, at) => ({
    label: name,
    look: lookOf(contestants[0]),
    points: histories[at].flatMap(({ seconds, instances }, step, all) =>
      [all[Math.max(0, step - 1)].instances, instances].map((y) => ({ x: seconds / divisor, y })),
    ),
  }));
  const counts = ends.map(({ instances }) => instances);
  return [
    {
      name: 'yield over CPU time',
      title: 'Yield over CPU time',
      caption: 'A curve that steepens means that tuning is paying off.',
      chart: {
        x: axisFromZero(`CPU ${unit}`, 'linear', [longest / divisor]),
        y: axisFromZero('accepted instances', 'count', counts),
        height: 160,
        ...curves(series),
      },
      columns: ['run', 'cpuSeconds', 'instances'],
      numbers: started.flatMap(({ name }, at) =>
        histories[at].map(({ seconds, instances }) => [name, seconds, instances]),
      ),
    },
  ];
}

/** The totals at the start, at each accepted instance and at the end. */
function historyOf(run: NamedRun): { seconds: number; instances: number }[] {
  const accepted = new Set<unknown>(acceptedOf(run));
  let [seconds, instances] = [0, 0];
  const history = [{ seconds, instances }];
  for (const evaluation of run.evaluations) {
    seconds += evaluation.cpuSeconds;
    instances += Number(accepted.has(evaluation));
    if (accepted.has(evaluation) || evaluation === run.evaluations.at(-1)) history.push({ seconds, instances });
  }
  return history;
}
