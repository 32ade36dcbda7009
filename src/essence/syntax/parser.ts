import { didYouMean } from '../../support/suggest.js';
import { Grammar } from './grammar.js';
import { STATEMENT_WORDS, Tokens } from './tokens.js';
import type { Expression, Statement } from './tree.js';

export function parseStatements(text: string, file: string): Statement[] {
  const tokens = new Tokens(text, file);
  const grammar = new Grammar(tokens);
  if (tokens.accept('language')) {
    tokens.name();
    while (tokens.peek().kind === 'number' || tokens.at('.')) tokens.next();
  }
  const groups: Statement[][] = [];
  while (tokens.peek().kind !== 'end') groups.push(parseStatement(tokens, grammar));
  return groups.flat();
}

export function parseExpression(text: string, file: string): Expression {
  const tokens = new Tokens(text, file);
  const expression = new Grammar(tokens).expression();
  if (tokens.peek().kind !== 'end') tokens.fail('the end of the value');
  return expression;
}

/** One statement as written, which gives one for each name that it declares. */
export function parseStatement(tokens: Tokens, grammar: Grammar): Statement[] {
  const place = tokens.place();
  const word = tokens.peek().text;
  if (!STATEMENT_WORDS.has(word)) {
    tokens.fail('a comma or a new statement', tokens.peek().kind === 'word' ? didYouMean(word, STATEMENT_WORDS) : '');
  }
  tokens.next();
  switch (word) {
    case 'given':
    case 'find':
      return clauses(tokens, () => declarations(word, tokens, grammar));
    case 'letting':
      return clauses(tokens, () => lettings(tokens, grammar));
    case 'such':
    case 'where': {
      if (word === 'such') tokens.expect('that');
      const kind = word === 'such' ? 'such that' : word;
      return clauses(tokens, () => [{ kind, place: tokens.place(), value: grammar.expression() }]);
    }
    case 'branching':
      tokens.expect('on');
      return [{ kind: 'branching', items: tokens.list('[', ']', grammar.expression), place }];
    case 'heuristic':
      tokens.name();
      return [];
    default:
      return [{ kind: word.startsWith('min') ? 'minimising' : 'maximising', value: grammar.expression(), place }];
  }
}

/** The comma-separated parts of one statement. A comma may follow the last. */
function clauses(tokens: Tokens, clause: () => Statement[]): Statement[] {
  const groups = [clause()];
  while (tokens.accept(',') && tokens.peek().kind !== 'end' && !STATEMENT_WORDS.has(tokens.peek().text)) {
    groups.push(clause());
  }
  return groups.flat();
}

function declarations(kind: 'given' | 'find', tokens: Tokens, grammar: Grammar): Statement[] {
  const names = tokens.separated(',', () => tokens.name());
  if (kind === 'given' && tokens.accept('new')) {
    tokens.expect('type', 'enum');
    return names.map((name) => ({ kind: 'givenEnum', ...name }));
  }
  tokens.expect(':');
  const domain = grammar.domain();
  return names.map((name) => ({ kind, ...name, domain }));
}

function lettings(tokens: Tokens, grammar: Grammar): Statement[] {
  const names = tokens.separated(',', () => tokens.name());
  if (!tokens.accept('=')) tokens.expect('be');
  if (tokens.accept('domain')) {
    const domain = grammar.domain();
    return names.map((name) => ({ kind: 'lettingDomain', ...name, domain }));
  }
  if (!(tokens.at('new') && tokens.at('type', 1))) {
    const value = grammar.expression();
    return names.map((name) => ({ kind: 'letting', ...name, value }));
  }
  tokens.expect('new', 'type');
  if (tokens.accept('enum')) {
    const members = tokens.list('{', '}', () => tokens.name());
    return names.map((name) => ({ kind: 'lettingEnum', ...name, members }));
  }
  tokens.expect('of', 'size');
  const size = grammar.expression();
  return names.map((name) => ({ kind: 'lettingUnnamed', ...name, size }));
}
