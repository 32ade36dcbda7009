import type { DryRun } from '../experiment/run/dry-run.js';
import { formatDuration } from '../settings/units.js';
import { formatConfiguration } from '../store/index.js';
import { shownPath } from '../support/paths.js';
import { counted, shellWord } from '../support/words.js';

export function dryRunSummary({ experiment, solvers, candidate, worstSeconds, evaluations, sbatch }: DryRun): string {
  const { configuration, bytes, seconds } = candidate;
  const { each, all } = worstSeconds;
  const rows = [
    ['problem', shownPath(experiment.problem)],
    ...Object.entries(solvers).map(([role, { label, version, build }]) => [role, `${label} [${version}, ${build}]`]),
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
