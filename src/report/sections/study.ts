// The opening of a study's report: what it found on each problem, and how far each part has come.
import { formatDuration } from '../../settings/units.js';
import { commandLine } from '../../support/invocation.js';
import { counted } from '../../support/words.js';
import { html, type Markup } from '../html.js';
import type { NamedStudy } from '../sources.js';
import { partInWords, resultsOf, resumeStudyCommand } from '../study-words.js';
import { table } from '../table.js';
import { folded } from './parts.js';

export function studySection(study: NamedStudy): Markup {
  const { name, settings, parts, seconds } = study;
  const results = resultsOf(study);
  const headings = [...new Set(results.flatMap(({ rows }) => rows.map(([heading]) => heading)))];
  const cells = results.map(({ problem, rows }) => [
    problem,
    ...headings.map((heading) => {
      const lines = rows.flatMap(([own, texts]) => (own === heading ? texts : []));
      return html`<span class="lines">${lines.join('\n')}</span>`;
    }),
  ]);
  const open = parts.filter(({ status }) => status === 'open').length;
  const failed = parts.filter(({ status }) => status === 'failed').length;
  const states = parts.map((part) => [part.folder, part.status, html`<span class="lines">${partInWords(part)}</span>`]);
  return html`<section class="advice"><h2>Study</h2>
<p><strong>${counted(settings.solvers.length, 'solver')} on ${counted(settings.problems.length, 'problem')}</strong> in ${formatDuration(seconds)} of wall time, in the folder ${name}.
${failed > 0 && `Of its ${parts.length} parts, ${failed} failed.`}</p>
${table(['problem', ...headings], cells)}
${
  open > 0 &&
  html`<p>${counted(open, 'part')} could use more time. To go on:</p>
<pre><code>${commandLine(resumeStudyCommand(study))}</code></pre>`
}
${folded(`The state of each of its ${parts.length} parts`, table(['folder', 'status', 'progress'], states))}</section>`;
}
