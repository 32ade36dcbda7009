// Which values a model compares with which, and on what side. A constraint that keeps a sum of weights under a capacity
// suggests that no weight may exceed that capacity. Tokens are matched, not parsed, so these are only hints.

import { isWord, type NestedToken, tokensOf } from '../minizinc/text/items.js';
import type { CellShape, Domain, Shape } from './data.js';
import { formulaText } from './formula.js';
import { remembered } from './numbers.js';
import type { Field } from './structure/fields.js';
import type { Structure } from './structure/structure.js';
import { usageName } from './usage.js';

type Tokens = readonly NestedToken[];

/** The names whose values an expression adds, and those that it subtracts. */
interface Terms {
  readonly added: readonly string[];
  readonly subtracted: readonly string[];
  /** One of them is summed over a range. */
  readonly isSummed: boolean;
}

const NO_TERMS: Terms = { added: [], subtracted: [], isSummed: false };
const CLAUSE_ENDS = ['/\\', '\\/', '->', '<-', '<->', ',', ';', ':', '|', 'where', 'if', 'then', 'else', 'elseif'];
const DEFINERS = ['predicate', 'test', 'function'];
const EQUALITIES = ['=', '==', 'be'];
const COMPARISONS = [...EQUALITIES, '!=', '<', '<=', '>', '>=', 'in'];
/** Functions whose value is of the kind of their arguments. */
const TRANSPARENT = ['sum', 'min', 'max', 'abs', 'array1d', 'row', 'col', 'constraint', 'that', 'int', 'domain'];
/** A chain of comparisons links two names of the data through at most this many variables. */
const MOST_VARIABLES = 2;

/** The positions of a smaller and a larger argument, for the global constraints whose names start so. */
const GLOBALS: Readonly<Record<string, readonly (readonly [smaller: number, larger: number, isSummed: boolean])[]>> = {
  bin_packing: [[2, 0, true]],
  cumulative: [
    [1, 0, false],
    [2, 3, false],
  ],
  diffn: [
    [2, 0, false],
    [3, 1, false],
  ],
  disjunctive: [[1, 0, true]],
  knapsack: [[0, 3, true]],
};

function keyOf(field: Field): string {
  const name = usageName(field);
  return name === field.item && field.column !== undefined ? `${name}[${field.column}]` : name;
}

export class Comparisons {
  /** For each name, those that some constraint or domain puts above it, and whether a sum takes part in that. */
  private readonly larger = new Map<string, Map<string, boolean>>();
  private readonly data: ReadonlySet<string>;
  /** The parameters of the model's own predicates and functions. */
  private readonly signatures = new Map<string, readonly string[]>();
  private locals = new Map<string, string>();
  /** The same for chains of comparisons, which pass through variables and definitions and end at the first data. */
  private readonly above = remembered((start: string) => {
    const { others } = this.structure.corpus;
    const reached = new Map<string, boolean>();
    const queue = [{ name: start, inTotal: false, variables: 0 }];
    const queued = new Set<string>();
    for (const step of queue) {
      for (const [name, isSummed] of this.larger.get(step.name) ?? []) {
        const next = {
          name,
          inTotal: step.inTotal || isSummed,
          variables: step.variables + Number(others.get(name)?.variable ?? false),
        };
        if (this.data.has(name)) reached.set(name, next.inTotal || (reached.get(name) ?? false));
        else if (next.variables <= MOST_VARIABLES && queued.size < queued.add(JSON.stringify(next)).size)
          queue.push(next);
      }
    }
    return reached;
  });

  constructor(private readonly structure: Structure) {
    const { statements, items, others } = structure.corpus;
    this.data = new Set(structure.fields.map(keyOf));
    const all = statements.map((text) => [...tokensOf(text)]);
    const scopes = all.map((tokens, number) => this.declareLocals(tokens, number));
    for (const [number, tokens] of all.entries()) {
      this.locals = scopes[number];
      const body = tokens.findIndex((token) => token.depth === 0 && isWord(token, '='));
      this.clauses(isWord(tokens[0], ...DEFINERS) ? tokens.slice(body + 1) : tokens);
    }
    this.locals = new Map();
    for (const [name, { shape }] of [...others, ...items.map((item) => [item.name, item] as const)]) {
      const { high } = domainOf(shape);
      // Data that is declared to lie within a size often shares that size out, so the declaration counts as a sum.
      if (high !== undefined) this.order(only(name), this.sum([...tokensOf(formulaText(high))]), !others.has(name));
    }
  }

  /** Whether the model keeps the first field at or below the second. With `inTotal`, it must do so by way of a sum. */
  isBelow(smaller: Field, larger: Field, inTotal = false): boolean {
    const isSummed = this.above(keyOf(smaller)).get(keyOf(larger));
    return isSummed !== undefined && (isSummed || !inTotal);
  }

  /** Of several terms that are added on the larger side, only a variable is taken to make room for the smaller side. */
  private order(smaller: Terms, larger: Terms, isSummed = false): void {
    const uppers = [...new Set([...larger.added, ...smaller.subtracted])];
    for (const name of [...smaller.added, ...larger.subtracted]) {
      const known = this.larger.get(name) ?? new Map<string, boolean>();
      for (const upper of uppers)
        if (uppers.length === 1 || !this.data.has(upper)) known.set(upper, isSummed || (known.get(upper) ?? false));
      this.larger.set(name, known);
    }
  }

  /** The names that a MiniZinc statement declares inside brackets, which mean nothing outside it. */
  private declareLocals(tokens: Tokens, number: number): Map<string, string> {
    const isDeclared = (token: NestedToken, at: number) =>
      this.structure.corpus.language === 'minizinc' && token.depth > 0 && isWord(tokens[at - 1], ':');
    const locals = new Map(tokens.filter(isDeclared).map(({ word }) => [word, `${word} of ${number}`]));
    const open = tokens.findIndex((token) => token.depth === 0 && isWord(token, '('));
    if (isWord(tokens[0], ...DEFINERS) && open > 0) this.signatures.set(tokens[open - 1].word, [...locals.values()]);
    return locals;
  }

  /** Gives the terms of the last clause, unless it is a comparison. */
  private clauses(tokens: Tokens): Terms {
    return splitAt(tokens, CLAUSE_ENDS)
      .map(({ part }) => {
        const sides = splitAt(part, COMPARISONS);
        const [left, right] = sides.map((side) => this.sum(side.part));
        if (sides.length !== 2) return sides.length === 1 ? left : NO_TERMS;
        const { after = '' } = sides[1];
        // An array that stands on both sides is a chain, as in `start[i] + length[i] <= start[i + 1]`, which adds up too.
        const isSummed = left.isSummed || right.isSummed || left.added.some((name) => right.added.includes(name));
        if (after.startsWith('<') || EQUALITIES.includes(after)) this.order(left, right, isSummed);
        if (after.startsWith('>') || EQUALITIES.includes(after)) this.order(right, left, isSummed);
        return NO_TERMS;
      })
      .reduce((_, last) => last);
  }

  /** A range stands for its upper end. */
  private sum(tokens: Tokens): Terms {
    const [{ part: end }] = splitAt(tokens, ['..']).slice(-1);
    return together(
      splitAt(end, ['+', '-', '++']).map(({ part, after }) => {
        const terms = this.product(part);
        return after === '-' ? { ...terms, added: terms.subtracted, subtracted: terms.added } : terms;
      }),
    );
  }

  /** A variable that multiplies data says how many of each there are, so the product is of the kind of the data. */
  private product(tokens: Tokens): Terms {
    const [dividend, ...divisors] = splitAt(tokens, ['div', '/', 'mod', '%']).map(({ part }) => part);
    const isNamed = ({ added }: Terms): boolean => added.length > 0;
    const factors = splitAt(dividend, ['*'])
      .map(({ part }) => this.factor(part))
      .filter(isNamed);
    const isVariable = ({ added }: Terms) => added.some((name) => this.structure.corpus.others.get(name)?.variable);
    const data = factors.length > 1 ? factors.filter((factor) => !isVariable(factor)) : factors;
    return data.length === 1 && !divisors.map((divisor) => this.factor(divisor)).some(isNamed) ? data[0] : NO_TERMS;
  }

  private factor(tokens: Tokens): Terms {
    const outside = tokens.filter(({ depth }) => depth === tokens[0].depth);
    const groups = groupsIn(tokens);
    const name = this.nameIn(outside, groups);
    if (name !== undefined) return only(name);
    const called = outside.findLast(({ kind }) => kind === 'name')?.word;
    const [last] = groups.slice(-1);
    if (!last) return NO_TERMS;
    if (called === undefined || TRANSPARENT.includes(called)) {
      const [body, ...filters] = splitAt(last, ['|']).map(({ part }) => part);
      const generators = [...groups.slice(0, -1), ...filters];
      for (const generator of generators) this.clauses(generator);
      const terms = together(splitAt(body, [',']).map(({ part }) => this.clauses(part)));
      if (called !== 'sum') return terms;
      return { ...this.counted(terms, generators), isSummed: true };
    }
    for (const group of groups.slice(0, -1)) this.clauses(group);
    const given = splitAt(last, [',']).map(({ part }) => this.clauses(part));
    const global = Object.keys(GLOBALS).find((start) => called.startsWith(start));
    for (const [smaller, larger, isSummed] of global ? GLOBALS[global] : [])
      this.order(given[smaller] ?? NO_TERMS, given[larger] ?? NO_TERMS, isSummed);
    for (const [at, parameter] of (this.signatures.get(called) ?? []).entries()) {
      this.order(only(parameter), given[at] ?? NO_TERMS);
      this.order(given[at] ?? NO_TERMS, only(parameter));
    }
    return NO_TERMS;
  }

  /** A sum of truth values is at most the size of the range that it runs over. */
  private counted(terms: Terms, [generator = [], ...more]: readonly Tokens[]): Terms {
    const [, range, another = more[0]] = splitAt(splitAt(generator, ['where'])[0].part, ['in']);
    if (!range || another) return terms;
    const [size, { others }] = [this.sum(range.part), this.structure.corpus];
    if (terms.added.length === 0) return size;
    const isFlag = (name: string): boolean => {
      const shape = others.get(name)?.shape;
      return shape !== undefined && (cellOf(shape)?.base === 'bool' || domainOf(shape).high === 1);
    };
    if (!terms.added.every(isFlag)) return terms;
    this.order(terms, size, true);
    return together([terms, size]);
  }

  /** The data, variable or local name that a factor reads, with the column that it picks. */
  private nameIn(outside: Tokens, groups: readonly Tokens[]): string | undefined {
    const { items, others, constants } = this.structure.corpus;
    const dot = outside.findLastIndex((token) => isWord(token, '.'));
    const part = dot < 0 ? undefined : outside[dot + 1]?.word;
    if (part !== undefined && this.data.has(`.${part}`)) return `.${part}`;
    const isDeclared = (word: string): boolean =>
      this.locals.has(word) || others.has(word) || constants.has(word) || items.some(({ name }) => name === word);
    const isPlain = groups.length === 0 && outside.length === 1;
    const head = outside.find(
      ({ kind, word }) => kind === 'name' && (isDeclared(word) || (isPlain && this.isSet(word))),
    );
    if (!head) return undefined;
    const indices = groups.flatMap((group) => splitAt(group, [','])).filter((index) => index.part.length === 1);
    const columns = indices.map(({ part: [{ kind, word, number }] }) =>
      kind === 'int' ? number : constants.get(word),
    );
    const keys = [part, ...columns].map((column) => `${head.word}[${column}]`);
    return this.locals.get(head.word) ?? keys.find((key) => this.data.has(key)) ?? head.word;
  }

  private readonly isSet = remembered((word: string) =>
    this.structure.corpus.statements.some((text) => text.startsWith('set ') && text.match(/:\s*(\w+)/)?.[1] === word),
  );
}

function only(name: string): Terms {
  return { added: [name], subtracted: [], isSummed: false };
}

function together(all: readonly Terms[]): Terms {
  return {
    added: all.flatMap(({ added }) => added),
    subtracted: all.flatMap(({ subtracted }) => subtracted),
    isSummed: all.some(({ isSummed }) => isSummed),
  };
}

function cellOf(shape: Shape): CellShape | undefined {
  return shape.kind === 'array' ? cellOf(shape.item) : shape.kind === 'cell' ? shape : undefined;
}

function domainOf(shape: Shape): Domain {
  return cellOf(shape)?.domain ?? {};
}

/** The parts between the separators that stand outside all brackets, each with the separator before it. */
function splitAt(tokens: Tokens, separators: readonly string[]): { part: NestedToken[]; after?: string }[] {
  const parts: ReturnType<typeof splitAt> = [{ part: [] }];
  for (const token of tokens) {
    if (token.depth === tokens[0].depth && isWord(token, ...separators)) parts.push({ part: [], after: token.word });
    else parts[parts.length - 1].part.push(token);
  }
  return parts;
}

/** What stands inside each outermost pair of brackets. */
function groupsIn(tokens: Tokens): NestedToken[][] {
  const groups: NestedToken[][] = [];
  for (const [at, token] of tokens.entries()) {
    if (token.depth <= tokens[0].depth) continue;
    if (tokens[at - 1].depth <= tokens[0].depth) groups.push([]);
    groups[groups.length - 1].push(token);
  }
  return groups;
}
