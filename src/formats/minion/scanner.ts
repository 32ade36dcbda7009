import { MAX_VALUE } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import { placeAt } from '../place.js';

const NAME = /[A-Za-z_]\w*/y;
/** Constraint names may hold hyphens and end in a variant, as `lexleq[quick]` does. */
const CONSTRAINT_NAME = /[A-Za-z_][\w-]*(?:\[[a-z]+\])?/y;
const REFERENCE = /[A-Za-z_]\w*(?:\[[\d_,]*\])?/y;
const HEADER = /\*\*\w+\*\*/y;
const INTEGER = /[-+]?\d+/y;
const ANY_TOKEN = /[\w*-]{1,40}|./suy;

const HASH = 35;
const SPACE = 32;

/** Reads the tokens of a Minion file in place. Every method first skips white space and comments. */
export class Scanner {
  private at = 0;
  /** Where the token last looked at starts. */
  start = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  /** The next character, or '' at the end. */
  peek(): string {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === HASH) {
        const end = text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end;
      } else if (code <= SPACE) {
        this.at++;
      } else {
        break;
      }
    }
    this.start = this.at;
    return text.charAt(this.at);
  }

  accept(symbol: string): boolean {
    if (this.peek() !== symbol[0] || (symbol.length > 1 && !this.text.startsWith(symbol, this.at))) return false;
    this.at += symbol.length;
    return true;
  }

  acceptWord(word: string): boolean {
    return this.upcoming(NAME) === word && this.accept(word);
  }

  /** The text of the variable or slice that comes next, if one does. */
  upcomingReference(): string | undefined {
    return this.upcoming(REFERENCE);
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(`"${symbol}"`);
  }

  atInteger(): boolean {
    const next = this.peek();
    return (next >= '0' && next <= '9') || next === '-' || next === '+';
  }

  atSectionEnd(): boolean {
    const next = this.peek();
    return next === '*' || next === '';
  }

  integer(): number {
    const value = Number(this.match(INTEGER, 'an integer'));
    if (Math.abs(value) > MAX_VALUE) this.fail(`integers must lie within ±${MAX_VALUE}`);
    return value | 0;
  }

  name(what = 'a name'): string {
    return this.match(NAME, what);
  }

  constraintName(): string {
    return this.match(CONSTRAINT_NAME, 'a constraint');
  }

  header(): string {
    return this.match(HEADER, 'a section header such as **CONSTRAINTS** or **EOF**');
  }

  /** Calls `item` for each entry between two brackets. A last comma is allowed. */
  list(open: string, close: string, item: () => void): void {
    this.expect(open);
    while (!this.accept(close)) {
      item();
      if (!this.accept(',') && this.peek() !== close) this.unexpected(`"," or "${close}"`);
    }
  }

  integers(open: string, close: string): number[] {
    const values: number[] = [];
    this.list(open, close, () => values.push(this.integer()));
    return values;
  }

  fail(reason: string, offset = this.start): never {
    throw new InputError(reason, placeAt(this.text, this.file, offset));
  }

  unexpected(wanted: string): never {
    const found = this.peek() === '' ? 'the end of the file' : JSON.stringify(this.match(ANY_TOKEN, wanted));
    return this.fail(`expected ${wanted}, found ${found}`);
  }

  private upcoming(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined;
  }

  private match(pattern: RegExp, what: string): string {
    const token = this.upcoming(pattern) ?? this.unexpected(what);
    this.at += token.length;
    return token;
  }
}
