// Finds the bounds that a model puts on its objective, such as `constraint cost <= best_known`. The model's text is
// matched token by token and is not parsed, so the same code reads MiniZinc and Essence.

import type { Schema } from '../instance/data.js';
import { isWord, splitAt, tokensOf } from '../minizinc/text/items.js';

/** An expression of the data that the objective must be at least, at most or equal to. */
export interface ObjectiveBound {
  readonly side: 'lower' | 'upper' | 'equal';
  readonly expression: string;
  /** The declaration or the constraint that states the bound, on one line, for quoting to the user. */
  readonly source: string;
  readonly statement: string;
  /** The bound comes from the declaration of a variable, and not from a constraint. */
  readonly isDomain: boolean;
}

export interface Objective {
  readonly isMinimised: boolean;
  readonly bounds: readonly ObjectiveBound[];
}

/** A statement that declares or defines a name. */
export interface Naming {
  readonly statement: string;
  readonly name: string;
  readonly type?: string;
  readonly definition?: string;
}

interface Comparison extends Omit<ObjectiveBound, 'expression'> {
  /** `side` describes `right` as a bound on `left`. For `left <= right` it is `upper`. */
  readonly left: string;
  readonly right: string;
}

const SIDES: Readonly<Record<string, ObjectiveBound['side']>> = {
  '>=': 'lower',
  '>': 'lower',
  '<=': 'upper',
  '<': 'upper',
  '=': 'equal',
  '==': 'equal',
};
const OPPOSITE = { lower: 'upper', upper: 'lower', equal: 'equal' } as const;
/** A statement that starts with one of these words declares no variable or parameter. */
const NON_DECLARATION_KEYWORDS = [
  'constraint',
  'solve',
  'predicate',
  'function',
  'test',
  'annotation',
  'such',
  'where',
];
/** These predicates only label a constraint, so their argument is read as the constraint. */
const WRAPPERS = ['redundant_constraint', 'implied_constraint', 'symmetry_breaking_constraint'];

/** The equations that some global constraints stand for, given their arguments. */
const EQUATIONS = new Map<string, (...args: string[]) => [string, string][]>([
  [
    'knapsack',
    (weights, profits, taken, weight, profit) => [
      [weight, `sum(${weights} * ${taken})`],
      [profit, `sum(${profits} * ${taken})`],
    ],
  ],
  ['maximum', (value, list) => [[value, `max(${list})`]]],
  ['minimum', (value, list) => [[value, `min(${list})`]]],
  ['nvalue', (value, list) => [[value, `nvalue(${list})`]]],
]);

export function namesOf(text: string): string[] {
  return [...tokensOf(text)].filter(({ kind }) => kind === 'name').map(({ word }) => word);
}

export function namingsOf({ statements }: Schema): Naming[] {
  return statements.flatMap((statement): Naming[] => {
    const [, name, sign, rest] = /^(?:letting|find|given) (\w+) (be domain|be|:) (.*)$/s.exec(statement) ?? [];
    if (name) return [{ statement, name, [sign === ':' ? 'type' : 'definition']: rest }];
    if (NON_DECLARATION_KEYWORDS.includes(/^\w*/.exec(statement)?.[0] ?? '')) return [];
    const [head, ...tail] = splitAt('=', statement);
    const [last, type] = splitAt(':', splitAt('::', head)[0]).reverse();
    const definition = tail.length > 0 ? tail.join(' = ') : undefined;
    return /^\w+$/.test(last) ? [{ statement, name: last, type, definition }] : [];
  });
}

/** Returns the direction of the objective and the bounds on it, or undefined for a decision problem. */
export function objectiveOf(schema: Schema, namings: readonly Naming[]): Objective | undefined {
  const goal = goalOf(schema);
  if (!goal) return undefined;
  const hasVariable = (text: string): boolean => namesOf(text).some((name) => schema.others.get(name)?.variable);
  const comparisons = [
    ...namings.flatMap((naming) => (hasVariable(naming.name) ? declaredComparisons(naming, namings) : [])),
    ...schema.statements.flatMap((statement) => {
      const condition = /^(?:constraint|such that)\b(.*)$/s.exec(statement)?.[1];
      return condition === undefined ? [] : comparisonsIn(condition, statement);
    }),
  ]
    .flatMap((one) => [one, { ...one, left: one.right, right: one.left, side: OPPOSITE[one.side] }])
    .filter(({ left }) => hasVariable(left))
    .map((one) => ({ ...one, key: keyOf(one.left, schema) }));

  // This set grows while it is read, until it holds every expression that equals the objective.
  const keys = new Set([keyOf(goal.expression, schema)]);
  const bounds: ObjectiveBound[] = [];
  for (const key of keys) {
    for (const { side, right, source, statement, isDomain } of comparisons.filter((one) => one.key === key)) {
      if (!hasVariable(right)) bounds.push({ side, expression: right, source, statement, isDomain });
      else if (side === 'equal') keys.add(keyOf(right, schema));
    }
  }
  return { isMinimised: goal.isMinimised, bounds };
}

function goalOf({ statements }: Schema): { expression: string; isMinimised: boolean } | undefined {
  for (const statement of statements.filter((text) => /^(solve|minimising|maximising)\b/.test(text))) {
    const sense = [...tokensOf(statement)].find(
      (token) => token.depth === 0 && isWord(token, 'minimize', 'maximize', 'minimising', 'maximising'),
    );
    if (!sense) continue;
    const expression = bare(statement.slice(sense.end));
    const negated = /^-\s*(\w+)$/.exec(expression)?.[1];
    return { expression: negated ?? expression, isMinimised: sense.word.startsWith('min') === (negated === undefined) };
  }
  return undefined;
}

function declaredComparisons({ statement, name, type, definition }: Naming, namings: readonly Naming[]): Comparison[] {
  const source = oneLine(type === undefined ? statement : splitAt('=', statement)[0]);
  const origin = { left: name, source, statement, isDomain: true };
  return [
    ...endsOf(type?.replace(/^var\b/, '') ?? '', namings).map((end) => ({ ...origin, ...end })),
    ...(definition === undefined ? [] : [{ ...origin, side: 'equal', right: definition } as const]),
  ];
}

/** Returns the two ends of a range such as `1..n`. A range that is given by name is looked up in `namings`. */
function endsOf(range: string, namings: readonly Naming[] = []): Pick<Comparison, 'side' | 'right'>[] {
  const text = bare(range.trim().replace(/^int(?=\()/, ''));
  const named = namings.find(({ name, definition }) => name === text && definition);
  if (named?.definition)
    return endsOf(
      named.definition,
      namings.filter((other) => other !== named),
    );
  const [low, high, more] = splitAt('..', text);
  if (high === undefined || more !== undefined) return [];
  return [
    { side: 'lower', right: low },
    { side: 'upper', right: high },
  ];
}

/**
 * Returns the comparisons that must hold whenever a condition does. Those under a disjunction or an implication are
 * left out.
 */
function comparisonsIn(condition: string, statement: string): Comparison[] {
  const text = bare(splitAt('::', condition)[0] || condition.replace(/^\s*::\s*"[^"]*"/, ''));
  const outline = [...tokensOf(text)].filter(({ depth }) => depth === 0);
  const isArrow = (at: number): boolean => ['->', '<-'].includes(text.slice(at, at + 2));
  if (outline.some((token) => isWord(token, '\\/', 'xor', 'if', 'not', 'let') || isArrow(token.start))) return [];
  const parts = splitAt('/\\', text);
  if (parts.length > 1) return parts.flatMap((part) => comparisonsIn(part, statement));

  const origin = { source: oneLine(text), statement, isDomain: false };
  const sign = outline.find((token) => isWord(token, 'in', ...Object.keys(SIDES)));
  if (sign) {
    const [left, right] = [text.slice(0, sign.start), text.slice(sign.end)];
    const ends = sign.word === 'in' ? endsOf(right) : [{ side: SIDES[sign.word], right }];
    return ends.map((end) => ({ ...origin, left, ...end }));
  }
  const [callee, open, close, openBody, closeBody] = outline;
  if (!isWord(open, '(') || !close) return [];
  const inner = text.slice(open.end, close.start);
  if (WRAPPERS.includes(callee.word)) return comparisonsIn(inner, statement);
  if (callee.word === 'forall' && closeBody) {
    const counters = splitAt(',', inner).map((generator) => namesOf(generator)[0]);
    return comparisonsIn(text.slice(openBody.end, closeBody.start), statement).filter(
      ({ left, right }) => !namesOf(`${left} ${right}`).some((name) => counters.includes(name)),
    );
  }
  const equations = EQUATIONS.get(callee.word);
  const args = splitAt(',', inner);
  if (equations?.length !== args.length) return [];
  return equations(...args).map(([left, right]) => ({ ...origin, left, right, side: 'equal' }));
}

/**
 * Returns a key under which two spellings of one expression compare equal. The key of a plain sum of products lists
 * only the arrays and sets that it reads, so `sum(x)` and `sum(i in 1..n)(x[i])` have the same key.
 */
function keyOf(expression: string, { items, others }: Schema): string {
  const tokens = [...tokensOf(bare(expression))];
  const isPlainSum =
    isWord(tokens[0], 'sum') &&
    tokens.slice(1).every((token, at) => {
      if (token.depth === 0) return isWord(token, '(', ')');
      const isStart = token.number === 1 && isWord(tokens[at + 2], '..');
      if (token.kind === 'int' || token.kind === 'float') return isStart;
      return !isWord(token, 'where', 'if', '+', '-', '/', 'div', 'mod', '!=', '<=', '>=', '=', '==', '>');
    });
  if (!isPlainSum) return tokens.map(({ word }) => word).join(' ');
  const isRead = (name: string): boolean =>
    others.has(name) ||
    items.some(
      ({ name: own, shape, role }) => own === name && role === 'value' && (shape.kind !== 'cell' || shape.set),
    );
  return `sum of ${[...new Set(namesOf(expression).filter(isRead))].sort().join(' ')}`;
}

/** An expression without the brackets around all of it. */
export function bare(expression: string): string {
  const text = expression.trim();
  const outline = [...tokensOf(text)].filter(({ depth }) => depth === 0);
  return outline.length === 2 && isWord(outline[0], '(') ? bare(text.slice(1, outline[1].start)) : text;
}

function oneLine(text: string): string {
  return text.replaceAll(/\s+/g, ' ').trim();
}
