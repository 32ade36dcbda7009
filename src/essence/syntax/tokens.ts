import { InputError, type Place } from '../../support/errors.js';
import { MAX_DEPTH, type Name, TOO_DEEP } from './tree.js';

export interface Token extends Place {
  readonly kind: 'word' | 'number' | 'symbol' | 'end';
  readonly text: string;
}

export const STATEMENT_WORDS: ReadonlySet<string> = new Set(
  'given find letting such where minimising maximising minimizing maximizing branching heuristic'.split(' '),
);

const RESERVED: ReadonlySet<string> = new Set([
  ...STATEMENT_WORDS,
  ...'be in union intersect subset subsetEq supset supsetEq subsequence substring'.split(' '),
  ...'forAll exists true false int bool'.split(' '),
]);

const MAX_TOKENS = 3_000_000;

const TOKEN =
  /(\s+|\$[^\n]*)|([\p{L}_][\p{L}\d_']*|"[^"\n]+")|(\d+)|-->|<->|[<>]=?lex\b|[.~][<>]=?|[<>!]=|->|<-|\.\.|\*\*|\/\\|\\\/|[-+*/%=<>!|,;:.@`()[\]{}]/uy;

function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    const column = at - lineStart + 1;
    if (tokens.length > MAX_TOKENS)
      throw new InputError(`the file is longer than the limit of ${MAX_TOKENS.toLocaleString('en')} tokens`, {
        file,
        line,
        column,
      });
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
      throw new InputError(`unexpected character ${JSON.stringify(character)}`, { file, line, column });
    }
    const [spelling, blank, word, digits] = match;
    if (blank === undefined) {
      tokens.push({ kind: word ? 'word' : digits ? 'number' : 'symbol', text: spelling, file, line, column });
      continue;
    }
    for (let end = blank.indexOf('\n'); end >= 0; end = blank.indexOf('\n', end + 1)) {
      line++;
      lineStart = at + end + 1;
    }
  }
  tokens.push({ kind: 'end', text: '', file, line, column: text.length - lineStart + 1 });
  return tokens;
}

export function isName(token: Token): boolean {
  return token.kind === 'word' && !RESERVED.has(token.text);
}

/** A cursor over the tokens of one file. */
export class Tokens {
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string, file: string) {
    this.tokens = tokenize(text, file);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  place(): Place {
    const { file, line, column } = this.peek();
    return { file, line, column };
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  at(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  accept(text: string): boolean {
    const found = this.at(text);
    if (found) this.position++;
    return found;
  }

  expect(...texts: readonly string[]): void {
    for (const text of texts) if (!this.accept(text)) this.fail(`"${text}"`);
  }

  name(): Name {
    if (!isName(this.peek())) this.fail('a name');
    return { place: this.place(), name: this.next().text };
  }

  /** Items separated by commas, up to and including `close`. A comma may follow the last. */
  listUntil<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(close)) {
      items.push(item());
      if (!this.accept(',') && !this.at(close)) this.fail(`"," or "${close}"`);
    }
    return items;
  }

  list<Item>(open: string, close: string, item: () => Item): Item[] {
    this.expect(open);
    return this.listUntil(close, item);
  }

  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_DEPTH) throw new InputError(TOO_DEEP, this.place());
    const result = parse();
    this.depth--;
    return result;
  }

  fail(expected: string, hint = ''): never {
    const { kind, text } = this.peek();
    const found = kind === 'end' ? 'the end of the text' : `"${text}"`;
    throw new InputError(`expected ${expected} but found ${found}${hint && `.${hint}`}`, this.place());
  }
}
