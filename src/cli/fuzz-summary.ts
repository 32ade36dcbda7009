import { join } from 'node:path';
import { BUG_REPORT } from '../experiment/findings/folder.js';
import { resumeCommand } from '../report/advice/remedies.js';
import type { ExperimentResult } from '../report/closing.js';
import { factsOf, fuzzNotes } from '../report/findings.js';
import { formatDuration } from '../settings/units.js';
import { type Finding, readFindings, triedBy } from '../store/findings.js';
import { problemName } from '../store/index.js';
import { commandLine } from '../support/invocation.js';
import { shownPath } from '../support/paths.js';
import { counted, listed } from '../support/words.js';
import { statusCounts } from './run-progress.js';

/** The report and `summary.json` have them all. */
const MOST_CONSTRAINTS = 30;
const REASON_LINES = 3;

/** The closing words of a run that looks for faults. `ending` says why it stopped. */
export function fuzzSummary({ run, summary, report }: ExperimentResult, ending: string): string {
  const findings = readFindings(run.directory);
  const { instances, constraints } = triedBy(run);
  const found = findings.length > 0 ? counted(findings.length, 'finding') : 'No finding';
  const tried = counted(instances, `${problemName(run.header.experiment)} instance`);
  const reached = Object.keys(constraints);
  const notes = fuzzNotes(run);
  return [
    `${found} from ${tried} in ${formatDuration(summary.wallSeconds)}; ${ending}.`,
    ...(summary.evaluations > 0 ? [`  statuses   ${statusCounts(summary)}`] : []),
    ...(reached.length > 0 ? [`  reached    ${listed(reached, MOST_CONSTRAINTS)}`] : []),
    `  report     ${shownPath(report)}`,
    `  to go on   ${commandLine(resumeCommand(run), shownPath)}`,
    ...findings.flatMap((finding) => ['', findingText(finding)]),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ].join('\n');
}

export function findingText(finding: Finding): string {
  const { folder, kind, reason, isMinimal, instance } = finding;
  const isFault = kind === 'wrong-answer' || kind === 'solver-error';
  return [
    shownPath(join(folder, isFault ? BUG_REPORT : instance)),
    ...reason
      .split('\n')
      .slice(0, REASON_LINES)
      .map((line) => `  ${line}`),
    `  ${factsOf(finding).join('; ')}`,
    ...(isFault && !isMinimal ? [`  to shrink it further: ${commandLine(['shrink', folder], shownPath)}`] : []),
  ].join('\n');
}
