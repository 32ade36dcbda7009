// What the constraints of a model suggest about its data. Tokens are matched, not parsed, so these are only hints.
import { isWord, type NestedToken, tokensOf } from '../minizinc/text/items.js';
import type { Corpus } from './data.js';

/** A name of the data, with the constant index or field that picks one column of it. */
export interface Mention {
  readonly name: string;
  readonly column?: string;
}

export type LimitKind = 'total' | 'concurrent';

export interface Usage {
  readonly names: ReadonlySet<string>;
  /** Values that stand as an index of an array. */
  readonly indices: readonly (Mention & { readonly array: string; readonly dimension: number })[];
  /** Values that are added, multiplied or ordered. */
  readonly quantities: readonly Mention[];
  /** Names at the end of a range. */
  readonly rangeEnds: ReadonlySet<string>;
  /** Names that bound a sum, or the use of a resource at one time. Here and below, see `usageName`. */
  readonly limits: ReadonlyMap<string, LimitKind>;
  /** For each name, those that share a statement with it. */
  readonly neighbours: ReadonlyMap<string, ReadonlySet<string>>;
}

type Tokens = readonly NestedToken[];

const ARITHMETIC = ['+', '-', '*', '/', 'div', '<', '<=', '>', '>='];

/** A field of a record goes by its own name, as `.demand`, since the model may reach it in any way. */
export function usageName({ item, name }: { readonly item: string; readonly name: string }): string {
  return /\.[A-Za-z]\w*$/.exec(name)?.[0] ?? item;
}

export function usageOf({ statements, items, others, constants, language }: Corpus): Usage {
  const usage = {
    names: new Set<string>(),
    indices: [] as Usage['indices'][number][],
    quantities: [] as Mention[],
    rangeEnds: new Set<string>(),
    limits: new Map<string, LimitKind>(),
    neighbours: new Map<string, Set<string>>(),
  };
  const data = new Set(items.map(({ name }) => name));
  const opens = language === 'essence' ? ['[', '('] : ['['];
  for (const statement of statements) {
    const tokens = [...tokensOf(statement)];
    const words = new Set(tokens.filter(({ kind }) => kind === 'name').map(({ word }) => word));
    const known = [
      ...[...words].filter((word) => data.has(word) || others.has(word)),
      ...new Set(tokens.filter((_, at) => isWord(tokens[at - 1], '.')).map(({ word }) => `.${word}`)),
    ];
    for (const word of words) usage.names.add(word);
    for (const word of known) usage.neighbours.set(word, new Set([...(usage.neighbours.get(word) ?? []), ...known]));
    /** Local names that stand for a value of the data, as `j` does after `j in next[i]`. */
    const aliases = new Map<string, Mention>();
    for (const [at, { kind, word }] of tokens.entries()) {
      if (kind !== 'name' || !(data.has(word) || aliases.has(word))) continue;
      const { end, column } = accessAt(tokens, at, opens, constants);
      const mention = { name: aliases.get(word)?.name ?? word, column: column ?? aliases.get(word)?.column };
      const [before, after] = [tokens[at - 1], tokens[end]];
      const local = tokens[at - 2];
      const binds = isWord(before, 'in') || (isWord(before, '=') && isWord(tokens[at - 3], ':'));
      if (isWord(after, 'in') && !data.has(word)) aliases.delete(word);
      else if (binds && local?.kind === 'name' && !data.has(local.word) && !isWord(after, '..', ...ARITHMETIC))
        aliases.set(local.word, mention);
      if (isWord(before, ...ARITHMETIC) || isWord(after, ...ARITHMETIC)) usage.quantities.push(mention);
      if (isWord(before, '..') && data.has(word)) {
        const path = tokens
          .slice(at, end)
          .map((token) => token.word)
          .join('');
        usage.rangeEnds.add(/^[\w.]+$/.test(path) ? path : word);
      }
      const call = enclosing(tokens, at);
      const whole = isWord(before, ',', ...opens) && isWord(after, ',', ']', ')');
      if (call && whole && opens.includes(call.bracket) && (data.has(call.name) || others.has(call.name)))
        usage.indices.push({ ...mention, array: call.name, dimension: call.position });
      const name = usageName({ item: word, name: `${word}.${column ?? ''}` });
      if (name === word && !data.has(word)) continue;
      const bounds =
        (isWord(before, '<=', '<') && hasSum(tokens, at - 2, -1)) ||
        (isWord(after, '>=', '>') && hasSum(tokens, end + 1, 1));
      const packs = call?.name.startsWith('bin_packing') && call.position === 0;
      if (call?.name.startsWith('cumulative') && call.position === 3) usage.limits.set(name, 'concurrent');
      else if ((bounds || packs) && !usage.limits.has(name)) usage.limits.set(name, 'total');
    }
  }
  return usage;
}

/** Where the subscripts and field names after a name end, and which column they pick. */
function accessAt(
  tokens: Tokens,
  start: number,
  opens: readonly string[],
  constants: Corpus['constants'],
): { end: number; column?: string } {
  let end = start + 1;
  let column: string | undefined;
  const constant = (at: number): string | undefined => {
    const { kind, word, number } = tokens[at];
    const value = kind === 'int' ? number : constants.get(word);
    return typeof value === 'number' ? String(value) : undefined;
  };
  for (;;) {
    if (isWord(tokens[end], '.') && tokens[end + 1]) {
      column = constant(end + 1) ?? tokens[end + 1].word;
      end += 2;
    } else if (isWord(tokens[end], ...opens)) {
      const { depth } = tokens[end];
      const from = end;
      do end++;
      while (tokens[end] && tokens[end].depth > depth);
      for (let at = from + 1; at < end && end - from > 2; at++) {
        const alone = isWord(tokens[at - 1], ',', ...opens) && isWord(tokens[at + 1], ',', ']', ')');
        if (alone && tokens[at].depth === depth + 1) column = constant(at) ?? column;
      }
      end++;
    } else return { end, column };
  }
}

/** The call or subscript around a token, and which of its arguments the token is in. */
function enclosing(tokens: Tokens, at: number): { name: string; bracket: string; position: number } | undefined {
  const { depth } = tokens[at];
  let position = 0;
  for (let back = at - 1; back > 0; back--) {
    if (tokens[back].depth < depth) return { name: tokens[back - 1].word, bracket: tokens[back].word, position };
    if (tokens[back].depth === depth && isWord(tokens[back], ',')) position++;
  }
  return undefined;
}

/** Whether the side of a comparison that starts at a token has a sum. */
function hasSum(tokens: Tokens, start: number, direction: 1 | -1): boolean {
  const depth = tokens[start - direction]?.depth ?? 0;
  for (let at = start; tokens[at]?.depth >= depth; at += direction) {
    if (tokens[at].depth > depth) continue;
    if (isWord(tokens[at], 'sum')) return true;
    if (isWord(tokens[at], '/\\', '\\/', ',', '>', '|', 'where')) break;
  }
  return false;
}
