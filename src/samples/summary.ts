// Writes the summary of the analysis that a run from samples prints first.

import { spanOf } from '../instance/numbers.js';
import { entitiesIn } from '../instance/structure/fields.js';
import { isEnumeration, labelOf } from '../instance/structure/structure.js';
import { counted, listed } from '../support/words.js';
import type { Analysis } from './analysis.js';

/** The summary lists at most this many entities, rules or corrections, so that it stays short. */
const MOST_LINES_PER_LIST = 20;

/** What was inferred, in a few lines for the user. */
export function summaryOf(analysis: Analysis): string {
  const { entities, fields, samples, overruled } = analysis;
  const sized = entities.filter(({ fixed, formula }) => !fixed && formula === undefined);
  const described = sized.map((entity) => {
    const [least, most] = spanOf(samples.map((sample) => sample.scalar(entity.size)));
    const over = fields
      .filter((field) => entitiesIn(...field.axes).includes(entity) && !isEnumeration(analysis, field))
      .map(({ item }) => item);
    const referring = fields.filter(({ target }) => entitiesIn(target).includes(entity)).map(({ name }) => name);
    const special = ['first', 'last'].filter((_, end) => analysis.ends.get(entity)?.[end]);
    const facts = [
      over.length > 0 && `indexes ${listed(over)}`,
      referring.length > 0 && `referred to by ${listed(referring)}`,
      special.length > 0 && `a special ${special.join(' and ')} member`,
    ];
    return `  ${labelOf(analysis, entity.size)} (${least === most ? least : `${least} to ${most}`}): ${facts.filter(Boolean).join('; ')}`;
  });
  const rules = analysis.rules.filter(({ minor, text }) => !minor && !overruled.includes(text)).map(({ text }) => text);
  const indented = (lines: readonly string[]): string => `  ${listed(lines, MOST_LINES_PER_LIST, '\n  ')}`;
  return [
    `Read ${counted(samples.length, 'sample')}. ${described.length > 0 ? 'Entities:' : 'The data has no entity whose number can change.'}`,
    listed(described, MOST_LINES_PER_LIST, '\n'),
    rules.length > 0 && `In every sample:\n${indented(rules)}`,
    overruled.length > 0 && `Overruled:\n${indented(overruled)}`,
    '`autoig rules` prints all that was inferred, as a file that you can edit and give to --rules.',
  ]
    .filter(Boolean)
    .join('\n');
}
