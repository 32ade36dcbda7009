// Rewrites MiniZinc so that it reads variables in place of some data. The data itself stays as it is, for the index
// sets and domains that need it, so each definition between a rule and that data gets a copy under another name.

import { type Declaration, definitionOf } from '../../../minizinc/text/declarations.js';
import { reflects } from '../../../minizinc/text/edits.js';
import { isWord, type NestedToken, splitAt, tokensOf, topLevelItems } from '../../../minizinc/text/items.js';
import { countOf, prefixed, variableName } from '../language.js';

/** The operators that bind more weakly than a conjunction, and the words that start an expression without brackets. */
const WEAKER = ['\\/', '->', '<-', '<->', 'xor', 'let', 'if'];
/** A type of parameter that has no domain, so that nothing is lost when it becomes a type of variable. */
const PLAIN_TYPE = /^(\s*(?:array\s*\[[^\]]*\]\s*of\s+)?)(?:par\s+)?((?:set\s+of\s+)?int|bool)\s*$/;

/** MiniZinc's own `assert` takes no variable, and its `length` counts the items that a variable `where` leaves out. */
export const STAND_INS = `predicate autoig_assert(var bool: holds, string: why) = holds;
predicate autoig_assert(var bool: holds, string: why, var bool: rest) = holds /\\ rest;
function int: autoig_length(array[int] of $T: all) = length(all);
function var int: autoig_length(array[int] of var opt int: all) = sum(one in all)(occurs(one));`;

/**
 * Whether an expression surely means the same with variables for its data. A comprehension over variables has absent
 * items, which only some functions pass over, and a variable has other bounds than a parameter.
 */
export function meansTheSame(expression: string): boolean {
  const generated = [...expression.matchAll(/(\w+)\s*\(\s*\w+(?:\s*,\s*\w+)*\s+in\b/g)];
  return (
    !reflects(expression) &&
    !/\||\b(?:default|fix|has_bounds|absent|occurs|deopt)\b/.test(expression) &&
    generated.every(([, name]) => ['forall', 'exists', 'sum'].includes(name))
  );
}

/** The operands of an outermost conjunction. */
export function conjuncts(expression: string): string[] {
  const isWeaker = [...tokensOf(expression)].some((token) => token.depth === 0 && isWord(token, ...WEAKER));
  return isWeaker ? [expression] : splitAt('/\\', expression);
}

/** A stretch of text that stands for a name, or for the size of some data. */
interface Mention {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

export class Definitions {
  constructor(
    readonly byName: ReadonlyMap<string, Declaration>,
    /** The names that instances set, and the sizes of those that have one. */
    private readonly data: ReadonlySet<string>,
  ) {}

  /** The data and the declarations that a text needs for its value, directly or not. */
  needs(text: string): Set<string> {
    const found = new Set(this.mentions(text).map(({ name }) => name));
    for (const name of found) for (const other of this.mentions(this.bodyOf(name))) found.add(other.name);
    return found;
  }

  /** A text with all that it needs. */
  closure(text: string): string {
    return [text, ...[...this.needs(text)].map((name) => this.bodyOf(name))].join(';\n');
  }

  /**
   * The constraints with `variables` in place of that data, and the copies that they need, whose names start with
   * `prefix`. If it `widens`, functions also take variables as arguments. Nothing if a definition can have no copy.
   * Each of `declared` is the start of a declaration and its definition, which is rewritten like a constraint.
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
    // A recursion that ends on the value of a variable never ends.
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
      renamed(withOpenLocals(text)).replaceAll(/\b(?:assert(?=\s*\()|length(?=\s*\(\s*\[))/g, 'autoig_$&');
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

  /** A local name that hides a declared one counts as that one. Renaming both does no harm. */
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

/** `int: a` as `var int: a`. */
function asVariable(parameter: string): string {
  const [type, ...rest] = splitAt(':', parameter);
  return PLAIN_TYPE.test(type) ? [type.replace(PLAIN_TYPE, '$1var $2'), ...rest].join(':') : parameter;
}

/** What stands before a function's name, for a result that is a variable. */
function variableHead(head: string): string {
  if (/^(?:test|predicate)\b/.test(head)) return 'predicate';
  const type = head.replace(/^function\b/, '').replace(/:\s*$/, '');
  if (/\bvar\b|\bany\b/.test(type)) return head;
  return `function ${type.replace(/^(\s*(?:array\s*\[[^\]]*\]\s*of\s+)?)(?:par\s+)?/, '$1var ')}:`;
}

/** Gives each parameter that a `let` defines the type `any`, so that it becomes a variable if its value is one. */
function withOpenLocals(text: string): string {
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
