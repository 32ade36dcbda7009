// Moves the values of one instance to the nearest ones that obey some stated rules. Each attempt that fails is followed
// by a freer one: more fields may move, then values may leave the samples' range, and at last inferred rules are
// dropped.

import { spanOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import type { RepairFailure, RepairProblem } from '../../samples/repair/nearest.js';
import { movingFields, problemOf, repairBySolving } from '../../samples/repair/solve.js';
import { type Unknown, unknownsOf } from '../../samples/repair/unknowns.js';
import type { Profile } from '../../samples/rules/profile.js';
import { declared, type Rule } from '../../samples/rules/rule.js';
import { fieldsIn } from '../../samples/terms/term.js';
import { leastCount } from '../../samples/variation/counts.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { clip, MAX_VALUE } from '../../solver/index.js';
import type { Random } from '../../support/random.js';
import { isScalar, type RuleBook } from './book.js';
import type { StatedRule, Task } from './language.js';
import type { Setting } from './settings.js';

/** If the inferred rules cannot all be kept, at most this many are added back one by one. Each takes a search. */
const MAX_RULES_ADDED_BACK = 8;
/**
 * In the last attempt, an array's values may reach this factor * the largest number * the instance's growth over the
 * smallest sample. A scalar may reach this factor * the square of the largest number.
 */
const WIDENING_FACTOR = 8;

export interface Repair {
  readonly book: RuleBook;
  readonly freedom: Freedom;
  readonly settings: readonly Setting[];
  /** Whether sizes may move. The instance is then drawn again from its scalars, so rules on its arrays are ignored. */
  readonly withSizes: boolean;
  /** The rules that are known to hold before the repair. Their data moves only if it must. */
  readonly holding: readonly StatedRule[];
  isHeld(field: Field, cell: number): boolean;
}

export interface Solved {
  readonly instance: Tables;
  /** The stated rules that solving has proved to hold, each with the values for which it proved that. */
  readonly proved: ReadonlyMap<StatedRule, Tables>;
  /** The inferred rules that had to be dropped to obey the stated ones. */
  readonly givenUp: readonly Rule[];
}

/** Finds a nearby instance that obeys the recognised rules, and `rules` as far as they can be compiled. */
export async function solveRules(
  repair: Repair,
  rules: readonly StatedRule[],
  instance: Tables,
  random: Random,
): Promise<Solved | RepairFailure> {
  const { book, freedom, withSizes, holding } = repair;
  const recognised = [...book.language.recognised.keys()].filter(
    (rule) => !withSizes && rule.holds?.(instance) === false,
  );
  const isMovable = (field: Field) => freedom.changeable.has(field) && !book.isSize(field);
  const movablePerRule = [
    ...rules.flatMap((rule) => (holding.includes(rule) ? [] : [book.movingFor(rule, freedom, withSizes)])),
    ...recognised.map(({ fields }) => movingFields(fields, book.analysis.rules, isMovable)),
  ];
  // The amounts in arrays move before references and sets, and those before scalars.
  const moveOrder = (field: Field): number =>
    isScalar(field) ? 2 : Number(field.kind === 'set' || Boolean(field.target));
  const all = new Set([...movablePerRule.flat(), ...rules.flatMap((rule) => book.movingFor(rule, freedom, withSizes))]);
  const first = new Set(
    movablePerRule.flatMap((own) => own.filter((field) => moveOrder(field) === Math.min(...own.map(moveOrder)))),
  );
  const attempts: Attempt[] = [
    ...(first.size < all.size ? [{ moving: first, reach: 'usual' } as const] : []),
    { moving: all, reach: 'beyond' },
    { moving: all, reach: 'any' },
  ];
  let result: Solved | RepairFailure = 'undecided';
  for (const attempt of attempts) {
    result = await solveInTurn(repair, rules, instance, attempt, random);
    if (typeof result !== 'string') break;
  }
  return result;
}

interface Attempt {
  readonly moving: ReadonlySet<Field>;
  /**
   * How far values may move.
   * - `usual`: they stay within the samples' range.
   * - `beyond`: they may leave that range.
   * - `any`: they may also ignore the samples' steps and levels, and the inferred rules.
   */
  readonly reach: 'usual' | 'beyond' | 'any';
}

/**
 * Solves in two stages if a field that moves for one rule has to be a constant in another. The rules without such
 * constants are solved first. Those fields are then fixed, and all rules are solved together.
 */
async function solveInTurn(
  repair: Repair,
  rules: readonly StatedRule[],
  instance: Tables,
  attempt: Attempt,
  random: Random,
): Promise<Solved | RepairFailure> {
  const { book } = repair;
  const constantsOf = (rule: StatedRule): Field[] => {
    const { variables } = book.taskFor(rule, attempt.moving);
    return book
      .fieldsOf({ reads: rule.reads.filter((read) => !variables.has(read)) })
      .filter((field) => attempt.moving.has(field));
  };
  const constants = new Set(rules.flatMap(constantsOf));
  if (constants.size === 0) return solveTogether(repair, rules, instance, attempt, random);
  const early = rules.filter((rule) => constantsOf(rule).length === 0);
  const settled = await solveTogether(repair, early, instance, attempt, random);
  if (typeof settled === 'string') return settled;
  const moving = new Set([...attempt.moving].filter((field) => !constants.has(field)));
  const result = await solveTogether(repair, rules, settled.instance, { ...attempt, moving }, random);
  // A failure here proves nothing, because other values from the first stage might have worked.
  return typeof result === 'string' ? 'undecided' : result;
}

async function solveTogether(
  repair: Repair,
  rules: readonly StatedRule[],
  instance: Tables,
  attempt: Attempt,
  random: Random,
): Promise<Solved | RepairFailure> {
  const { book, withSizes } = repair;
  const { analysis, language } = book;
  const unknowns = unknownsFor(repair, instance, attempt, random);
  const moving = new Set(unknowns.map(({ field }) => field));
  const tasks = rules
    .map((rule) => book.taskFor(rule, moving))
    .filter(({ rule, variables }) => variables.size > 0 || !repair.holding.includes(rule));
  const problem = tasks.length > 0 ? await language.compile(tasks, instance, unknowns) : problemOf(unknowns);
  if (!problem) return 'undecided';
  const inferred = analysis.rules.filter(
    ({ term, fields }) => term !== undefined && (!withSizes || [...fields, ...fieldsIn(term)].every(isScalar)),
  );
  const solved = solveWith(problem, inferred, instance, random);
  const found =
    typeof solved === 'string' && attempt.reach === 'any'
      ? withFewerRules(problem, inferred, language.recognised, instance, random)
      : typeof solved === 'string'
        ? solved
        : { values: solved, givenUp: [] };
  if (typeof found === 'string') return found;
  const { values, givenUp } = found;
  const result = values.copy();
  const kept = analysis.rules.filter((rule) => !givenUp.includes(rule) || book.isSize(rule.fields[0]));
  for (const { field, compute } of declared(kept, 'derivation'))
    if (!withSizes || book.withSources([field]).every(isScalar)) result.set(field, compute(result));
  const isProved = ({ rule, variables }: Task): boolean =>
    language.isProvedBySolving(rule) &&
    book.fieldsOf({ reads: rule.reads.filter((read) => !variables.has(read)) }).every((field) => !moving.has(field));
  return { instance: result, proved: new Map(tasks.filter(isProved).map(({ rule }) => [rule, values])), givenUp };
}

function solveWith(
  problem: RepairProblem,
  rules: readonly Rule[],
  instance: Tables,
  random: Random,
): Tables | RepairFailure {
  const copy = instance.copy();
  return repairBySolving(problem, rules, copy, random) ?? copy;
}

/**
 * Solves the stated rules alone. It then adds back the inferred rules that this breaks, one at a time, and keeps each
 * that still leaves a solution.
 */
function withFewerRules(
  problem: RepairProblem,
  inferred: readonly Rule[],
  recognised: ReadonlyMap<Rule, unknown>,
  instance: Tables,
  random: Random,
): { values: Tables; givenUp: Rule[] } | RepairFailure {
  const kept = inferred.filter((rule) => recognised.has(rule));
  const tried = new Set(kept);
  const alone = solveWith(problem, kept, instance, random);
  if (typeof alone === 'string') return alone;
  let values = alone;
  const broken = (): Rule[] => inferred.filter((rule) => rule.holds?.(values) === false);
  for (let count = 0; count < MAX_RULES_ADDED_BACK; count++) {
    const next = broken().find((rule) => !tried.has(rule));
    if (!next) break;
    tried.add(next);
    const solved = solveWith(problem, [...kept, next], instance, random);
    if (typeof solved === 'string') continue;
    kept.push(next);
    values = solved;
  }
  const moving = new Set(problem.unknowns.map(({ field }) => field));
  return { values, givenUp: broken().filter(({ derivation }) => !derivation || moving.has(derivation.field)) };
}

function unknownsFor(repair: Repair, instance: Tables, { moving, reach }: Attempt, random: Random): Unknown[] {
  const { book, settings, isHeld } = repair;
  const { analysis } = book;
  const settingOf = (field: Field) => settings.find(({ fields }) => isScalar(field) && fields.includes(field));
  const profile = (field: Field): Profile => {
    const own = reach === 'any' ? widened(book, field, instance) : analysis.profile(field);
    const values = settingOf(field)?.values.flat();
    return values ? { ...own, bounds: spanOf(values) } : own;
  };
  const unknowns = unknownsOf([...moving], instance, { samples: analysis.samples, profile }, random);
  return unknowns.flatMap((unknown): Unknown[] => {
    const { field, cell, usual, current } = unknown;
    if (isHeld(field, cell)) return [];
    const entity = analysis.entities.find(({ size }) => size === field);
    const least = entity && reach !== 'any' ? Math.min(current, leastCount(entity, analysis)) : -MAX_VALUE;
    const allowed = settingOf(field)?.values ?? [reach === 'usual' ? usual : [least, MAX_VALUE]];
    const domain = allowed.flatMap(([min, max]) => clip(unknown.domain, min, max));
    // A size's usual range is just its present value, which makes it the last thing that the solver moves.
    return [{ ...unknown, domain, usual: book.isSize(field) ? [current, current] : usual }];
  });
}

/** Widens a field's profile to any integer of the right sign, within a range that grows with the instance. */
function widened(
  { analysis, cellsOf }: Pick<RuleBook, 'analysis' | 'cellsOf'>,
  field: Field,
  instance: Tables,
): Profile {
  const own = analysis.profile(field);
  const scalars = analysis.fields.filter(isScalar).map((one) => instance.scalar(one));
  const [least, most] = spanOf([own.min, own.max, ...own.markers, ...spanOf(instance.numbers(field))]);
  const growth = cellsOf(instance) / Math.min(...analysis.samples.map(cellsOf));
  const largest = spanOf([-least, most, ...scalars, 1])[1];
  const end = Math.min(
    MAX_VALUE,
    Math.ceil(WIDENING_FACTOR * largest * (isScalar(field) ? largest : Math.max(1, growth))),
  );
  const bounds = own.bounds ?? [least < 0 ? -end : Math.min(least, 1), end];
  return { ...own, step: 1, markers: new Set(), levels: undefined, bounds };
}
