import { basename, join } from 'node:path';
import { comparisonOf } from '../../comparison/result.js';
import { SIDES } from '../../evaluation/index.js';
import { formatDuration } from '../../settings/units.js';
import { summarise } from '../../store/index.js';
import { comparisonWords } from '../comparison-words.js';
import { sideAgainstSide } from '../figures/side-against-side.js';
import { html, type Markup } from '../html.js';
import type { Sources } from '../sources.js';
import { table } from '../table.js';
import { type Context, describeMachine, link } from './parts.js';

export async function comparisonSection(
  { runs, directory }: Sources['comparisons'][number],
  { home, gallery }: Context,
  owner?: string,
): Promise<Markup> {
  const comparison = comparisonOf(runs, directory);
  const { headline, rows } = comparisonWords(comparison, { name: (text) => text, path: (relative) => relative });
  const { machine } = summarise(runs[0]);
  const { minTime, maxTime, seed } = runs[0].header.experiment;
  const settings = [
    ...SIDES.map((side) => `${side} ${comparison[side].label} ${comparison[side].version}, ${comparison[side].build}`),
    `${formatDuration(minTime)} to ${formatDuration(maxTime)}`,
    `threshold ${comparison.threshold}%`,
    ...(machine ? [describeMachine(machine)] : []),
    `seed ${seed}`,
    basename(directory),
  ];
  const widest = comparison.problems
    .flatMap((problem) => problem.widest)
    .map(({ source, slower, ratio, isBound, seeds }) => [
      link(join(directory, source), home),
      comparison[slower].label,
      ratio,
      isBound ? 'yes' : 'no',
      seeds,
    ]);
  return html`<section class="advice"><h2>Verdict: ${comparison.verdict}</h2>
<p><strong>${headline}</strong></p><ul>${rows.map(({ text }) => html`<li>${text}</li>`)}</ul>
<p class="settings">${settings.join(' · ')}</p></section>
<section>${await gallery.show(sideAgainstSide(runs, comparison), owner)}
${widest.length > 0 && html`<h3>Widest gaps</h3>${table(['instance', 'slower side', 'second over first', 'cut off', 'fresh seeds'], widest)}`}</section>`;
}
