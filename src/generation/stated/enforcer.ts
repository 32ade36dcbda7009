// Makes variations that obey the user's stated rules. It first solves for sizes that obey the rules on scalars. It then
// draws a variation, and solves for the nearest values that obey the other rules. A rule that the solver cannot take is
// only checked, and a variation that breaks it is drawn again. See docs/reference/samples.md.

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

/** The number of variations that each round draws. Those of one round are checked together. */
const DRAWS_PER_ROUND = [1, 7, 24, 32];
/**
 * From the third round on, each round multiplies `change` by this, to stay closer to the sample, which obeys the rules.
 */
const CHANGE_PER_ROUND = 0.6;
/** Large instances get fewer draws: those of one round have at most this many values in all. */
export const CELLS_PER_ROUND = 200_000;
/** In round r, counting from 0, a size or scalar may be shifted by up to this number to the power r. */
const SHIFT_BASE = 3;
/** A shift takes no size or scalar below this value, unless it is lower already. */
const MIN_SHIFTED_VALUE = 2;
/** A request fails when the repair has failed, or has had to break an inferred rule, on this many draws. */
const MAX_FAILED_REPAIRS = 4;
/** If an instance has more values than this, it pays to check the rules first and to solve only the broken ones. */
const JUDGE_FIRST_CELLS = 2000;
/** Solving the stated rules can break inferred ones, and the reverse. The two repairs take at most this many turns. */
const MAX_REPAIR_TURNS = 3;

/** The reason why no instance was made, with the stated rules that are to blame. */
export class Refusal {
  constructor(
    /** `broken` means that a check found the rules broken. The other causes come from solving. */
    readonly cause: RepairFailure | 'broken',
    readonly places: readonly Place[],
    /** The fields that each rule reads. */
    readonly fields: readonly (readonly Field[])[],
    /** Finds a minimal subset of the rules that still fails in the same way, and gives the refusal for that. */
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

/**
 * An instance that obeys every stated rule. It is a compromise if it breaks an inferred rule that was not shown to
 * conflict with them.
 */
interface RepairResult {
  readonly instance: Tables;
  readonly isCompromise: boolean;
}

/** For each rule, an instance in which it is known to hold. It need not be checked on one with the same data. */
type Witnesses = Map<StatedRule, Tables>;

export class Enforcer {
  /** The rules that solving cannot repair, because none of the data that may change can be a variable in them. */
  readonly unsolved: readonly StatedRule[];
  /** The rules that solving can repair without changing a size. */
  private readonly solvable: readonly StatedRule[];
  /** The rules that read only scalars. The list is empty unless repairing one of them can change a size. */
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
   * Makes a variation that obeys the stated rules, which its sample must obey too. A string as the result names an
   * inferred rule that could not be restored. If `isNeighbour` is set, the sizes and the firm scalars stay.
   */
  async vary(asked: Variation, random: Random, isNeighbour = false): Promise<Tables | string | Refusal> {
    const result = await this.varyAsAsked(asked, random, isNeighbour);
    const isResized = [...asked.asked.keys()].some((field) => this.book.isSize(field));
    const isSet = [...asked.firm].some((field) => this.book.isSize(field));
    if (!(result instanceof Refusal) || result.cause === 'broken' || !isResized || isSet) return result;
    // Some data, such as a crossword, cannot be repaired once members have been added or dropped. So the last resort
    // keeps the sample's sizes and changes only values.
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
    const witnesses: Witnesses = new Map(book.rules.map((rule) => [rule, asked.sample]));
    const first = await this.draw(asked, witnesses, random, isNeighbour);
    if (typeof first === 'string' || first instanceof Refusal) return first;
    const mostDraws = Math.ceil(CELLS_PER_ROUND / Math.max(1, book.cellsOf(first.instance)));
    let refusal: Refusal | undefined;
    let compromise: Tables | undefined;
    let failedRepairs = 0;
    /**
     * The fields behind failures that new array values alone are unlikely to cure. Later rounds shift their scalars.
     */
    const scalarsToShift = new Set<Field>();
    const refuse = (next: Refusal): void => {
      refusal = next;
      for (const fields of next.fields.map((own) => book.withSources(own)))
        if (!isNeighbour && (next.cause !== 'broken' || fields.every(isScalar)))
          for (const field of fields) scalarsToShift.add(field);
    };
    for (const [round, count] of DRAWS_PER_ROUND.entries()) {
      const drawn = round === 0 ? [first.instance] : [];
      for (let at = 0; round > 0 && at < Math.min(count, mostDraws); at++) {
        const milder = { ...first.variation, change: asked.change * CHANGE_PER_ROUND ** (round - 1) };
        const next = this.shifted(milder, first.instance, scalarsToShift, round, random);
        const instance = vary(this.freedom, next, random);
        if (typeof instance !== 'string') drawn.push(instance);
      }
      // Solving costs more than checking. So later draws are first checked against the rules that it cannot repair.
      const checkedOnly = round > 0 ? book.rules.filter((rule) => !this.solvable.includes(rule)) : [];
      const verdicts = await book.broken(checkedOnly, drawn);
      for (const [at, instance] of drawn.entries()) {
        if (verdicts[at].length > 0) {
          refuse(this.refusalOf('broken', verdicts[at]));
          continue;
        }
        for (const rule of checkedOnly) witnesses.set(rule, instance);
        const result = await this.repairAndCheck(instance, witnesses, isHeld, random);
        if (result instanceof Refusal) refuse(result);
        else if (result.isCompromise) compromise ??= result.instance;
        else return result.instance;
        if (this.solvable.length > 0 && ++failedRepairs === MAX_FAILED_REPAIRS)
          return compromise ?? (refusal as Refusal);
      }
    }
    return compromise ?? (refusal as Refusal);
  }

  /** Repairs an edit of `parent` so that it obeys the stated rules. The cells that are held keep their values. */
  async repaired(edited: Tables, parent: Tables, isHeld: Repair['isHeld'], random: Random): Promise<Tables | Refusal> {
    const result = await this.repairAndCheck(
      edited,
      new Map(this.book.rules.map((rule) => [rule, parent])),
      isHeld,
      random,
    );
    return result instanceof Refusal ? result : result.instance;
  }

  /** Draws a variation. If its sizes break the rules on scalars, it is drawn again at the nearest sizes that obey. */
  private async draw(
    variation: Variation,
    witnesses: Witnesses,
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
    for (const [rule, values] of solved.proved) witnesses.set(rule, values);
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

  /** Shifts the sizes and integer scalars among `scalarsToShift` at random, by more in each round. */
  private shifted(
    variation: Variation,
    instance: Tables,
    scalarsToShift: ReadonlySet<Field>,
    round: number,
    random: Random,
  ): Variation {
    const { freedom } = this;
    const sizes = [...freedom.resizable].map(({ size }) => size);
    const open = [...sizes, ...freedom.settable].filter(
      (field) => scalarsToShift.has(field) && field.shape.base === 'int',
    );
    const values = open.map((field): [Field, number] => {
      const own = instance.scalar(field);
      const reach = SHIFT_BASE ** round;
      const value = declaredClamp(
        field,
        Math.max(own + randomInteger(random, -reach, reach), Math.min(own, MIN_SHIFTED_VALUE)),
      );
      const allowed = this.settings.find(({ fields }) => fields.includes(field))?.values;
      return [field, allowed && !rangesContain(allowed, value) ? own : value];
    });
    return withScalars(variation, values);
  }

  /** Solves the stated rules, restores the inferred rules that the solver was not given, and checks the result. */
  private async repairAndCheck(
    drawn: Tables,
    known: Witnesses,
    isHeld: Repair['isHeld'],
    random: Random,
  ): Promise<RepairResult | Refusal> {
    const { book, freedom, solvable } = this;
    const { analysis } = book;
    const witnesses = new Map(known);
    const isKnown = (rule: StatedRule, instance: Tables) =>
      book.readsTheSame(rule, witnesses.get(rule) as Tables, instance);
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
      for (const [rule, values] of solved.proved) witnesses.set(rule, values);
      instance = solved.instance;
      const kept = {
        rules: analysis.rules.filter((rule) => !solved.givenUp.includes(rule) && rule.holds?.(drawn) !== false),
      };
      if (!brokenRule(kept, instance)) break;
      const restored = instance.copy();
      if (turn < MAX_REPAIR_TURNS) restoreRules(freedom, restored, firm, random);
      isCompromise = brokenRule(kept, restored) !== undefined;
      if (isCompromise) break;
      instance = restored;
    }

    const brokenRules = this.brokenRecognised(instance);
    if (brokenRules.length > 0)
      return new Refusal(
        'broken',
        brokenRules.map(([, place]) => place),
        brokenRules.map(([{ fields }]) => fields),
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
    /** Blames some rules. If there are none, the failure is due to the recognised rules that the instance breaks. */
    const refusalOf = (some: readonly StatedRule[], narrowed?: () => Promise<Refusal>): Refusal => {
      const brokenRules = some.length === 0 ? this.brokenRecognised(instance) : [];
      const places = [...some.map(({ place }) => place), ...brokenRules.map(([, place]) => place)];
      const fields = [...some.map((rule) => book.fieldsOf(rule)), ...brokenRules.map(([rule]) => rule.fields)];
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

  /** Lists the broken rules among those that are both inferred and stated word for word. */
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
