// The file that `autoig rules` prints: what each name was taken for, and every rule with its evidence.

import { basename } from 'node:path';
import { formulaText } from '../../instance/formula.js';
import { ascending, spanOf } from '../../instance/numbers.js';
import { entitiesIn, type Field } from '../../instance/structure/fields.js';
import { indexedBy } from '../../instance/structure/roles.js';
import { isEnumeration, labelOf } from '../../instance/structure/structure.js';
import { counted, listed } from '../../support/words.js';
import type { Analysis } from '../analysis.js';
import { cellCount, type Rule } from '../rules/rule.js';
import { rangeText } from '../rules/set-ranges.js';
import { printerOf } from '../terms/print.js';
import { COMMENT, ROLES } from './file.js';
import type { Overruled } from './index.js';
import { namedFields, roleOf, roleText } from './roles.js';

/** A remark lists at most this many of a field's values, so that it stays short. */
const MOST_LEVELS = 12;

export function listingOf({ analysis, stated, droppedWords }: Overruled): string {
  const { corpus, rules, samples, overruled, ranges } = analysis;
  const isEssence = corpus.language === 'essence';
  // A name with a line break in it must not end the comment.
  const comment = (...lines: string[]): string =>
    lines
      .map((line) => `${COMMENT[corpus.language]} ${line.replaceAll(/[\r\n\u2028\u2029]+/g, ' ')}`.trimEnd())
      .join('\n');
  const section = (title: string, parts: readonly string[], gap = '\n\n'): string[] =>
    parts.length > 0 ? [`${comment(`---- ${title} ----`)}\n\n${parts.join(gap)}`] : [];

  const printer = printerOf(analysis);
  const conditions = new Map<string, Rule[]>();
  const wordsOnly: Rule[] = [];
  for (const rule of [...rules.filter(({ minor }) => !minor), ...rules.filter(({ minor }) => minor)]) {
    const condition = rule.term === undefined ? undefined : printer.print(rule.term);
    if (condition !== undefined) conditions.set(condition, [...(conditions.get(condition) ?? []), rule]);
    else if (!isShownAsRole(rule, analysis)) wordsOnly.push(rule);
  }
  const constraints = (minor: boolean): string[] =>
    [...conditions]
      .filter(([, [first]]) => Boolean(first.minor) === minor)
      .map(([condition, same]) => {
        const words = comment(...new Set(same.map(({ text }) => text)), `  ${evidenceFor(same[0], analysis)}`);
        return `${words}\n${isEssence ? `such that ${condition}` : `constraint ${condition};`}`;
      });
  const include = 'include "all_different.mzn";';
  const needsInclude = !isEssence && [...conditions.keys()].some((condition) => condition.includes('all_different('));
  const rank = (field: Field): number => ROLES.indexOf(roleOf(analysis, field).kind);
  const roles = [...namedFields(analysis)]
    .sort(([, a], [, b]) => rank(a) - rank(b))
    .map(([name, field]) => {
      const range = ranges.get(field);
      const remarks = [...remarksOn(field, analysis), ...(range ? [`set to ${rangeText(range)}`] : [])];
      return comment(`autoig: ${[`${name} ${roleText(roleOf(analysis, field))}`, ...remarks].join('; ')}`);
    });
  const parts = [
    comment(
      `The rules that autoig inferred for ${basename(corpus.path)} from ${counted(samples.length, 'sample')}.`,
      'Edit this file, and give it to any command that takes --from with --rules FILE.',
      '  - Delete a constraint to drop that rule. Change it, or add your own, and every instance obeys yours.',
      '  - Correct what a name was taken for: "is a size", "is a reference to NAME", "is a limit" or "is a value".',
      'A comment that starts with "autoig:" is a directive. The next one says that only the rules in this file apply.',
      '',
      'autoig: infer off',
      ...droppedWords.map((words) => `autoig: drop ${words}`),
    ),
    ...(needsInclude ? [include] : []),
    ...section(
      'Overruled',
      overruled.map((note) => comment(note)),
      '\n',
    ),
    ...section('What each name was taken for', roles, '\n'),
    ...section(
      'Your own rules',
      stated.map(({ text }) => text).filter((text) => text !== include || !needsInclude),
    ),
    ...section('Rules', constraints(false)),
    ...section('Minor rules, which are plain or weakly supported', constraints(true)),
    ...section(
      'Rules that no constraint says. Each holds unless a directive says "drop" and its words',
      wordsOnly.map((rule) => comment(rule.text, `  ${evidenceFor(rule, analysis)}`)),
    ),
  ];
  return `${parts.join('\n\n')}\n`;
}

/**
 * Whether a rule is shown in the line for its name, and so needs no entry of its own. That goes for limits, for lengths
 * that equal a size, and for the ranges that the user has set.
 */
function isShownAsRole({ limit, derivation, fields: [field], text }: Rule, { ranges }: Analysis): boolean {
  const range = ranges.get(field);
  return (
    limit !== undefined || derivation?.field.hidden === true || (range !== undefined && text.endsWith(rangeText(range)))
  );
}

function evidenceFor({ evidence, fields: [field] }: Rule, analysis: Analysis): string {
  const samples = counted(analysis.samples.length, 'sample');
  return (
    evidence ??
    `It holds in ${samples}, with ${counted(cellCount(analysis, field), 'value')} of ${labelOf(analysis, field)} in all.`
  );
}

function remarksOn(field: Field, analysis: Analysis): string[] {
  const { samples, sizes, scalars, fields, rulesOn, sampleProfile } = analysis;
  const formula = sizes.formulas.get(field.name);
  const isDerived = rulesOn(field).some(({ derivation }) => derivation);
  const label = (name: string): string => labelOf(analysis, scalars.get(name) ?? field);
  const equal = formula === undefined ? undefined : formulaText(formula, label);
  const origin =
    equal === undefined ? (isDerived ? ['derived'] : []) : equal === field.name ? [] : [`equal to ${equal}`];
  if (field.kind === 'other') return [...origin, 'copied with its members'];
  if (field.target)
    return [...origin, ...(field.indicator ? [`each ${field.indicator.slice(0, -1)} is read as a set`] : [])];

  const counts = ({ axes }: Field): boolean =>
    entitiesIn(...axes).some(({ size }) => labelOf(analysis, size) === labelOf(analysis, field));
  const indexed = [
    ...(field.axes.length === 0 && !field.hidden ? indexedBy(analysis, field) : []),
    ...fields.filter((other) => counts(other) && !isEnumeration(analysis, other)).map(({ item }) => item),
  ];
  const [min, max] = spanOf(samples.flatMap((sample) => spanOf(sample.flat(field))));
  const profile = field.kind === 'number' && field.axes.length > 0 ? sampleProfile(field) : undefined;
  const levels =
    profile?.categorical || profile?.levels
      ? ascending(new Set(samples.flatMap((sample) => sample.numbers(field).filter(Number.isFinite))))
      : [];
  const span =
    min === max
      ? `always ${min}`
      : levels.length > 0
        ? `one of ${listed(levels.map(String), MOST_LEVELS)}`
        : `from ${min} to ${max}`;
  const values = field.shape.base === 'bool' ? ['true or false'] : min <= max ? [span] : [];
  return [...origin, ...values, ...(indexed.length > 0 ? [`indexes ${listed(indexed)}`] : [])];
}
