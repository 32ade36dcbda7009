import { join } from 'node:path';
import { resumeCommand } from '../report/advice/remedies.js';
import type { ComparisonResult } from '../report/closing.js';
import { COMPARISON_JSON, COMPARISON_MARKDOWN } from '../report/comparison-files.js';
import { comparisonWords } from '../report/comparison-words.js';
import { formatDuration } from '../settings/units.js';
import { commandLine, type Invocation } from '../support/invocation.js';
import { shownPath } from '../support/paths.js';
import { ENDINGS } from './run-summary.js';

/** The closing words of a comparison. */
export function comparisonSummary({ comparison, directory, report, runs: results }: ComparisonResult): string {
  const path = (relative: string) => shownPath(join(directory, relative));
  const { headline, rows } = comparisonWords(comparison, { name: (text) => text, path });
  const seconds = results.reduce((total, { summary }) => total + summary.wallSeconds, 0);
  const { ending, run } = results.findLast((result) => result.ending !== 'decided') ?? results[0];
  const resume: Invocation = run.directory === directory ? resumeCommand(run) : ['resume', directory];
  const goOn: Invocation = ending === 'decided' ? [...resume, '--stop-early', 'off'] : resume;
  const lines = [
    ...rows,
    { topic: 'stopped', text: `after ${formatDuration(seconds)}: ${ENDINGS[ending]}` },
    { topic: 'results', text: `${path(COMPARISON_MARKDOWN)}, with ${COMPARISON_JSON} beside it` },
    { topic: 'report', text: shownPath(report) },
    { topic: 'to go on', text: commandLine(goOn, shownPath) },
  ].map(({ topic, text }, at, all) => `  ${(topic === all[at - 1]?.topic ? '' : topic).padEnd(10)} ${text}`);
  return [`${comparison.verdict}: ${headline}`, ...lines].join('\n');
}
