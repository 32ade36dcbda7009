// Rewrites MiniZinc so that it reads variables in place of some data. The data itself stays, because index sets and
// domains need constants. So the variables go into a copy of the data under another name, and every definition through
// which a rule reads that data is copied too. If `weight` is variable,
//
//   int: total = sum(weight);  constraint total <= 10;
//
// is rewritten to
//
//   any: autoig_copy0_total = sum(autoig_data_weight);  constraint autoig_copy0_total <= 10;

import { type Declaration, definitionOf } from '../../../minizinc/text/declarations.js';
import { reflects } from '../../../minizinc/text/edits.js';
import { isWord, type NestedToken, splitAt, tokensOf, topLevelItems } from '../../../minizinc/text/items.js';
import { countOf, prefixed, variableName } from '../language.js';

/** The operators that bind more weakly than a conjunction, and the words that start an expression without brackets. */
const WEAKER_THAN_CONJUNCTION = ['\\/', '->', '<-', '<->', 'xor', 'let', 'if'];
/** Matches a parameter type without a domain, such as `int`. Nothing is lost by turning it into `var int`. */
const PLAIN_TYPE = /^(\s*(?:array\s*\[[^\]]*\]\s*of\s+)?)(?:par\s+)?((?:set\s+of\s+)?int|bool)\s*$/;

/**
 * Replacements for two built-ins that do not work on variables. MiniZinc's `assert` takes no variable, and its `length`
 * also counts the items that a variable `where` leaves out.
 */
export const STAND_INS = `predicate autoig_assert(var bool: holds, string: why) = holds;
predicate autoig_assert(var bool: holds, string: why, var bool: rest) = holds /\\ rest;
function int: autoig_length(array[int] of $T: all) = length(all);
function var int: autoig_length(array[int] of var opt int: all) = sum(one in all)(occurs(one));`;

/**
 * Tells whether an expression is certain to mean the same with variables in place of its data. Two things can change
 * the meaning. A comprehension over variables has absent items, which only some functions skip. And functions such as
 * `lb` and `ub` see a variable's domain, where for a parameter they see its value.
 */
export function meansTheSame(expression: string): boolean {
  const generated = [...expression.matchAll(/(\w+)\s*\(\s*\w+(?:\s*,\s*\w+)*\s+in\b/g)];
  return (
    !reflects(expression) &&
    !/\||\b(?:default|fix|has_bounds|absent|occurs|deopt)\b/.test(expression) &&
    generated.every(([, name]) => ['forall', 'exists', 'sum'].includes(name))
  );
}

/** Splits an expression into the operands of its outermost conjunction. */
export function conjuncts(expression: string): string[] {
  const isWeaker = [...tokensOf(expression)].some(
    (token) => token.depth === 0 && isWord(token, ...WEAKER_THAN_CONJUNCTION),
  );
  return isWeaker ? [expression] : splitAt('/\\', expression);
}

/** A stretch of text that stands for a name, or for the size of some data. */
interface Mention {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** The declarations of a model and its rules, with the dependencies between them. */
export class Definitions {
  constructor(
    readonly byName: ReadonlyMap<string, Declaration>,
    /** The names of the data, and a name such as `|tasks|` for the size of each item that has one. */
    private readonly data: ReadonlySet<string>,
  ) {}

  /** Lists the data and the declarations that a text reads, directly or not. */
  needs(text: string): Set<string> {
    const found = new Set(this.mentions(text).map(({ name }) => name));
    for (const name of found) for (const other of this.mentions(this.bodyOf(name))) found.add(other.name);
    return found;
  }

  /** Returns a text followed by the definitions of everything that it reads. */
  closure(text: string): string {
    return [text, ...[...this.needs(text)].map((name) => this.bodyOf(name))].join(';\n');
  }

  /**
   * Writes `expressions` as constraints that read variables in place of the data named in `variables`. They come after
   * the copies of definitions that they need, whose names start with `prefix`. If `widens` is set, functions also get
   * overloads that take variables as arguments. Each of `declared` is a declaration whose definition is rewritten in
   * the same way. Returns undefined if some definition cannot be copied.
   */
  constraintsOver(
    expressions: readonly string[],
    variables: ReadonlySet<string>,
    prefix: string,
    widens: boolean,
    declared: readonly (readonly [head: string, definition: string])[] = [],
  ): string | undefined {
    const needsOf = (name: string) => this.needs(this.bodyOf(name));
    const dependsOnVariables = (name: string) => [...needsOf(name)].some((other) => variables.has(other));
    const defined = [...this.needs([...expressions, ...declared.map(([, text]) => text)].join(';'))].flatMap((name) =>
      this.data.has(name) ? [] : (this.byName.get(name) ?? []),
    );
    const copied = defined.filter(({ name, kind }) => dependsOnVariables(name) || (widens && kind === 'function'));
    // An enum cannot depend on variables, and a recursion whose end depends on a variable would never finish.
    if (copied.some(({ name, kind }) => kind === 'enum' || needsOf(name).has(name))) return undefined;
    const names = new Map([
      ...[...variables].map((read) => [read, variableName(read)] as const),
      ...copied.map(({ name }) => [name, prefixed(prefix, name)] as const),
    ]);
    const renamed = (text: string): string =>
      this.mentions(text).reduceRight((rest, { name, start, end }) => {
        const other = names.get(name);
        return other ? rest.slice(0, start) + other + rest.slice(end) : rest;
      }, text);
    const rewritten = (text: string) =>
      renamed(withUntypedLocals(text)).replaceAll(/\b(?:assert(?=\s*\()|length(?=\s*\(\s*\[))/g, 'autoig_$&');
    const copies = copied.flatMap(({ name, kind, text, indexSets, definition = '' }) => {
      if (kind !== 'function') {
        const value = indexSets.length > 0 ? `arrayXd(${name}, ${rewritten(definition)})` : rewritten(definition);
        return `any: ${names.get(name)} = ${value}`;
      }
      return topLevelItems(text).flatMap((item) => {
        const [open, close] = ['(', ')'].map((word) =>
          item.outline.slice(item.outline.findIndex((token) => isWord(token, name))).find((one) => isWord(one, word)),
        );
        const body = definitionOf(item);
        if (!open || !close || body === undefined) return [];
        const head = item.text.slice(0, open.start).trimEnd().slice(0, -name.length);
        const written = item.text.slice(open.end, close.start);
        const wide = widens ? splitAt(',', written).map(asVariable).join(', ') : undefined;
        const overload = (start: string, parameters: string) =>
          `${start} ${names.get(name)}(${renamed(parameters)}) = ${rewritten(body)}`;
        return [
          overload(dependsOnVariables(name) ? variableHead(head) : head, written),
          ...(wide && wide !== splitAt(',', written).join(', ') ? [overload(variableHead(head), wide)] : []),
        ];
      });
    });
    return [
      ...copies,
      ...declared.map(([head, text]) => `${head} = ${rewritten(text)}`),
      ...expressions.map((text) => `constraint ${rewritten(text)}`),
    ]
      .map((item) => `${item};\n`)
      .join('');
  }

  private bodyOf(name: string): string {
    const declaration = this.data.has(name) ? undefined : this.byName.get(name);
    if (declaration?.kind !== 'function') return declaration?.definition ?? '';
    return topLevelItems(declaration.text)
      .map((item) => definitionOf(item) ?? '')
      .join(';\n');
  }

  /**
   * Finds the declared names in a text. A local name that shadows a declared one is treated as the declared one. That
   * does no harm, because both are renamed alike.
   */
  private mentions(text: string): Mention[] {
    const tokens = [...tokensOf(text)];
    return tokens.flatMap(({ kind, word, start, end }, at): Mention[] => {
      const declaration = kind === 'name' ? this.byName.get(word) : undefined;
      const [outer, before, after] = [tokens[at - 2], tokens[at - 1], tokens[at + 1]];
      const isField = isWord(before, '.') || (isWord(before, '(', ',') && isWord(after, ':'));
      if (!declaration || declaration.kind === 'variable' || isField) return [];
      if (declaration.kind === 'function' && !isWord(after, '(')) return [];
      const isCounted = isWord(outer, 'card', 'length') && isWord(before, '(') && isWord(after, ')');
      return isCounted && this.data.has(countOf(word))
        ? [{ name: countOf(word), start: outer.start, end: after.end }]
        : [{ name: word, start, end }];
    });
  }
}

/** Turns a function's parameter `int: a` into `var int: a`. One with a domain stays as it is. */
function asVariable(parameter: string): string {
  const [type, ...rest] = splitAt(':', parameter);
  return PLAIN_TYPE.test(type) ? [type.replace(PLAIN_TYPE, '$1var $2'), ...rest].join(':') : parameter;
}

/** Makes a function's result a variable, by rewriting what stands before its name: `function int:` gains a `var`. */
function variableHead(head: string): string {
  if (/^(?:test|predicate)\b/.test(head)) return 'predicate';
  const type = head.replace(/^function\b/, '').replace(/:\s*$/, '');
  if (/\bvar\b|\bany\b/.test(type)) return head;
  return `function ${type.replace(/^(\s*(?:array\s*\[[^\]]*\]\s*of\s+)?)(?:par\s+)?/, '$1var ')}:`;
}

/** Gives each parameter that a `let` defines the type `any`, so that it becomes a variable if its value is one. */
function withUntypedLocals(text: string): string {
  const tokens = [...tokensOf(text)];
  const types: { start: number; end: number }[] = [];
  for (const [at, open] of tokens.entries()) {
    if (!isWord(open, '{') || !isWord(tokens[at - 1], 'let')) continue;
    let last: NestedToken = open;
    for (let next = at + 1; tokens[next]?.depth > open.depth; next++) {
      const token = tokens[next];
      if (token.depth > open.depth + 1) continue;
      if (isWord(token, ';', ',')) last = token;
      else if (isWord(token, ':') && isWord(tokens[next + 2], '=')) types.push({ start: last.end, end: token.start });
    }
  }
  return types
    .filter(({ start, end }) => PLAIN_TYPE.test(text.slice(start, end)))
    .sort((a, b) => b.start - a.start)
    .reduce((rest, { start, end }) => `${rest.slice(0, start)} any${rest.slice(end)}`, text);
}
