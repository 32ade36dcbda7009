import type { Place } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { type Item, isWord, splitAt, type Token, tokensOf, topLevelItems } from './items.js';

/** A top-level name of a model that MiniZinc has accepted. */
export interface Declaration {
  readonly name: string;
  readonly place: Place;
  readonly kind: 'enum' | 'parameter' | 'variable' | 'function';
  /** Its type as written. */
  readonly written: string;
  /** What stands in `array[...]`. */
  readonly indexSets: readonly string[];
  readonly set: boolean;
  /** What follows the last `of` or `var`: `int`, `1..n`, the name of an enum. */
  readonly domain: string;
  /** What follows `=`, here or in an assignment item. */
  readonly definition?: string;
  /** The items that declare and assign it. */
  readonly text: string;
}

export interface Declarations {
  readonly byName: ReadonlyMap<string, Declaration>;
  readonly includeItems: readonly string[];
  /** What each `type` item stands for. */
  readonly aliases: ReadonlyMap<string, string>;
}

const OTHER_ITEMS = ['constraint', 'solve', 'output', 'annotation'];

/** Reads the declarations of a model from its files. */
export function readDeclarations(files: readonly string[]): Declarations {
  const byName = new Map<string, Declaration>();
  const includeItems: string[] = [];
  const aliases = new Map<string, string>();
  const assignments: Item[] = [];
  for (const file of files) {
    for (const item of topLevelItems(readText(file))) {
      const [first, second] = item.outline;
      if (isWord(first, 'include')) includeItems.push(item.text);
      else if (isWord(first, 'type') && second) aliases.set(second.word, definitionOf(item) ?? '');
      else if (isWord(second, '=')) assignments.push(item);
      else if (!isWord(first, ...OTHER_ITEMS)) {
        const declaration = declarationOf(item, { file, line: item.line });
        if (!declaration) continue;
        // Functions may share a name.
        const earlier = byName.get(declaration.name);
        byName.set(declaration.name, earlier ? { ...earlier, text: `${earlier.text};\n${item.text}` } : declaration);
      }
    }
  }
  for (const item of assignments) {
    const declaration = byName.get(item.outline[0].word);
    if (!declaration) continue;
    const text = `${declaration.text};\n${item.text}`;
    byName.set(declaration.name, { ...declaration, definition: definitionOf(item), text });
  }
  return { byName, includeItems, aliases };
}

/** The members of an enum that is defined by a list of names. */
export function listedMembers(definition = ''): string[] | undefined {
  const [open, ...rest] = tokensOf(definition);
  const inside = rest.slice(0, -1).filter((token) => !isWord(token, ','));
  const listed = isWord(open, '{') && isWord(rest.at(-1), '}') && inside.every(({ kind }) => kind === 'name');
  return listed ? inside.map(({ word }) => word) : undefined;
}

/** The declarations that an expression needs, directly or not. */
export function dependenciesOf(expression: string, { byName, aliases }: Declarations): Set<Declaration> {
  const mentioned = (text: string): Declaration[] => {
    const tokens = [...tokensOf(text)];
    // Arguments and `let` declare names of their own inside brackets.
    const locals = new Set(
      tokens.filter(({ depth }, at) => depth > 0 && isWord(tokens[at - 1], ':')).map(({ word }) => word),
    );
    return tokens
      .filter(({ kind, word }) => kind === 'name' && !locals.has(word))
      .flatMap(({ word }) => byName.get(word) ?? mentioned(aliases.get(word) ?? ''));
  };
  const needed = new Set(mentioned(expression));
  for (const { text } of needed) for (const other of mentioned(text)) needed.add(other);
  return needed;
}

export function declarationOf(item: Item, place: Place): Declaration | undefined {
  const { text, outline } = item;
  const plain = { place, text, written: '', indexSets: [], set: false, domain: '' };
  const keyword = isWord(outline[0], 'enum', 'predicate', 'test');
  const nameAt = keyword ? 1 : outline.findIndex((token) => isWord(token, ':')) + 1;
  if (nameAt === 0 || outline[nameAt]?.kind !== 'name') return undefined;
  const name = outline[nameAt].word;
  const definition = definitionOf(item);
  if (isWord(outline[0], 'enum')) return { ...plain, kind: 'enum', name, written: 'an enum', definition };
  if (keyword || isWord(outline[nameAt + 1], '(')) return { ...plain, kind: 'function', name };

  let at = 0;
  const accept = (...words: readonly string[]): Token[] | undefined => {
    if (!words.every((word, index) => isWord(outline[at + index], word))) return undefined;
    at += words.length;
    return outline.slice(at - words.length, at);
  };
  const array = accept('array', '[', ']', 'of');
  const indexSets = array ? splitAt(',', text.slice(array[1].end, array[2].start)) : [];
  if (accept('list', 'of')) indexSets.push('int');
  const kind = accept('var') ? 'variable' : 'parameter';
  accept('par');
  const set = accept('set', 'of') !== undefined;
  const colon = outline[nameAt - 1].start;
  const written = text.slice(0, colon).trim().replaceAll(/\s+/g, ' ');
  return {
    ...plain,
    kind,
    name,
    written,
    indexSets,
    set,
    domain: text.slice(outline[at].start, colon).trim(),
    definition,
  };
}

export function definitionOf({ text, outline }: Item): string | undefined {
  const equals = outline.find((token) => isWord(token, '='));
  return equals && text.slice(equals.end).trim();
}
