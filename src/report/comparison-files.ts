// What a comparison leaves in its folder beside the report: the JSON, the Markdown summary and the widest instances.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Comparison, comparisonOf, WIDEST } from '../comparison/result.js';
import { SIDES } from '../evaluation/index.js';
import type { Run } from '../store/index.js';
import { writeDurably } from '../support/files.js';
import { packageVersion } from '../support/package.js';
import { fenceFor } from '../support/words.js';
import { comparisonWords } from './comparison-words.js';

export const COMPARISON_JSON = 'comparison.json';
export const COMPARISON_MARKDOWN = 'comparison.md';

/** `runs` are the run in `directory`, or those in its subfolders. */
export function writeComparison(runs: readonly Run[], directory: string): Comparison {
  const comparison = comparisonOf(runs, directory);
  for (const { run, widest } of comparison.problems) {
    rmSync(join(directory, run, WIDEST), { recursive: true, force: true });
    for (const { instance, source } of widest)
      writeDurably(join(directory, instance), readFileSync(join(directory, source)));
  }
  writeDurably(join(directory, COMPARISON_JSON), `${JSON.stringify(comparison, null, 2)}\n`);
  writeDurably(join(directory, COMPARISON_MARKDOWN), markdownOf(comparison));
  return comparison;
}

function markdownOf(comparison: Comparison): string {
  const { headline, rows } = comparisonWords(comparison, { name: codeSpan, path: codeSpan });
  const sides = SIDES.map((side) => {
    const { label, name, version, build, model = label } = comparison[side];
    const onModel = model === label ? '' : ` on ${codeSpan(model)}`;
    return `${codeSpan(label)} (${codeSpan(`${name} ${version}`)}, ${build})${onModel}`;
  });
  return [
    `### autoig compare: ${comparison.verdict}`,
    headline,
    rows.map(({ topic, text }) => `- **${topic[0].toUpperCase()}${topic.slice(1)}.** ${text}`).join('\n'),
    `The first side is ${sides[0]}, and the second is ${sides[1]}. A difference under ${comparison.threshold}% counts as none. Written by autoig ${packageVersion()}.\n`,
  ].join('\n\n');
}

/** Its backticks are more than any inside, and it has one line, so no text can end it. */
function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  const padding = fence.length > 1 ? ' ' : '';
  return `${fence}${padding}${text.replaceAll(/\s+/g, ' ')}${padding}${fence}`;
}
