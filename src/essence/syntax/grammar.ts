import { InputError, type Place } from '../../support/errors.js';
import { isName, type Tokens } from './tokens.js';
import type { Attribute, DomainSyntax, Expression, Field, Pattern, Qualifier, Span } from './tree.js';

interface Binding {
  readonly power: number;
  readonly groups: 'left' | 'right' | 'never';
}

const ORDERINGS = '< <= > >= <lex <=lex >lex >=lex .< .<= .> .>= ~< ~<= ~> ~>=';

/** From the loosest to the tightest. */
const LEVELS: readonly (readonly [operators: string, groups: Binding['groups']])[] = [
  ['-> <->', 'never'],
  ['\\/', 'left'],
  ['/\\', 'left'],
  [`${ORDERINGS} = != subset subsetEq supset supsetEq subsequence substring`, 'never'],
  ['in', 'never'],
  ['+ - union', 'left'],
  ['* / % intersect', 'left'],
  ['**', 'right'],
];
const INFIX = new Map<string, Binding>(
  LEVELS.flatMap(([operators, groups], power) =>
    operators.split(' ').map((operator) => [operator, { power, groups }] as const),
  ),
);
/** Only `**` binds more tightly than a prefix operator. */
const PREFIX_POWER = LEVELS.length - 1;

/** Chains of these become one node, so a long sum is not a deep tree. */
export const ASSOCIATIVE: ReadonlySet<string> = new Set(['+', '*', '/\\', '\\/', 'union', 'intersect']);
/** A longer chain of `+` and `-` becomes one node too. */
const MOST_NESTED_TERMS = 16;

const QUANTIFIERS = new Map(
  Object.entries({ forAll: 'and', forall: 'and', exists: 'or', sum: 'sum', product: 'product' }),
);
const PATTERN_BRACKETS = new Map<string, { close: string; kind: 'tuple' | 'matrix' | 'set' }>([
  ['(', { close: ')', kind: 'tuple' }],
  ['[', { close: ']', kind: 'matrix' }],
  ['{', { close: '}', kind: 'set' }],
]);
const MAX_LOOKAHEAD = 200;

export function isInfix(operator: string): boolean {
  return INFIX.has(operator);
}

function operation(operator: string, operands: readonly Expression[], place: Place): Expression {
  return { kind: 'operation', operator, operands, place };
}

/** Expressions and domains, which contain each other. */
export class Grammar {
  constructor(private readonly tokens: Tokens) {}

  readonly expression = (): Expression => this.infix(0);

  readonly domain = (): DomainSyntax => this.tokens.nested(() => this.domainBody());

  private infix(leastPower: number): Expression {
    const { tokens } = this;
    return tokens.nested(() => {
      let left = this.prefix();
      for (;;) {
        const operator = tokens.peek().text;
        const binding = INFIX.get(operator);
        if (!binding || binding.power < leastPower) return left;
        if (operator === '+' || operator === '-') {
          left = this.additive(left, binding.power);
          continue;
        }
        const place = tokens.place();
        const operands = [left];
        do {
          tokens.next();
          operands.push(this.infix(binding.groups === 'right' ? binding.power : binding.power + 1));
        } while (ASSOCIATIVE.has(operator) && tokens.at(operator));
        left = operation(operator, operands, place);
        if (binding.groups === 'never' && INFIX.get(tokens.peek().text)?.power === binding.power) {
          throw new InputError(`"${tokens.peek().text}" after "${operator}" needs parentheses`, tokens.place());
        }
      }
    });
  }

  private additive(first: Expression, power: number): Expression {
    const { tokens } = this;
    const links: { place: Place; sign: string; operand: Expression }[] = [];
    while (tokens.at('+') || tokens.at('-'))
      links.push({ place: tokens.place(), sign: tokens.next().text, operand: this.infix(power + 1) });
    const [{ sign, place }] = links;
    if (links.every((link) => link.sign === sign) && (sign === '+' || links.length > MOST_NESTED_TERMS))
      return operation(sign, [first, ...links.map(({ operand }) => operand)], place);
    if (links.length <= MOST_NESTED_TERMS)
      return links.reduce((left, link) => operation(link.sign, [left, link.operand], link.place), first);
    // Sets have a difference too, but a plus shows that these are integers.
    const terms = links.map((link) => (link.sign === '-' ? operation('-', [link.operand], link.place) : link.operand));
    return operation('+', [first, ...terms], place);
  }

  private prefix(): Expression {
    const { tokens } = this;
    const place = tokens.place();
    if (tokens.at('-') || tokens.at('!')) return operation(tokens.next().text, [this.infix(PREFIX_POWER)], place);
    if (this.atQuantifier()) return this.quantifier(place);
    let target = this.atom(place);
    for (;;) {
      if (tokens.accept('(')) {
        target = { kind: 'call', target, operands: tokens.listUntil(')', this.expression), place };
      } else if (tokens.accept('[')) {
        if (tokens.at(']')) tokens.fail('an index');
        target = { kind: 'index', target, subscripts: tokens.listUntil(']', this.range), place };
      } else if (tokens.accept('!')) {
        target = operation('factorial', [target], place);
      } else return target;
    }
  }

  private atom(place: Place): Expression {
    const { tokens } = this;
    const { kind, text } = tokens.peek();
    if (kind === 'number') {
      const value = Number(tokens.next().text);
      if (!Number.isSafeInteger(value)) throw new InputError('integers beyond ±(2^53 - 1) are not supported', place);
      return { kind: 'literal', value, place };
    }
    if (text === 'int' || text === 'bool') return { kind: 'domain', domain: this.domain(), place };
    if (kind !== 'word') return this.bracketed(place);
    if (text === 'true' && tokens.at('(', 1)) return { kind: 'name', name: tokens.next().text, place };
    if (text === 'true' || text === 'false') return { kind: 'literal', value: tokens.next().text === 'true', place };
    if (!isName(tokens.peek())) tokens.fail('an expression');
    tokens.next();
    if (tokens.at('{') && (text === 'record' || text === 'variant')) {
      return { kind: text, fields: this.fields('=', this.expression), place };
    }
    if (tokens.at('(')) {
      switch (text) {
        case 'tuple':
        case 'mset':
        case 'sequence':
        case 'relation':
        case 'partition':
          return { kind: 'collection', shape: text, items: tokens.list('(', ')', this.expression), place };
        case 'function':
          return { kind: 'collection', shape: text, items: tokens.list('(', ')', this.mapping), place };
        case 'permutation':
          return { kind: 'collection', shape: text, items: tokens.list('(', ')', this.cycle), place };
      }
    }
    return { kind: 'name', name: text, place };
  }

  private readonly mapping = (): Expression => {
    const argument = this.expression();
    this.tokens.expect('-->');
    return { kind: 'collection', shape: 'tuple', items: [argument, this.expression()], place: argument.place };
  };

  private readonly cycle = (): Expression => {
    const place = this.tokens.place();
    return { kind: 'collection', shape: 'tuple', items: this.tokens.list('(', ')', this.expression), place };
  };

  private bracketed(place: Place): Expression {
    const { tokens } = this;
    if (tokens.accept('[')) return this.matrix(place);
    if (tokens.at('`')) return { kind: 'domain', domain: this.quotedDomain(), place };
    if (tokens.accept('|')) {
      const operand = this.expression();
      tokens.expect('|');
      return operation('|', [operand], place);
    }
    if (tokens.accept('{')) {
      if (tokens.accept('}')) return { kind: 'collection', shape: 'set', items: [], place };
      const first = this.expression();
      if (!tokens.accept('@')) return { kind: 'collection', shape: 'set', items: this.rest(first, '}'), place };
      if (tokens.at('find')) throw new InputError('a local find after "@" is not supported', tokens.place());
      tokens.expect('such', 'that');
      const conditions: Expression = { kind: 'matrix', items: tokens.listUntil('}', this.expression), place };
      return operation('@', [first, operation('and', [conditions], place)], place);
    }
    if (!tokens.accept('(')) tokens.fail('an expression');
    const first = this.expression();
    if (tokens.accept(')')) return first;
    if (!tokens.accept(':')) return { kind: 'collection', shape: 'tuple', items: this.rest(first, ')'), place };
    const domain = this.quotedDomain();
    tokens.expect(')');
    return { kind: 'annotated', operand: first, domain, place };
  }

  private rest(first: Expression, close: string): Expression[] {
    if (!this.tokens.accept(',') && !this.tokens.at(close)) this.tokens.fail(`"," or "${close}"`);
    return [first, ...this.tokens.listUntil(close, this.expression)];
  }

  private quotedDomain(): DomainSyntax {
    this.tokens.expect('`');
    const domain = this.domain();
    this.tokens.expect('`');
    return domain;
  }

  private matrix(place: Place): Expression {
    const { tokens } = this;
    const items: Expression[] = [];
    while (!tokens.at(']') && !tokens.at(';')) {
      items.push(this.expression());
      if (items.length === 1 && tokens.accept('|')) {
        return { kind: 'comprehension', body: items[0], qualifiers: tokens.listUntil(']', this.qualifier), place };
      }
      if (!tokens.accept(',')) break;
    }
    const index = tokens.accept(';') ? this.domain() : undefined;
    tokens.expect(']');
    return { kind: 'matrix', items, index, place };
  }

  private readonly qualifier = (): Qualifier => {
    const { tokens } = this;
    if (tokens.accept('letting')) {
      const pattern = this.pattern();
      tokens.expect('be');
      return { kind: 'letting', pattern, value: this.expression() };
    }
    if (![':', '<-'].includes(this.afterPatterns(0))) return { kind: 'condition', condition: this.expression() };
    const patterns = tokens.separated(',', this.pattern);
    if (tokens.next().text === ':') return { kind: 'over', patterns, domain: this.domain() };
    return { kind: 'from', patterns, source: this.expression() };
  };

  private atQuantifier(): boolean {
    const token = this.tokens.peek();
    return QUANTIFIERS.has(token.text) && (!isName(token) || [':', 'in', 'subsetEq'].includes(this.afterPatterns(1)));
  }

  private quantifier(place: Place): Expression {
    const { tokens } = this;
    const operator = QUANTIFIERS.get(tokens.next().text) as string;
    const patterns = tokens.separated(',', this.pattern);
    const qualifiers: Qualifier[] = [];
    if (tokens.accept(':')) qualifiers.push({ kind: 'over', patterns, domain: this.domain() });
    else if (tokens.accept('in')) qualifiers.push({ kind: 'from', patterns, source: this.expression() });
    else if (tokens.accept('subsetEq')) {
      qualifiers.push({ kind: 'from', patterns, source: operation('powerSet', [this.expression()], place) });
    } else tokens.fail('":", "in" or "subsetEq"');
    while (tokens.accept(',')) qualifiers.push({ kind: 'condition', condition: this.expression() });
    tokens.expect('.');
    return operation(operator, [{ kind: 'comprehension', body: this.expression(), qualifiers, place }], place);
  }

  /** The token that follows a list of patterns starting `ahead` tokens on, or '' when there is no such list. */
  private afterPatterns(start: number): string {
    const { tokens } = this;
    let ahead = start;
    const skipOne = (): boolean => {
      const token = tokens.peek(ahead++);
      const bracket = PATTERN_BRACKETS.get(token.text);
      if (ahead > MAX_LOOKAHEAD) return false;
      if (!bracket) return isName(token);
      return skipList() >= (bracket.kind === 'tuple' ? 2 : 1) && tokens.at(bracket.close, ahead++);
    };
    const skipList = (): number => {
      for (let count = 1; skipOne(); count++, ahead++) if (!tokens.at(',', ahead)) return count;
      return 0;
    };
    return skipList() > 0 ? tokens.peek(ahead).text : '';
  }

  private readonly pattern = (): Pattern => {
    const { tokens } = this;
    const bracket = PATTERN_BRACKETS.get(tokens.peek().text);
    if (!bracket) return { kind: 'name', ...tokens.name() };
    const place = tokens.place();
    tokens.next();
    return { kind: bracket.kind, items: tokens.nested(() => tokens.listUntil(bracket.close, this.pattern)), place };
  };

  private readonly range = (): Expression | Span => {
    const { tokens } = this;
    const from = tokens.at('..') ? undefined : this.expression();
    if (!tokens.accept('..') && from) return from;
    return { kind: 'span', from, to: [',', ')', ']'].includes(tokens.peek().text) ? undefined : this.expression() };
  };

  private fields<Item>(separator: string, item: () => Item): Field<Item>[] {
    return this.tokens.list('{', '}', () => {
      const name = this.tokens.name();
      this.tokens.expect(separator);
      return { ...name, item: item() };
    });
  }

  private domainBody(): DomainSyntax {
    const { tokens } = this;
    const place = tokens.place();
    if (tokens.accept('(')) {
      const items = tokens.listUntil(')', this.domain);
      return items.length === 1 ? items[0] : { kind: 'tuple', items, place };
    }
    if (tokens.accept('bool')) return { kind: 'bool', place };
    if (tokens.accept('int')) return { kind: 'int', ranges: this.ranges(), place };
    if (!isName(tokens.peek())) tokens.fail('a domain');
    const kind = tokens.next().text;
    switch (kind) {
      case 'tuple':
        return { kind, items: tokens.list('(', ')', this.domain), place };
      case 'record':
      case 'variant':
        return { kind, fields: this.fields(':', this.domain), place };
      case 'matrix': {
        if (!tokens.at('[')) tokens.expect('indexed', 'by');
        if (tokens.at(']', 1)) throw new InputError('a matrix needs at least one index domain', place);
        const indices = tokens.list('[', ']', this.domain);
        tokens.expect('of');
        return { kind, indices, item: this.domain(), place };
      }
      case 'function': {
        const attributes = this.atArgumentTuple() ? [] : this.attributes();
        const from = this.domain();
        tokens.expect('-->');
        return { kind, attributes, from, to: this.domain(), place };
      }
      case 'relation': {
        const attributes = this.attributes();
        tokens.expect('of', '(');
        const items = tokens.separated('*', this.domain);
        tokens.expect(')');
        return { kind, attributes, item: { kind: 'tuple', items, place }, place };
      }
      case 'set':
      case 'mset':
      case 'sequence':
      case 'permutation':
      case 'partition': {
        const attributes = this.attributes();
        tokens.expect(kind === 'partition' ? 'from' : 'of');
        return { kind, attributes, item: this.domain(), place };
      }
      default:
        return { kind: 'named', name: kind, ranges: this.ranges(), place };
    }
  }

  private ranges(): (Expression | Span)[] | undefined {
    return this.tokens.accept('(') ? this.tokens.listUntil(')', this.range) : undefined;
  }

  /** Tells `function (A, B) --> C` from `function (total) A --> C`. */
  private atArgumentTuple(): boolean {
    const { tokens } = this;
    let ahead = 0;
    let open = 0;
    do {
      const { kind, text } = tokens.peek(ahead++);
      if (kind === 'end') return false;
      if (text === '(') open++;
      if (text === ')') open--;
    } while (open > 0);
    return tokens.at('-->', ahead);
  }

  private attributes(): Attribute[] {
    const { tokens } = this;
    if (!tokens.accept('(')) return [];
    return tokens.listUntil(')', () => ({
      ...tokens.name(),
      value: tokens.at(',') || tokens.at(')') ? undefined : this.expression(),
    }));
  }
}
