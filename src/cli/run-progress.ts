import { mean } from 'simple-statistics';
import { timedInstances } from '../comparison/instances.js';
import { surveyOf } from '../comparison/overall.js';
import { definitionOf, inRoles } from '../evaluation/index.js';
import type { RunEvent } from '../experiment/run/types.js';
import type { Experiment } from '../settings/resolve.js';
import { formatDuration } from '../settings/units.js';
import { problemName, type Run, type Summary, summarise } from '../store/index.js';
import { shownPath } from '../support/paths.js';
import { counted } from '../support/words.js';
import type { SolverIdentity } from '../targets/types.js';
import { ProgressDisplay } from './progress.js';

/** Shows a run's events on standard error. */
export class RunProgress extends ProgressDisplay {
  readonly onEvent = (event: RunEvent): void => {
    if (event.type === 'started') this.follow(event.run, event.experiment);
    else if (event.type === 'finding')
      console.error(`Found ${shownPath(event.finding.folder)}: ${event.finding.symptom}`);
    else if (event.type !== 'evaluation')
      console.error(event.type === 'warning' ? `warning: ${event.message}` : event.message);
  };

  private follow(run: Run, experiment: Experiment): void {
    // One command may have several runs, one after another.
    this.stop();
    const before = summarise(run);
    const startedMs = performance.now();
    let now = before;
    console.error(opening(run, experiment, before));
    this.start(() => {
      if (now.evaluations !== run.evaluations.length) now = summarise(run);
      const left = secondsLeft(experiment, before, now, (performance.now() - startedMs) / 1000);
      const accepted = now.ladder
        ? `${now.ladder.filled}/${now.ladder.steps} steps filled`
        : `${now.accepted}${experiment.count ? `/${experiment.count}` : ''} ${experiment.widest ? 'confirmed' : 'accepted'}`;
      const progress =
        experiment.goal === 'compared'
          ? `${counted(now.evaluations, 'evaluation')}${ratioSoFar(run)}`
          : now.findings === undefined
            ? `${now.evaluations}/${run.budget} evaluations, ${accepted}`
            : `${counted(now.evaluations, 'evaluation')}, ${counted(now.findings, 'finding')}`;
      // Nothing tells when a ladder will be full, so its limits give only a bound.
      const time = Number.isFinite(left)
        ? `, ${now.ladder ? 'at most' : 'about'} ${formatDuration(Math.ceil(left))} left`
        : '';
      return [`${progress}${time}`, statusCounts(now)].filter(Boolean);
    });
  }
}

function ratioSoFar(run: Run): string {
  const gaps = surveyOf(timedInstances(run.evaluations), run.header).instances.map(({ gap }) => gap);
  return gaps.length > 0 ? `, second over first about ${Math.exp(mean(gaps)).toFixed(2)}` : '';
}

export function statusCounts({ statuses }: Summary): string {
  return Object.entries(statuses)
    .sort(([, a], [, b]) => b - a)
    .map(([status, count]) => `${status} ${count}`)
    .join(', ');
}

function opening(run: Run, experiment: Experiment, { solvers, evaluations }: Summary): string {
  const named = (solver?: SolverIdentity): string => `${solver?.label} [${solver?.version}, ${solver?.build}]`;
  const [min, max] = [experiment.minTime, experiment.maxTime].map(formatDuration);
  const wanted = definitionOf(experiment.goal).wanted(inRoles(experiment.goal, solvers).map(named), min, max);
  const isFuzzing = experiment.goal === 'faulty';
  const oracle = solvers.oracle ? ` The ${isFuzzing ? 'referee' : 'oracle'} is ${named(solvers.oracle)}.` : '';
  const stops = [
    experiment.ladder && `all ${experiment.ladder} steps of the ladder are filled`,
    experiment.stopEarly === 'on' && 'the answer is clear',
    run.budget !== definitionOf(experiment.goal).defaults.openBudget && counted(run.budget, 'evaluation'),
    experiment.count &&
      !experiment.widest &&
      (isFuzzing ? counted(experiment.count, 'finding') : `${experiment.count} accepted`),
    experiment.wallTime && formatDuration(experiment.wallTime),
    experiment.cpuTime && `${formatDuration(experiment.cpuTime)} of CPU`,
  ];
  const verb = evaluations > 0 ? `Resuming after ${evaluations} evaluations in` : 'Writing to';
  return `Looking for ${problemName(experiment)} instances ${wanted}${experiment.widest ? `, by the widest gap in ${experiment.gap ?? 'time'}` : ''}.${oracle}\n${verb} ${shownPath(run.directory)}, ${experiment.jobs} at a time, until ${stops.filter(Boolean).join(' or ')}.`;
}

/** Until the first stop rule holds, at the pace since this start. */
function secondsLeft(experiment: Experiment, before: Summary, now: Summary, elapsed: number): number {
  const until = (target: number | undefined, key: 'evaluations' | 'accepted' | 'cpuSeconds'): number =>
    target === undefined || now[key] === before[key]
      ? Number.POSITIVE_INFINITY
      : (elapsed * (target - now[key])) / (now[key] - before[key]);
  const wall = (experiment.wallTime ?? Number.POSITIVE_INFINITY) - elapsed;
  const rules = [
    until(experiment.budget, 'evaluations'),
    until(now.findings === undefined && !experiment.widest ? experiment.count : undefined, 'accepted'),
    until(experiment.cpuTime, 'cpuSeconds'),
  ];
  return Math.max(0, Math.min(wall, ...rules));
}
