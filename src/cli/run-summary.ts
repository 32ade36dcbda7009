import { join } from 'node:path';
import type { Ending } from '../experiment/run/types.js';
import { adviceFor, adviceLines } from '../report/advice/advice.js';
import { resumeCommand } from '../report/advice/remedies.js';
import { rivalTallies } from '../report/advice/rivals.js';
import type { ExperimentResult } from '../report/closing.js';
import { faultGroups } from '../report/findings.js';
import { formatDuration } from '../settings/units.js';
import type { Run } from '../store/index.js';
import { LADDER_FOLDER, LADDER_TABLE } from '../store/ladder-folder.js';
import { tableName } from '../store/summary.js';
import { commandLine } from '../support/invocation.js';
import { shownPath } from '../support/paths.js';
import { counted, listed } from '../support/words.js';
import { fuzzSummary } from './fuzz-summary.js';
import { statusCounts } from './run-progress.js';

/** The report and `summary.json` have them all. */
const MOST_SAMPLES = 20;
const MOST_FAULT_GROUPS = 5;

export const ENDINGS: Readonly<Record<Ending, string>> = {
  budget: 'the budget is spent',
  count: 'the count is reached',
  'wall-time': 'the wall time is up',
  'cpu-time': 'the CPU time is up',
  exhausted: 'no configuration has a new candidate left',
  'empty-band': 'nothing seems to fit the band',
  decided: 'the answer is clear',
  'ladder-full': 'the ladder is full',
  interrupted: 'interrupted',
};

/** The closing words of a run: where the instances are, or why there are none. */
export function runSummary(result: ExperimentResult): string {
  const { run, summary, ending, report } = result;
  if (run.header.experiment.goal === 'faulty') return fuzzSummary(result, ENDINGS[ending]);
  const file = (name: string): string => shownPath(join(run.directory, name));
  const found = counted(summary.accepted, `${run.header.experiment.goal} instance`);
  const times = `${formatDuration(summary.wallSeconds)} (${formatDuration(summary.cpuSeconds)} of CPU)`;
  const lines = [`${found} from ${counted(summary.evaluations, 'evaluation')} in ${times}; ${ENDINGS[ending]}.`];
  if (summary.evaluations > 0) lines.push(`  statuses   ${statusCounts(summary)}`);
  const samples = Object.entries(summary.samples ?? {}).map(([sample, count]) => `${count} from ${sample}`);
  if (summary.accepted > 0 && samples.length > 0) lines.push(`  samples    ${listed(samples, MOST_SAMPLES)}`);
  const rivals = rivalTallies(run).map(({ label, met, rejected }) => `${label} rejected ${rejected} of ${met}`);
  if (rivals.length > 0) lines.push(`  rivals     ${rivals.join(', ')}`);
  if (summary.ladder)
    lines.push(
      `  ladder     ${file(LADDER_FOLDER)} (${summary.ladder.filled} of ${summary.ladder.steps} steps)`,
      `  table      ${file(join(LADDER_FOLDER, LADDER_TABLE))}`,
    );
  else if (summary.accepted > 0)
    lines.push(`  instances  ${file('instances')}`, `  table      ${file(tableName(run))}`);
  if (summary.faults > 0) lines.push(`  faults     ${file('faults')} (${summary.faults})`, ...faultLines(run));
  lines.push(`  report     ${shownPath(report)}`);
  const advice = adviceFor(run, shownPath);
  const goOn = commandLine(resumeCommand(run), shownPath);
  if (ending !== 'exhausted' && ending !== 'ladder-full' && goOn !== advice.command) lines.push(`  to go on   ${goOn}`);
  return [...lines, '', ...adviceLines(advice)].join('\n');
}

/** The commonest symptoms, each with the command that shrinks its smallest instance. */
function faultLines({ directory, evaluations }: Run): string[] {
  const groups = faultGroups(evaluations);
  const lines = groups
    .slice(0, MOST_FAULT_GROUPS)
    .flatMap(({ solver, symptom, folders }) => [
      `${folders.length} of ${solver}: ${symptom}`,
      `  ${commandLine(['shrink', join(directory, folders[0])], shownPath)}`,
    ]);
  if (groups.length > MOST_FAULT_GROUPS) lines.push(`and ${counted(groups.length - MOST_FAULT_GROUPS, 'rarer kind')}`);
  return lines.map((line) => `             ${line}`);
}
