// Moves the values of one instance to the nearest that obey some stated rules. What was inferred gives way, step by step.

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

/** When the inferred rules cannot all be kept, this many are tried one by one. */
const MOST_TRIED_ALONE = 8;
/** In the last attempt, a value may reach this many times the largest number, times the growth of the instance. */
const WIDENING = 8;

export interface Repair {
  readonly book: RuleBook;
  readonly freedom: Freedom;
  readonly settings: readonly Setting[];
  /** Sizes move only if the instance will be made again from its scalars, so its arrays count for nothing. */
  readonly withSizes: boolean;
  /** The rules that are known to hold before the repair. Their data moves only if it must. */
  readonly holding: readonly StatedRule[];
  isHeld(field: Field, cell: number): boolean;
}

export interface Solved {
  readonly instance: Tables;
  /** The stated rules that the solver has seen to hold, each with the values that it saw. */
  readonly proved: ReadonlyMap<StatedRule, Tables>;
  /** The inferred rules that the stated ones leave no room for. */
  readonly givenUp: readonly Rule[];
}

/** An instance that obeys `rules`, as far as they can be compiled, and the recognised rules. */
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
  const each = [
    ...rules.flatMap((rule) => (holding.includes(rule) ? [] : [book.movingFor(rule, freedom, withSizes)])),
    ...recognised.map(({ fields }) => movingFields(fields, book.analysis.rules, isMovable)),
  ];
  // The amounts in arrays move before references and sets, and those before scalars.
  const reluctance = (field: Field): number =>
    isScalar(field) ? 2 : Number(field.kind === 'set' || Boolean(field.target));
  const all = new Set([...each.flat(), ...rules.flatMap((rule) => book.movingFor(rule, freedom, withSizes))]);
  const first = new Set(
    each.flatMap((own) => own.filter((field) => reluctance(field) === Math.min(...own.map(reluctance)))),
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
  /** Values stay like the samples', may leave their range, or also ignore their steps, levels and inferred rules. */
  readonly reach: 'usual' | 'beyond' | 'any';
}

/** Data that one rule can only have as a constant, and that moves for another, is settled first. */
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
  // Other values of the constants might have done.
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

/** Solves the stated rules alone, and then adds each inferred rule that this breaks, unless it leaves no solution. */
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
  for (let count = 0; count < MOST_TRIED_ALONE; count++) {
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
    // A size has no other usual value than the one that was asked for, which makes it the last to move.
    return [{ ...unknown, domain, usual: book.isSize(field) ? [current, current] : usual }];
  });
}

/** A profile that allows any whole number of the right sign, within a range that grows with the instance. */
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
  const end = Math.min(MAX_VALUE, Math.ceil(WIDENING * largest * (isScalar(field) ? largest : Math.max(1, growth))));
  const bounds = own.bounds ?? [least < 0 ? -end : Math.min(least, 1), end];
  return { ...own, step: 1, markers: new Set(), levels: undefined, bounds };
}
