// Makes variations that obey the stated rules: by moving sizes, by solving for values, and by drawing again.

import type { Field, Tables } from '../../instance/structure/fields.js';
import type { RepairFailure } from '../../samples/repair/nearest.js';
import { declaredClamp } from '../../samples/rules/profile.js';
import type { Rule } from '../../samples/rules/rule.js';
import { outsideDomain } from '../../samples/variation/edits.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { brokenRule, restoreRules } from '../../samples/variation/restore.js';
import { type Variation, vary } from '../../samples/variation/vary.js';
import { rangesContain } from '../../solver/ranges.js';
import type { Place } from '../../support/errors.js';
import { type Random, randomInteger, randomSeed, seededRandom } from '../../support/random.js';
import { isScalar, type RuleBook } from './book.js';
import { lineOf, type StatedRule } from './language.js';
import type { Setting } from './settings.js';
import { type Repair, type Solved, solveRules } from './solving.js';

/** The draws of each round, which are judged together. Each round changes less of the sample than the one before. */
const DRAWS = [1, 7, 24, 32];
const CHANGE_PER_ROUND = 0.6;
/** Large instances get fewer draws: those of one round have at most this many values in all. */
export const CELLS_PER_ROUND = 200_000;
/** A request is given up when solving has failed on this many draws. */
const MOST_FAILED_REPAIRS = 4;
/** On an instance of more values than this, a run of MiniZinc that shows which rules need solving pays for itself. */
const JUDGE_FIRST_CELLS = 2000;
/** The mending of inferred rules and the solving of stated ones take turns at most this often. */
const TURNS = 3;

/** Why no instance was made. */
export class Refusal {
  constructor(
    /** `broken` is for rules that were judged, and the others for rules that were solved. */
    readonly cause: RepairFailure | 'broken',
    readonly places: readonly Place[],
    /** The fields that each rule reads. */
    readonly fields: readonly (readonly Field[])[],
    /** The same refusal for a subset of the rules, none of which can be left out. */
    readonly narrowed: () => Promise<Refusal> = async () => this,
  ) {}

  get lines(): string[] {
    return [...new Set(this.places.map(lineOf))];
  }

  get reason(): string {
    const rules = `${this.lines.length > 1 ? 'the stated rules' : 'the stated rule'} at ${this.lines.join(', ')}`;
    if (this.cause === 'broken') return `no draw obeyed ${rules}`;
    return this.cause === 'impossible'
      ? `no values at these sizes obey ${rules}`
      : `the search found no values that obey ${rules}`;
  }
}

/** An instance that obeys every stated rule. It is a compromise if it breaks an inferred rule that it might have kept. */
interface Obeying {
  readonly instance: Tables;
  readonly isCompromise: boolean;
}

/** For each rule, values with which it is known to hold. */
type Proofs = Map<StatedRule, Tables>;

export class Enforcer {
  /** The rules that solving cannot repair, because none of the data that may change can be a variable in them. */
  readonly unsolved: readonly StatedRule[];
  /** The rules that solving can repair without other sizes. */
  private readonly solvable: readonly StatedRule[];
  /** The rules on scalars, if any of them can move a size. */
  private readonly sizeRules: readonly StatedRule[];

  constructor(
    readonly book: RuleBook,
    readonly freedom: Freedom,
    readonly settings: readonly Setting[],
  ) {
    const movingFor = (rule: StatedRule) => book.movingFor(rule, freedom, book.isOnScalars(rule));
    this.unsolved = book.rules.filter((rule) => movingFor(rule).length === 0);
    this.solvable = book.rules.filter((rule) => book.movingFor(rule, freedom, false).length > 0);
    const onScalars = book.rules.filter((rule) => book.isOnScalars(rule) && !this.unsolved.includes(rule));
    this.sizeRules = onScalars.flatMap(movingFor).some((field) => book.isSize(field)) ? onScalars : [];
  }

  /**
   * A variation that obeys the stated rules. A string says why the samples' own rules allow none. The sample must obey
   * the stated rules. It keeps its sizes and the scalars that are asked for if the variation `isNeighbour`.
   */
  async vary(asked: Variation, random: Random, isNeighbour = false): Promise<Tables | string | Refusal> {
    const result = await this.varyAsAsked(asked, random, isNeighbour);
    const isResized = [...asked.asked.keys()].some((field) => this.book.isSize(field));
    const isSet = [...asked.firm].some((field) => this.book.isSize(field));
    if (!(result instanceof Refusal) || result.cause === 'broken' || !isResized || isSet) return result;
    // Some data cannot be repaired once members have come or gone, as a crossword cannot. Its values can still change.
    const values = new Map([...asked.asked].filter(([field]) => asked.firm.has(field)));
    const inPlace = await this.varyAsAsked({ ...asked, asked: values, tightness: 1, inPlace: true }, random, true);
    return typeof inPlace === 'string' || inPlace instanceof Refusal ? result : inPlace;
  }

  private async varyAsAsked(
    asked: Variation,
    random: Random,
    isNeighbour: boolean,
  ): Promise<Tables | string | Refusal> {
    const { book } = this;
    const isHeld = (field: Field) => isNeighbour && asked.firm.has(field);
    const proofs: Proofs = new Map(book.rules.map((rule) => [rule, asked.sample]));
    const first = await this.draw(asked, proofs, random, isNeighbour);
    if (typeof first === 'string' || first instanceof Refusal) return first;
    const mostDraws = Math.ceil(CELLS_PER_ROUND / Math.max(1, book.cellsOf(first.instance)));
    let refusal: Refusal | undefined;
    let compromise: Tables | undefined;
    let failedRepairs = 0;
    /** The fields behind refusals that other values of the arrays cannot lift. */
    const suspects = new Set<Field>();
    const refuse = (next: Refusal): void => {
      refusal = next;
      for (const fields of next.fields.map((own) => book.withSources(own)))
        if (!isNeighbour && (next.cause !== 'broken' || fields.every(isScalar)))
          for (const field of fields) suspects.add(field);
    };
    for (const [round, count] of DRAWS.entries()) {
      const drawn = round === 0 ? [first.instance] : [];
      for (let at = 0; round > 0 && at < Math.min(count, mostDraws); at++) {
        const milder = { ...first.variation, change: asked.change * CHANGE_PER_ROUND ** (round - 1) };
        const next = this.shifted(milder, first.instance, suspects, round, random);
        const instance = vary(this.freedom, next, random);
        if (typeof instance !== 'string') drawn.push(instance);
      }
      // Solving is dearer than judging, so later draws are first sifted by the rules that it cannot repair.
      const sieve = round > 0 ? book.rules.filter((rule) => !this.solvable.includes(rule)) : [];
      const verdicts = await book.broken(sieve, drawn);
      for (const [at, instance] of drawn.entries()) {
        if (verdicts[at].length > 0) {
          refuse(this.refusalOf('broken', verdicts[at]));
          continue;
        }
        for (const rule of sieve) proofs.set(rule, instance);
        const result = await this.obeying(instance, proofs, isHeld, random);
        if (result instanceof Refusal) refuse(result);
        else if (result.isCompromise) compromise ??= result.instance;
        else return result.instance;
        if (this.solvable.length > 0 && ++failedRepairs === MOST_FAILED_REPAIRS)
          return compromise ?? (refusal as Refusal);
      }
    }
    return compromise ?? (refusal as Refusal);
  }

  /** An edit of `parent` that obeys the stated rules, and in which the cells that are held keep their values. */
  async repaired(edited: Tables, parent: Tables, isHeld: Repair['isHeld'], random: Random): Promise<Tables | Refusal> {
    const result = await this.obeying(edited, new Map(this.book.rules.map((rule) => [rule, parent])), isHeld, random);
    return result instanceof Refusal ? result : result.instance;
  }

  /** A variation whose sizes are the nearest that obey the rules on sizes. */
  private async draw(
    variation: Variation,
    proofs: Proofs,
    random: Random,
    isNeighbour: boolean,
  ): Promise<{ variation: Variation; instance: Tables } | string | Refusal> {
    const { book, freedom, sizeRules } = this;
    const instance = vary(freedom, variation, random);
    if (typeof instance === 'string') return instance;
    if (isNeighbour || sizeRules.every((rule) => book.readsTheSame(rule, variation.sample, instance)))
      return { variation, instance };
    const solved = await this.solve(sizeRules, instance, { withSizes: true, isHeld: () => false }, random);
    if (solved instanceof Refusal) return solved.cause === 'impossible' ? solved : { variation, instance };
    for (const [rule, values] of solved.proved) proofs.set(rule, values);
    const fields = sizeRules.flatMap((rule) => book.movingFor(rule, freedom, true));
    const moved = fields.filter((field) => solved.instance.scalar(field) !== instance.scalar(field));
    const fixed = [...moved, ...fields.filter((field) => book.isSize(field))].filter(
      (field) => book.analysis.free.includes(field) || field.hidden,
    );
    const fitted = withScalars(
      variation,
      fixed.map((field) => [field, solved.instance.scalar(field)]),
    );
    const again = moved.length > 0 ? vary(freedom, fitted, random) : instance;
    return typeof again === 'string' ? again : { variation: fitted, instance: again };
  }

  /** Moves some sizes and scalars at random, and further in each round. */
  private shifted(
    variation: Variation,
    instance: Tables,
    suspects: ReadonlySet<Field>,
    round: number,
    random: Random,
  ): Variation {
    const { freedom } = this;
    const sizes = [...freedom.resizable].map(({ size }) => size);
    const open = [...sizes, ...freedom.settable].filter((field) => suspects.has(field) && field.shape.base === 'int');
    const values = open.map((field): [Field, number] => {
      const own = instance.scalar(field);
      const reach = 3 ** round;
      const value = declaredClamp(field, Math.max(own + randomInteger(random, -reach, reach), Math.min(own, 2)));
      const allowed = this.settings.find(({ fields }) => fields.includes(field))?.values;
      return [field, allowed && !rangesContain(allowed, value) ? own : value];
    });
    return withScalars(variation, values);
  }

  /** Solves for the values, mends the inferred rules that the solver does not hold, and judges the result. */
  private async obeying(
    drawn: Tables,
    known: Proofs,
    isHeld: Repair['isHeld'],
    random: Random,
  ): Promise<Obeying | Refusal> {
    const { book, freedom, solvable } = this;
    const { analysis } = book;
    const proofs = new Map(known);
    const isKnown = (rule: StatedRule, instance: Tables) =>
      book.readsTheSame(rule, proofs.get(rule) as Tables, instance);
    const firm = new Set([
      ...analysis.fields.filter((field) => drawn.cells(field).some((_, cell) => isHeld(field, cell))),
      ...this.settings.flatMap(({ fields }) => fields.filter(isScalar)),
    ]);
    let [instance, isCompromise] = [drawn, false];
    for (
      let turn = 1;
      solvable.some((rule) => !isKnown(rule, instance)) || this.brokenRecognised(instance).length > 0;
      turn++
    ) {
      const solved = await this.solve(solvable, instance, { withSizes: false, isHeld }, random);
      if (solved instanceof Refusal) return solved;
      for (const [rule, values] of solved.proved) proofs.set(rule, values);
      instance = solved.instance;
      const kept = {
        rules: analysis.rules.filter((rule) => !solved.givenUp.includes(rule) && rule.holds?.(drawn) !== false),
      };
      if (!brokenRule(kept, instance)) break;
      const mended = instance.copy();
      if (turn < TURNS) restoreRules(freedom, mended, firm, random);
      isCompromise = brokenRule(kept, mended) !== undefined;
      if (isCompromise) break;
      instance = mended;
    }

    const lost = this.brokenRecognised(instance);
    if (lost.length > 0)
      return new Refusal(
        'broken',
        lost.map(([, place]) => place),
        lost.map(([{ fields }]) => fields),
      );
    const [broken] = await book.broken(
      book.rules.filter((rule) => !isKnown(rule, instance)),
      [instance],
    );
    if (broken.length > 0) return this.refusalOf('broken', broken);
    const isOutside =
      instance !== drawn && outsideDomain(analysis.fields, instance) && !outsideDomain(analysis.fields, drawn);
    return isOutside ? this.refusalOf('undecided', solvable) : { instance, isCompromise };
  }

  private async solve(
    rules: readonly StatedRule[],
    instance: Tables,
    how: Pick<Repair, 'withSizes' | 'isHeld'>,
    random: Random,
  ): Promise<Solved | Refusal> {
    const { book, freedom, settings } = this;
    const judgesFirst = book.language.judgesQuickly || (!how.withSizes && book.cellsOf(instance) > JUDGE_FIRST_CELLS);
    const [open] = judgesFirst ? await book.broken(rules, [instance]) : [rules];
    const holding = rules.filter((rule) => !open.includes(rule));
    const judged = holding.map((rule) => [rule, instance] as const);
    if (open.length === 0 && (how.withSizes || this.brokenRecognised(instance).length === 0))
      return { instance, proved: new Map(judged), givenUp: [] };
    const seed = randomSeed(random);
    const attempt = (some: readonly StatedRule[]) =>
      solveRules({ book, freedom, settings, holding, ...how }, some, instance, seededRandom(seed));
    const solved = await attempt(rules);
    if (typeof solved !== 'string') return { ...solved, proved: new Map([...judged, ...solved.proved]) };
    /** The recognised rules count when no other rule is needed for the failure. */
    const refusalOf = (some: readonly StatedRule[], narrowed?: () => Promise<Refusal>): Refusal => {
      const lost = some.length === 0 ? this.brokenRecognised(instance) : [];
      const places = [...some.map(({ place }) => place), ...lost.map(([, place]) => place)];
      const fields = [...some.map((rule) => book.fieldsOf(rule)), ...lost.map(([rule]) => rule.fields)];
      return new Refusal(solved, places, fields, narrowed);
    };
    return refusalOf(rules, async () => {
      let needed = rules;
      for (const rule of rules) {
        const others = needed.filter((other) => other !== rule);
        if (others.length > 0 && (await attempt(others)) === solved) needed = others;
      }
      return refusalOf(needed);
    });
  }

  private brokenRecognised(instance: Tables): [Rule, Place][] {
    return [...this.book.language.recognised].filter(([rule]) => rule.holds?.(instance) === false);
  }

  private refusalOf(cause: Refusal['cause'], rules: readonly StatedRule[]): Refusal {
    return new Refusal(
      cause,
      rules.map(({ place }) => place),
      rules.map((rule) => this.book.fieldsOf(rule)),
    );
  }
}

function withScalars(variation: Variation, values: readonly (readonly [Field, number])[]): Variation {
  return {
    ...variation,
    asked: new Map([...variation.asked, ...values]),
    firm: new Set([...variation.firm, ...values.map(([field]) => field)]),
  };
}
