// What the constraints of a model suggest about its data. Tokens are matched, not parsed, so these are only hints.
import { isWord, type NestedToken, tokensOf } from '../minizinc/text/items.js';
import type { Corpus } from './data.js';
import { remembered } from './numbers.js';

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
  /** Values that are added, multiplied, ordered or equated with a sum. */
  readonly quantities: readonly Mention[];
  /**
   * Values that are tested for equality with a variable or an array, or with a counter that indexes one in `dimension`.
   * The two ends of a range such as `first[j]..last[j]` match its counter too.
   */
  readonly matches: readonly (Mention & { readonly other: string; readonly dimension?: number })[];
  /** Names at the end of a range. */
  readonly rangeEnds: ReadonlySet<string>;
  /** Names that bound a sum, or the use of a resource at one time. Here and below, see `usageName`. */
  readonly limits: ReadonlyMap<string, LimitKind>;
  /** For each name, those that share a statement with it. */
  readonly neighbours: ReadonlyMap<string, ReadonlySet<string>>;
}

type Tokens = readonly NestedToken[];

const ARITHMETIC = ['+', '-', '*', '/', 'div', '<', '<=', '>', '>='];
const EQUALITY = ['=', '==', '!='];
/** The functions and global constraints whose arguments are all amounts. */
const ON_AMOUNTS = /^(?:sum|product|abs|knapsack|cumulative|disjunctive|diffn)(?:_strict|_nonstrict|_opt)?$/;

/** A field of a record goes by its own name, as `.demand`, since the model may reach it in any way. */
export function usageName({ item, name }: { readonly item: string; readonly name: string }): string {
  return /\.[A-Za-z]\w*$/.exec(name)?.[0] ?? item;
}

export function usageOf({ statements, items, others, constants, language }: Corpus): Usage {
  const usage = {
    names: new Set<string>(),
    indices: [] as Usage['indices'][number][],
    quantities: [] as Mention[],
    matches: [] as Usage['matches'][number][],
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
    /** The tokens that end a range of indices, as in `o in first[j]..last[j]`. */
    const runEnds = new Set<number>();
    /** The array that a token, which reaches up to `end`, is a whole index of. */
    const indexedAt = (at: number, end: number): { array: string; dimension: number }[] => {
      const call = isWord(tokens[at - 1], ',', ...opens) && isWord(tokens[end], ',', ']', ')') && enclosing(tokens, at);
      return call && opens.includes(call.bracket) && (data.has(call.name) || others.has(call.name))
        ? [{ array: call.name, dimension: call.position }]
        : [];
    };
    const subscripts = remembered((counter: string) =>
      tokens
        .flatMap(({ word }, at) => (word === counter ? indexedAt(at, at + 1) : []))
        .map(({ array, dimension }) => ({ other: array, dimension })),
    );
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
      const isRun = isWord(before, 'in') && isWord(after, '..') && end > at + 1 && data.has(tokens[end + 1]?.word);
      if (isRun && subscripts(local.word).length > 0) runEnds.add(at).add(end + 1);
      const isAmount = !runEnds.has(at) && isUsedAsAmount(tokens, at, end);
      if (isAmount) usage.quantities.push(mention);
      const match = (side: NestedToken | undefined, own: Mention): void => {
        if (side?.kind !== 'name') return;
        const uses = data.has(side.word) || others.has(side.word) ? [{ other: side.word }] : subscripts(side.word);
        usage.matches.push(...uses.map((use) => ({ ...own, ...use })));
      };
      if (!isAmount && isWord(before, ...EQUALITY, 'in')) match(startOfAccess(tokens, at - 2), mention);
      if (!isAmount && isWord(after, ...EQUALITY)) match(tokens[end + 1], mention);
      if (isRun) {
        const last = { name: tokens[end + 1].word, column: accessAt(tokens, end + 1, opens, constants).column };
        for (const own of [mention, last]) match(local, own);
      }
      if (isWord(before, '..') && data.has(word)) {
        const path = tokens
          .slice(at, end)
          .map((token) => token.word)
          .join('');
        usage.rangeEnds.add(/^[\w.]+$/.test(path) ? path : word);
      }
      const call = enclosing(tokens, at);
      usage.indices.push(...indexedAt(at, end).map((use) => ({ ...mention, ...use })));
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

/** Whether the value from `start` up to `end` is added, multiplied or ordered, ends a range, or is equated with a sum. */
function isUsedAsAmount(tokens: Tokens, start: number, end: number): boolean {
  const [before, after] = [tokens[start - 1], tokens[end]];
  if (isArithmetic(tokens, start - 1) || isArithmetic(tokens, end)) return true;
  if (end > start + 1 && (isWord(before, '..') || isWord(after, '..'))) return true;
  if (isWord(before, ...EQUALITY)) return isWord(tokens[start - 2], ')') && hasSum(tokens, start - 2, -1);
  if (isWord(after, ...EQUALITY)) return isWord(tokens[end + 1], 'sum');
  if (!isWord(before, '(', '[', ',') || !isWord(after, ')', '|', ',')) return false;
  // The value may be a whole argument, the body of a comprehension that is one, or the body of `sum(...)(...)`.
  const call = enclosing(tokens, isWord(after, '|') ? start - 1 : start);
  const name = call?.name === ')' ? startOfAccess(tokens, start - 2)?.word : call?.name;
  return ON_AMOUNTS.test(name ?? '');
}

/** Whether a token adds, multiplies or orders. The scanner splits an arrow such as `->` into signs that would. */
function isArithmetic(tokens: Tokens, at: number): boolean {
  const isArrow = (first: number) =>
    tokens[first]?.end === tokens[first + 1]?.start &&
    ['->', '<-'].includes(tokens[first]?.word + tokens[first + 1]?.word);
  return isWord(tokens[at], ...ARITHMETIC) && !isArrow(at - 1) && !isArrow(at);
}

/** The name of an access or a call such as `x[i, j]`, from its last token. */
function startOfAccess(tokens: Tokens, last: number): NestedToken | undefined {
  if (!isWord(tokens[last], ']', ')')) return tokens[last];
  let at = last - 1;
  while (tokens[at]?.depth > tokens[last].depth) at--;
  return tokens[at - 1];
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
