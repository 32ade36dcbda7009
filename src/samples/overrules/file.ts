// Reads what a file of rules says to the analysis: its directives, and which constraints it has.

import { printExpression, printStatement } from '../../essence/index.js';
import { parseExpression, parseStatements } from '../../essence/syntax/parser.js';
import type { Schema } from '../../instance/data.js';
import type { StatedRole } from '../../instance/structure/roles.js';
import { isWord, tokensOf, topLevelItems } from '../../minizinc/text/items.js';
import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { readText } from '../../support/text.js';

type Language = Schema['language'];

export const COMMENT: Readonly<Record<Language, string>> = { minizinc: '%', essence: '$' };
export const ROLES = ['size', 'reference', 'limit', 'value'] as const;
const FORMS = '"infer off", "drop RULE", or "NAME is a" followed by "size", "reference to ENTITY", "limit" or "value"';

/** A top-level item of the file. */
export interface FileItem {
  readonly line: number;
  /** As it would be written in a file of its own. */
  readonly text: string;
  /** For a constraint, this is its condition in the normal form that `keyOf` gives. */
  readonly key?: string;
}

export interface RulesFile {
  /** Whether the inferred rules apply as well as those in the file. */
  readonly infers: boolean;
  readonly drops: readonly { readonly text: string; readonly place: Place }[];
  readonly roles: readonly (StatedRole & { readonly name: string })[];
  readonly items: readonly FileItem[];
}

export const NO_FILE: RulesFile = { infers: true, drops: [], roles: [], items: [] };

export function readRulesFile(file: string, language: Language): RulesFile {
  const source = readText(file);
  const [drops, roles]: [RulesFile['drops'][number][], RulesFile['roles'][number][]] = [[], []];
  let infers = true;
  for (const { text, line } of directivesIn(source, language)) {
    const place = { file, line };
    const [, name, kind, rest] = /^(.+?) is an? (\w+)([^;]*)/.exec(text) ?? [];
    if (/^infer (on|off)$/.test(text)) infers = text === 'infer on';
    else if (/^drop (?!is an? )/.test(text)) drops.push({ text: text.slice('drop '.length), place });
    else if (name !== undefined) roles.push({ name, ...roleOf(kind, rest.trim(), place), place });
    else {
      const hint = didYouMean(text, ['infer off']) || didYouMean(text.split(' ')[0], ['drop']);
      throw new InputError(`unknown directive "${text}".${hint} A directive is ${FORMS}.`, place);
    }
  }
  return { infers, drops, roles, items: itemsIn(source, file, language) };
}

/** The comments that start with `autoig:`, whether they have a line to themselves or follow a constraint. */
function directivesIn(source: string, language: Language): { text: string; line: number }[] {
  const stringsAndComments =
    language === 'essence' ? /"[^"\n]*"|\$[^\n]*/g : /"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\/\*[\s\S]*?\*\/|%[^\n]*/g;
  let [line, counted] = [1, 0];
  return [...source.matchAll(stringsAndComments)].flatMap(({ 0: comment, index }) => {
    const text = /^[%$]+\s*autoig\s*:(.*)/.exec(comment)?.[1];
    if (text === undefined) return [];
    line += source.slice(counted, index).split('\n').length - 1;
    counted = index;
    return { text: text.trim().replaceAll(/\s+/g, ' '), line };
  });
}

function roleOf(word: string, rest: string, place: Place): Omit<StatedRole, 'place'> {
  const kind = ROLES.find((role) => role === word);
  if (!kind) throw new InputError(`unknown role "${word}".${didYouMean(word, ROLES)} A directive is ${FORMS}.`, place);
  const object = (kind === 'reference' ? /^to (.+)/ : /^that follows (.+)/).exec(rest)?.[1];
  if (kind === 'reference' && object === undefined)
    throw new InputError('a reference needs its entity, as in "is a reference to n".', place);
  if (rest !== '' && (object === undefined || kind === 'size')) {
    const hint = kind === 'size' ? '' : ` Write "is a ${kind} that follows ..." to say what it follows.`;
    throw new InputError(`unexpected "${rest}" after "is a ${kind}".${hint} A remark starts with a semicolon.`, place);
  }
  return { kind, object };
}

function itemsIn(source: string, file: string, language: Language): FileItem[] {
  if (language === 'essence') {
    return parseStatements(source, file).map((statement) => ({
      line: statement.place.line ?? 0,
      text: printStatement(statement),
      key: statement.kind === 'such that' || statement.kind === 'where' ? printExpression(statement.value) : undefined,
    }));
  }
  return topLevelItems(source).map(({ text, line, outline: [first] }) => ({
    line,
    text: `${text.replaceAll(/[ \t]+$/gm, '')};`,
    key: isWord(first, 'constraint') ? keyOf(text, language) : undefined,
  }));
}

/**
 * Gives a condition a normal form, so that two spellings compare equal. Layout, comments and a leading `constraint`,
 * `such that` or `where` are removed.
 */
export function keyOf(text: string, language: Language): string {
  if (language === 'minizinc') {
    const words = [...tokensOf(text)].map(({ start, end }) => text.slice(start, end));
    return words.join(' ').replace(/^constraint | ;$/g, '');
  }
  try {
    return printExpression(parseExpression(text.replace(/^(such that|where) /, ''), ''));
  } catch (error) {
    if (error instanceof InputError) return text;
    throw error;
  }
}
