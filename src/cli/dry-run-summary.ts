import { sum } from 'simple-statistics';
import type { DryRun } from '../experiment/run/dry-run.js';
import { formatDuration } from '../settings/units.js';
import { formatConfiguration } from '../store/index.js';
import { targetSeconds } from '../store/ladder.js';
import { shownPath } from '../support/paths.js';
import { counted, shellWord } from '../support/words.js';

export function dryRunSummary({ experiment, solvers, candidate, worstSeconds, evaluations, sbatch }: DryRun): string {
  const { configuration, bytes, seconds } = candidate;
  const { each, all } = worstSeconds;
  const rows = [
    ['problem', shownPath(experiment.problem)],
    ...Object.entries(solvers).map(([role, { label, version, build }]) => [role, `${label} [${version}, ${build}]`]),
    ...ladderRows(experiment),
    [
      'candidate',
      `${counted(bytes, 'byte')} in ${formatDuration(seconds)}, from ${formatConfiguration(configuration) || 'no parameters'}`,
    ],
    [
      'worst case',
      `${formatDuration(all)} of CPU time: up to ${counted(evaluations, 'evaluation')} of up to ${formatDuration(each)}, ${experiment.jobs} at a time`,
    ],
    ...(sbatch ? [['submits', sbatch.map(shellWord).join(' ')]] : []),
  ];
  return [
    'The experiment is ready to run. Nothing was written or submitted.',
    ...rows.map(([name, text]) => `  ${name.padEnd(10)} ${text}`),
  ].join('\n');
}

function ladderRows({ ladder: steps, minTime, maxTime, runsPerInstance }: DryRun['experiment']): string[][] {
  if (steps === undefined) return [];
  const plan = { steps, minSeconds: minTime, maxSeconds: maxTime };
  const targets = Array.from({ length: steps }, (_, step) => targetSeconds(plan, step));
  const [first, last, timing] = [targets[0], targets[steps - 1], runsPerInstance * sum(targets)].map(formatDuration);
  const factor = (targets[1] / targets[0]).toFixed(2);
  return [
    ['ladder', `${steps} steps that aim at ${first} to ${last}, each ${factor} times the one before`],
    ['best case', `${timing} of CPU time, for ${counted(runsPerInstance, 'run')} of each step and no miss`],
  ];
}
