// MiniZinc takes a fifth of a second to read its standard library, which is most of what a small data file costs.
// So one run gets many files: each with a copy of the model, in which every name has a prefix of its own.
import { posix } from 'node:path';
import { beginActivity, refreshActivity } from '../support/activity.js';
import { NO_SOURCES, type Sources, withInput } from './sources.js';
import { declarationOf, definitionOf } from './text/declarations.js';
import { type Item, includesOf, isWord, tokensOf, topLevelItems, unquoted } from './text/items.js';

export interface DataText {
  readonly text: string;
  readonly json: boolean;
}

const PREFIXES = /autoigCopy\d+_/g;
/** What the definition of an enum may hold besides the names that it introduces. */
const ENUM_WORDS = ['anon_enum', '_', 'card', 'length', 'union', 'div'];
/** The keys with which MiniZinc's JSON writes sets and members of enums. */
const JSON_KEYS = ['set', 'e', 'c', 'i'];

const SIZES = { first: 8, least: 2, most: 64 };
const MOST_BYTES = 2 ** 20;
const FAILURES_UNTIL_GIVING_UP = 3;

/**
 * Gives a result for each item, in order. `together` tries several at once, and gives nothing if anything is amiss.
 * Those items then go to `alone`, so every error and every doubtful case is MiniZinc's word on the real model.
 */
export async function inBatches<Item, Result>(
  what: string,
  items: readonly Item[],
  work: {
    bytesOf(item: Item): number;
    together(batch: readonly Item[]): Promise<readonly Result[] | undefined>;
    alone(item: Item): Promise<Result>;
  },
): Promise<Result[]> {
  const results: Result[] = [];
  const end = beginActivity(() => [`${what}: ${results.length} of ${items.length}`]);
  let [size, failures] = [1, 0];
  try {
    while (results.length < items.length) {
      let bytes = 0;
      const batch = items.slice(results.length, results.length + size).filter((item, at) => {
        bytes += work.bytesOf(item);
        return at === 0 || bytes <= MOST_BYTES;
      });
      const all = batch.length > 1 ? await work.together(batch) : undefined;
      for (const [at, item] of batch.entries()) {
        results.push(all ? all[at] : await work.alone(item));
        refreshActivity();
      }
      const failed = batch.length > 1 && !all;
      if (batch.length > 1) failures = failed ? failures + 1 : 0;
      size = failed ? Math.max(SIZES.least, size >> 2) : Math.min(SIZES.most, Math.max(SIZES.first, 2 * size));
      if (failures >= FAILURES_UNTIL_GIVING_UP) size = 1;
    }
    return results;
  } finally {
    end();
  }
}

/** One model that holds `model` once for each data file. It has no objective and no output item. */
export function combined(model: Sources, data: readonly DataText[]): Sources {
  const includes = new Set<string>();
  const names = new Set(['autoig_objective']);
  const enums = new Set<string>();
  const body: string[] = [];
  let search = '';
  const items = [...model.files].flatMap(([file, text]) => topLevelItems(text).map((item) => ({ file, item })));
  for (const { file, item } of items) {
    const { text, outline } = item;
    const [first, second] = outline;
    if (isWord(first, 'include')) {
      if (!model.files.has(posix.join(posix.dirname(file), includesOf(text)[0]?.name ?? '')))
        includes.add(`${text};\n`);
    } else if (isWord(first, 'solve')) {
      const goal = outline.find((token) => isWord(token, 'satisfy', 'minimize', 'maximize')) ?? first;
      search = text.slice(first.end, goal.start);
      if (goal.word !== 'satisfy') body.push(`any: autoig_objective = ${text.slice(goal.end)};\n`);
    } else if (!isWord(first, 'output')) {
      body.push(`${text};\n`);
      if (isWord(first, 'constraint') || isWord(second, '=')) continue;
      const name = isWord(first, 'type', 'annotation') ? second?.word : declarationOf(item, { file })?.name;
      if (name !== undefined) names.add(unquoted(name));
      if (isWord(first, 'enum')) enums.add(unquoted(second.word));
    }
  }
  const dataItems = data.flatMap(({ text, json }) => (json || enums.size === 0 ? [] : topLevelItems(text)));
  for (const item of [...items.map((one) => one.item), ...dataItems])
    for (const member of membersDefinedBy(item, enums)) names.add(member);
  for (const { text, json } of data) for (const member of json ? jsonMembers(text, enums) : []) names.add(member);

  const prefixes = data.map((_, at) => `autoigCopy${at}_`);
  const [declarations, annotations] = [body.join(''), search].map((text) => splitAtNames(text, names, false));
  const copies = prefixes.map((prefix) => declarations.join(prefix)).join('');
  const solve = `solve ${prefixes.map((prefix) => annotations.join(prefix)).join(' ')} satisfy;\n`;
  return data.reduce(
    (sources, { text, json }, at) =>
      withInput(sources, `${at}.${json ? 'json' : 'dzn'}`, splitAtNames(text, names, json).join(prefixes[at])),
    withInput(NO_SOURCES, 'batch.mzn', [...includes].join('') + copies + solve),
  );
}

/** What a combined model printed, as the model itself would have. */
export function withoutPrefixes(text: string): string {
  return text.replaceAll(PREFIXES, '');
}

function membersDefinedBy(item: Item, enums: ReadonlySet<string>): string[] {
  const [first, second] = item.outline;
  const defines = isWord(first, 'enum') || (isWord(second, '=') && enums.has(unquoted(first.word)));
  return [...tokensOf((defines && definitionOf(item)) || '')]
    .filter(({ kind, word }) => kind === 'name' && !ENUM_WORDS.includes(word))
    .map(({ word }) => unquoted(word));
}

function jsonMembers(text: string, enums: ReadonlySet<string>): string[] {
  const tokens = enums.size > 0 ? [...tokensOf(text)] : [];
  let key = '';
  return tokens.flatMap(({ kind, word, depth }, at) => {
    const isKey = isWord(tokens[at + 1], ':');
    if (isKey && depth === 1) key = word;
    return kind === 'string' && !isKey && enums.has(key) && word !== '_' ? word : [];
  });
}

/** Cuts a text just before each of some names, so that joining the pieces with a prefix renames them all. */
function splitAtNames(text: string, names: ReadonlySet<string>, json: boolean): string[] {
  const cuts = [0];
  for (const { kind, word, start, end, depth } of tokensOf(text)) {
    if (kind === 'name' && !json && names.has(unquoted(word))) cuts.push(word[0] === "'" ? start + 1 : start);
    if (kind !== 'string') continue;
    if (json) {
      const isNotation = depth > 1 && JSON_KEYS.includes(word) && /^\s*:/.test(text.slice(end, end + 80));
      if (names.has(word) && !isNotation) cuts.push(start + 1);
    } else if (text.slice(start, end).includes('\\(')) {
      for (const found of text.slice(start, end).matchAll(/(?<![\w\\])[A-Za-z_]\w*/g))
        if (names.has(found[0])) cuts.push(start + found.index);
    }
  }
  return cuts.map((cut, at) => text.slice(cut, cuts[at + 1]));
}
