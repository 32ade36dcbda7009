import { Scanner, type TokenKind } from '../../formats/scanner.js';
import { InputError } from '../../support/errors.js';

export interface Token {
  readonly kind: TokenKind;
  /** The spelling of a name or symbol, or the content of a string. */
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

export interface NestedToken extends Token {
  /** How many brackets are open around it. */
  readonly depth: number;
  /** The value of a number. */
  readonly number: number;
}

/** A top-level item of a MiniZinc model, without its semicolon. */
export interface Item {
  /** With its comments blanked out, so that positions stay. */
  readonly text: string;
  readonly offset: number;
  readonly line: number;
  /** Its tokens outside all brackets, and the outermost brackets themselves. Positions are in `text`. */
  readonly outline: readonly Token[];
}

const OPENING = new Set('([{');
const CLOSING = new Set(')]}');

/** Stops at text that is no token, which is for MiniZinc to complain about. */
export function* tokensOf(source: string): Generator<NestedToken> {
  try {
    let depth = 0;
    for (const input = new Scanner(source, '', false); !input.is('end'); input.advance()) {
      const { kind, word, start, end, number } = input;
      if (kind === 'symbol' && CLOSING.has(word)) depth = Math.max(0, depth - 1);
      yield { kind, word, start, end, depth, number };
      if (kind === 'symbol' && OPENING.has(word)) depth++;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Whether a token is this symbol or keyword. */
export function isWord(token: Token | undefined, ...words: readonly string[]): boolean {
  return token !== undefined && token.kind !== 'string' && words.includes(token.word);
}

/** The parts of a text between the separators that stand outside all brackets. */
export function splitAt(separator: string, text: string): string[] {
  const cuts = [...tokensOf(text)].filter((token) => token.depth === 0 && isWord(token, separator));
  return [0, ...cuts.map(({ end }) => end)].map((start, index) => text.slice(start, cuts[index]?.start).trim());
}

/** A name without the single quotes that MiniZinc allows around it. */
export function unquoted(name: string): string {
  return name.replace(/^'(.*)'$/s, '$1');
}

export function blanked(text: string): string {
  return text.replaceAll(/[^\n]/g, ' ');
}

/** Splits a model at its top-level semicolons. Text that is not MiniZinc gives odd items, never an error. */
export function topLevelItems(source: string): Item[] {
  const items: Item[] = [];
  let item: { text: string; offset: number; line: number; outline: Token[] } | undefined;
  let line = 1;
  let nextBreak = source.indexOf('\n');
  for (const { kind, word, start, end, depth } of tokensOf(source)) {
    if (depth === 0 && kind === 'symbol' && word === ';') {
      item = undefined;
      continue;
    }
    if (!item) {
      for (; nextBreak >= 0 && nextBreak < start; nextBreak = source.indexOf('\n', nextBreak + 1)) line++;
      item = { text: '', offset: start, line, outline: [] };
      items.push(item);
    }
    const gap = source.slice(item.offset + item.text.length, start);
    item.text += (gap.trim() ? blanked(gap) : gap) + source.slice(start, end);
    if (depth === 0) item.outline.push({ kind, word, start: start - item.offset, end: end - item.offset });
  }
  return items;
}

export interface Include {
  readonly name: string;
  /** Where the string literal, quotes and all, starts and ends. */
  readonly start: number;
  readonly end: number;
}

export function includesOf(source: string): Include[] {
  return topLevelItems(source).flatMap(({ text, offset, outline: [keyword, file] }) => {
    if (!isWord(keyword, 'include') || file?.kind !== 'string') return [];
    // A backslash before a letter is more likely a Windows path than an escape.
    const name = text.slice(file.start + 1, file.end - 1).replaceAll(/\\(["\\])/g, '$1');
    return [{ name, start: offset + file.start, end: offset + file.end }];
  });
}
