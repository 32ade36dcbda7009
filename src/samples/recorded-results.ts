// Detects scalars that record a result of solving their sample, such as its optimum. A new instance would copy such a
// value, although it is not true of that instance.

import { wordsOf } from '../instance/names.js';
import { spanOf, varies } from '../instance/numbers.js';
import type { Field } from '../instance/structure/fields.js';
import { isWord, topLevelItems } from '../minizinc/text/items.js';
import { readText } from '../support/text.js';
import type { Analysis } from './analysis.js';
import {
  bare,
  type Naming,
  namesOf,
  namingsOf,
  type Objective,
  type ObjectiveBound,
  objectiveOf,
} from './objective-bounds.js';

/** A name with one of these words suggests a value that was found by solving. */
const RESULT_WORDS = /\b(best|bks|known|opt|optimum|optimal|obj|objective|reference|z|(lower|upper) ?bound|[lu]b)\b/;
/** These words suggest the same, but only if the model uses the scalar to bound its objective. */
const BOUND_WORDS = /\b(bound|record|(lb|ub)obj|obj(lb|ub)|fewest|shortest|cheapest)\b/;
/** An output item that has these words shows a recorded result beside the one that was found. */
const OUTPUT_WORDS = /\b(best known|known (best|optim)|optimum|optimal)/i;
/** These are the largest integers that many solvers accept. Data uses them to mean that there is no bound. */
const STANDS_FOR_INFINITY = [2 ** 31 - 2, 2 ** 31 - 1];
/** A warning quotes at most this many characters of the model, so that it stays readable. */
const MOST_QUOTED_CHARACTERS = 90;

export interface RecordedResult {
  readonly field: Field;
  /** The bound that the scalar puts on the objective. It is undefined if no constraint reads the scalar. */
  readonly bound?: ObjectiveBound;
  /** Whether a stale value can hide the optimum. Otherwise it can only leave an instance without a solution. */
  readonly hidesOptimum?: boolean;
  /**
   * A value that loosens the bound and has no other effect. New instances get it unless the user sets or keeps the
   * scalar.
   */
  readonly relaxed?: number;
}

export function recordedResults(analysis: Analysis): RecordedResult[] {
  const { corpus, free, entities, limits, rules, samples } = analysis;
  const namings = namingsOf(corpus);
  const objective = objectiveOf(corpus, namings);
  if (!objective) return [];
  const scalars = free.filter(
    (field) =>
      field.axes.length === 0 &&
      field.kind === 'number' &&
      field.shape.base !== 'bool' &&
      field.name === field.item &&
      !field.target &&
      !entities.some(({ size }) => size === field) &&
      !rules.some(({ computes }) => computes === field),
  );
  return scalars.flatMap((field): RecordedResult[] => {
    const words = wordsOf(field.name).join(' ');
    const readers = readersOf(field.name, analysis, namings);
    if (readers.length === 0) return RESULT_WORDS.test(words) || isShownAsResult(field, analysis) ? [{ field }] : [];

    const isNamedResult = RESULT_WORDS.test(words) || BOUND_WORDS.test(words);
    const names = dependantsOf(field.name, namings, analysis);
    const bound = objective.bounds.find(({ expression }) =>
      isNamedResult
        ? namesOf(expression).some((name) => names.has(name))
        : standsFor(expression, namings) === field.name,
    );
    if (!bound) return [];
    const limit = limits.find((one) => one.field === field && one.kind !== 'follower');
    const isOnlyBound = readers.every((statement) => statement === bound.statement);
    // Two kinds of scalar are ordinary data. A limit is rescaled for each instance, and a scalar that other constraints
    // read is part of the problem.
    if (limit?.kind === 'horizon' || (!isNamedResult && bound.side !== 'equal' && (limit || !isOnlyBound))) return [];
    const hidesOptimum = bound.side === (objective.isMinimised ? 'lower' : 'upper');
    const values = samples.map((sample) => sample.scalar(field));
    if (values.every((value) => STANDS_FOR_INFINITY.includes(Math.abs(value)))) return [];
    // A bound that is the same in all samples was chosen to be safe, and is not the result of any one of them.
    const isShared = samples.length > 1 && !varies(values);
    if (isShared && !isNamedResult && !hidesOptimum && bound.side !== 'equal') return [];
    const isSafe =
      isOnlyBound &&
      standsFor(bound.expression, namings) === field.name &&
      namesOf(bound.statement).filter((name) => names.has(name)).length === 1 &&
      (isNamedResult || (bound.isDomain && hidesOptimum));
    return [{ field, bound, hidesOptimum, relaxed: isSafe ? loosest(field, bound, objective, analysis) : undefined }];
  });
}

/**
 * Returns a warning for each scalar that probably records a result. The `settled` names get none, because the user has
 * given them to --set or --keep.
 */
export function recordedResultWarnings(analysis: Analysis, settled: readonly string[] = []): string[] {
  return recordedResults(analysis)
    .filter(({ field }) => !settled.includes(field.name))
    .map(warningOf);
}

function warningOf({ field: { name }, bound, hidesOptimum, relaxed }: RecordedResult): string {
  if (!bound)
    return `${name} looks like a recorded result, and no constraint reads it. Its value says nothing about a new instance, so remove it before you publish them.`;
  const { side, source } = bound;
  const quoted = source.length > MOST_QUOTED_CHARACTERS ? `${source.slice(0, MOST_QUOTED_CHARACTERS)}...` : source;
  const use =
    side === 'equal'
      ? 'makes the objective equal to it'
      : `bounds the objective from ${side === 'lower' ? 'below' : 'above'} by it`;
  const fact = `${name} is probably a recorded result, true only of its own sample: the model ${use}, in \`${quoted}\`.`;
  if (relaxed !== undefined)
    return `${fact} New instances get ${name} = ${relaxed}, which relaxes that bound, unless you set it (--set ${name}=VALUE) or keep it (--keep ${name}).`;
  if (side === 'equal')
    return `${fact} Most new instances will have no solution with that value. Remove it from the model, or state a rule that gives it (--rules).`;
  const harm = hidesOptimum ? "cut off a new instance's optimum" : 'leave a new instance without a solution';
  return `${fact} It may ${harm}. Give it a value that is ${side === 'lower' ? 'low' : 'high'} enough for any instance (--set ${name}=VALUE), state a rule that gives it (--rules), or remove it from the model.`;
}

/** A scalar, and the parameters that the model defines from it. */
function dependantsOf(scalar: string, namings: readonly Naming[], { corpus }: Analysis): Set<string> {
  const names = new Set([scalar]);
  for (const known of names)
    for (const { name, definition = '' } of namings)
      if (!corpus.others.has(name) && namesOf(definition).includes(known)) names.add(name);
  return names;
}

/** The statements through which a scalar affects the solutions. An assertion about the data is not among them. */
function readersOf(scalar: string, analysis: Analysis, namings: readonly Naming[]): string[] {
  const names = dependantsOf(scalar, namings, analysis);
  return analysis.corpus.statements.filter(
    (statement) =>
      !namings.some((naming) => naming.statement === statement && names.has(naming.name)) &&
      !isAssertion(statement) &&
      namesOf(statement).some((name) => names.has(name)),
  );
}

function isAssertion(statement: string): boolean {
  return /^(constraint\s+assert|where)\b/.test(statement);
}

/**
 * Follows the model's definitions from an expression to the name behind it, and ignores added constants. After
 * `int: ub = best + 1`, the expression `ub` stands for `best`.
 */
function standsFor(expression: string, namings: readonly Naming[]): string | undefined {
  const name = /^([A-Za-z]\w*)(\s*[-+]\s*\d+)?$/.exec(bare(expression))?.[1];
  const defined = namings.find((naming) => naming.name === name && naming.definition !== undefined);
  if (!defined?.definition) return name;
  return standsFor(
    defined.definition,
    namings.filter((other) => other !== defined),
  );
}

function isShownAsResult({ name }: Field, { corpus }: Analysis): boolean {
  if (corpus.language !== 'minizinc') return false;
  return topLevelItems(readText(corpus.path))
    .filter(({ outline }) => isWord(outline[0], 'output'))
    .flatMap(({ text }) => text.split(/\\n|\n/))
    .some((line) => OUTPUT_WORDS.test(line) && line.split(/\W+/).includes(name));
}

/**
 * Returns the value to which a bound on the objective is relaxed. That is the tightest constant bound on the same side,
 * from the scalar's declaration or from the objective's other bounds, since a looser value would change nothing. A
 * lower bound with no such constant is relaxed to 0. The result is undefined if the value would break a rule, or if an
 * assertion reads the scalar and so might refuse it.
 */
function loosest(
  field: Field,
  { side }: ObjectiveBound,
  { bounds }: Objective,
  analysis: Analysis,
): number | undefined {
  const { samples, rules, corpus } = analysis;
  if (side === 'equal' || corpus.statements.some((one) => isAssertion(one) && namesOf(one).includes(field.name)))
    return undefined;
  const declared = field.shape.domain[side === 'lower' ? 'low' : 'high'];
  if (declared !== undefined && typeof declared !== 'number') return undefined;
  const constants = bounds
    .filter((other) => other.side === side && /^-?\d+$/.test(bare(other.expression)))
    .map(({ expression }) => Number(bare(expression)))
    .concat(declared ?? []);
  const [least, most] = spanOf(samples.map((sample) => sample.scalar(field)));
  const value = side === 'upper' ? Math.min(...constants) : constants.length > 0 ? Math.max(...constants) : 0;
  if (!Number.isFinite(value) || (side === 'lower' ? value > least : value < most)) return undefined;
  const own = rules.filter(({ fields }) => fields.includes(field));
  const keepsRules = samples.every((sample) => {
    const relaxed = sample.copy();
    relaxed.set(field, [value]);
    return own.every((rule) => rule.holds?.(relaxed) ?? true);
  });
  return keepsRules ? value : undefined;
}
