import { InputError } from '../support/errors.js';
import { placeAt } from './place.js';

export type TokenKind = 'name' | 'int' | 'float' | 'string' | 'symbol' | 'end';

const MAX_DEPTH = 100;
const NUMBER = /0x[\da-f]+|0o[0-7]+|\d+(\.\d+)?(e[-+]?\d+)?/iy;
const QUOTED_NAME = /'[^'\n]+'/y;
const PAIRS = ['..', '::', '++', '<>', '<=', '>=', '==', '!=', '/\\', '\\/'];
const PAIR_STARTS = new Set(PAIRS.map((pair) => pair.charCodeAt(0)));
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** The tokens of MiniZinc models, of their data and of FlatZinc, read one at a time without allocating an object for each. */
export class Scanner {
  kind: TokenKind = 'end';
  /** The spelling of a name or symbol, or the content of a string. */
  word = '';
  number = 0;
  start = 0;
  end = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
    /** False for text whose numbers are only passed over. */
    private readonly exactNumbers = true,
  ) {
    this.advance();
  }

  advance(): void {
    const { text } = this;
    let at = this.skipBlanks(this.end);
    this.start = at;
    const code = text.charCodeAt(at);
    if (at >= text.length) this.take('end', '', at);
    else if (isLetter(code)) {
      do at++;
      while (isLetter(text.charCodeAt(at)) || isDigit(text.charCodeAt(at)));
      this.take('name', text.slice(this.start, at), at);
    } else if (isDigit(code)) this.scanNumber();
    else if (code === 34) this.scanString();
    else if (code === 39) this.scanQuotedName();
    else {
      const pair = PAIR_STARTS.has(code) && PAIRS.find((symbol) => text.startsWith(symbol, at));
      this.take('symbol', pair || text[at], at + (pair ? 2 : 1));
    }
  }

  /** Whether the current token is this symbol or keyword. */
  at(word: string): boolean {
    return this.word === word && this.kind !== 'string';
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  accept(word: string): boolean {
    if (!this.at(word)) return false;
    this.advance();
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) this.expected(`"${word}"`);
  }

  name(): string {
    if (this.kind !== 'name') this.expected('a name');
    const { word } = this;
    this.advance();
    return word;
  }

  /** Runs a test that may read tokens, then goes back to the current one. */
  lookAhead(test: () => boolean): boolean {
    const { start } = this;
    const result = test();
    this.end = start;
    this.advance();
    return result;
  }

  /** Comma-separated items up to and including `close`. A trailing comma is allowed. */
  list<T>(close: string, item: () => T): T[] {
    return this.nested(() => {
      const items: T[] = [];
      while (!this.at(close)) {
        items.push(item());
        if (!this.accept(',')) break;
      }
      if (!this.accept(close)) this.expected(`"," or "${close}"`);
      return items;
    });
  }

  /** Every recursion of a parser goes through here, so no input can exhaust the stack. */
  nested<T>(parse: () => T, offset = this.start): T {
    if (++this.depth > MAX_DEPTH) this.fail(`this is nested more than ${MAX_DEPTH} levels deep`, offset);
    const result = parse();
    this.depth--;
    return result;
  }

  expected(what: string): never {
    const spelling = this.text.slice(this.start, Math.min(this.end, this.start + 40));
    this.fail(`expected ${what} but found ${this.kind === 'end' ? 'the end of the file' : JSON.stringify(spelling)}`);
  }

  fail(reason: string, offset = this.start): never {
    throw new InputError(reason, placeAt(this.text, this.file, offset));
  }

  private take(kind: TokenKind, word: string, end: number): void {
    this.kind = kind;
    this.word = word;
    this.end = end;
  }

  private skipBlanks(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code <= 32) at++;
      else if (code === 37) at = text.indexOf('\n', at) + 1 || text.length;
      else if (code === 47 && text[at + 1] === '*') {
        const close = text.indexOf('*/', at + 2);
        if (close < 0) this.fail('this comment is never closed', at);
        at = close + 2;
      } else break;
    }
    return at;
  }

  private scanNumber(): void {
    const { text } = this;
    let at = this.start;
    let value = 0;
    while (isDigit(text.charCodeAt(at))) value = value * 10 + (text.charCodeAt(at++) - 48);
    let float = false;
    if (isLetter(text.charCodeAt(at)) || (text[at] === '.' && text[at + 1] !== '.')) {
      NUMBER.lastIndex = this.start;
      const [spelling, fraction, exponent] = NUMBER.exec(text) ?? [''];
      value = Number(spelling);
      float = fraction !== undefined || exponent !== undefined;
      at = this.start + spelling.length;
    }
    if (this.exactNumbers && (float ? !Number.isFinite(value) : !Number.isSafeInteger(value))) {
      this.fail(`this number is too large to hold exactly: the limit for integers is ±${Number.MAX_SAFE_INTEGER}`);
    }
    this.number = value;
    this.take(float ? 'float' : 'int', '', at);
  }

  private scanString(): void {
    const { text, start } = this;
    let at = start + 1;
    while (text[at] !== '"') {
      if (at >= text.length || text[at] === '\n') this.fail('this string is never closed', start);
      if (text.startsWith('\\(', at)) at = this.nested(() => this.endOfInterpolation(at + 2, start), start);
      else at += text[at] === '\\' ? 2 : 1;
    }
    const content = text
      .slice(start + 1, at)
      .replaceAll(/\\(u[\da-fA-F]{4}|.)/g, (_, code: string) =>
        code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
      );
    this.start = start;
    this.take('string', content, at + 1);
  }

  /** The expression in `"\(...)"` may hold strings of its own. */
  private endOfInterpolation(from: number, stringStart: number): number {
    this.end = from;
    for (let open = 1; open > 0; ) {
      this.advance();
      if (this.is('end')) this.fail('this string is never closed', stringStart);
      if (this.at('(')) open++;
      else if (this.at(')')) open--;
    }
    return this.end;
  }

  private scanQuotedName(): void {
    QUOTED_NAME.lastIndex = this.start;
    const [name] = QUOTED_NAME.exec(this.text) ?? this.fail('this quoted name is never closed');
    this.take('name', name, this.start + name.length);
  }
}
