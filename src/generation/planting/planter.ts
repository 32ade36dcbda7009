// Plants a solution in a variation, which means changing the data so that the instance is satisfiable. Part of the data
// becomes variables, called the unknowns, and the problem's own constraints are solved for these and the decision
// variables together. docs/reference/samples.md describes the method and its limits.

import type { Instance } from '../../instance/instance.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { recordedResults } from '../../samples/recorded-results.js';
import { Poster } from '../../samples/repair/post.js';
import { assign, type Unknown, unknownsOf } from '../../samples/repair/unknowns.js';
import { declared } from '../../samples/rules/rule.js';
import { fieldsIn } from '../../samples/terms/term.js';
import { leastCount } from '../../samples/variation/counts.js';
import { outsideDomain } from '../../samples/variation/edits.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { brokenRule, restoreRules } from '../../samples/variation/restore.js';
import { vary } from '../../samples/variation/vary.js';
import { hull } from '../../solver/index.js';
import { TooLargeError } from '../../support/errors.js';
import { type Random, seededRandom } from '../../support/random.js';
import { isScalar, type RuleBook } from '../stated/book.js';
import { cellsOf, fieldsByRead, movableFieldsFor, smallestSample } from '../stated/reads.js';
import { plantedSolution, solutionOf } from './search.js';
import type { WholeModel } from './whole-model.js';

/** An instance with more values than this is too large for planting, and is left as it is. */
const MAX_CELLS = 10_000;
/** A model with more constraints than this is too large to search for data. */
const MAX_CONSTRAINTS = 100_000;
/**
 * `findVariables` compiles a variation whose entities have about this many members, because a real sample can take
 * seconds to flatten.
 */
const TRIAL_SIZE = 5;
/** An inferred rule is posted to the solver if it unrolls in this many steps. A larger one is checked afterwards. */
const MAX_UNROLLING_STEPS = 50_000;

export class Planter {
  private readonly fieldsByRead: ReadonlyMap<string, readonly Field[]>;
  /**
   * The recorded results, such as a known optimum, that bound the objective and that no constant value can relax. Their
   * right values depend on the solution, so they are the first data to move.
   */
  private readonly results: readonly Field[];
  /** The names of the data that can be variables at the same time. They are found when a candidate first needs them. */
  private variables?: readonly string[];

  private constructor(
    private readonly freedom: Freedom,
    private readonly model: WholeModel,
    private readonly book?: RuleBook,
  ) {
    this.fieldsByRead = fieldsByRead(freedom.analysis);
    this.results = recordedResults(freedom.analysis).flatMap(({ field, bound, relaxed }) =>
      bound && relaxed === undefined ? [field] : [],
    );
  }

  static async open(freedom: Freedom, instanceOf: (tables: Tables) => Instance, book?: RuleBook): Promise<Planter> {
    const { analysis } = freedom;
    const model =
      analysis.corpus.language === 'essence'
        ? (await import('./essence.js')).wholeEssenceModel(analysis, book?.language)
        : new (await import('./minizinc.js')).WholeMiniZincModel(analysis, instanceOf, book?.language);
    return new Planter(freedom, model, book);
  }

  /**
   * Finds a satisfiable instance that is near `drawn` and obeys the same rules, or else returns undefined. The result
   * is `drawn` itself if a short search solves that. Sizes and the `held` scalars do not change.
   */
  async plant(drawn: Tables, held: ReadonlySet<Field>, random: Random): Promise<Tables | undefined> {
    if (cellsOf(this.freedom.analysis, drawn) > MAX_CELLS) return undefined;
    try {
      const unchanged = await this.model.compile(drawn, new Set(), []);
      if (!unchanged) return undefined;
      if (solutionOf(unchanged.model)) return drawn;
      this.variables ??= await this.findVariables();
      const all = this.movingFor(this.variables).filter((field) => !held.has(field));
      const results = all.filter((field) => this.results.includes(field));
      const amounts = all.filter(
        (field) => results.includes(field) || (!isScalar(field) && field.kind === 'number' && !field.target),
      );
      // Each attempt lets more of the data move. One that would add no field is skipped.
      let tried = 0;
      for (const moving of [results, amounts, all]) {
        const planted = moving.length > tried ? await this.plantIn(moving, drawn, held, random) : undefined;
        if (planted) return planted;
        tried = moving.length;
      }
    } catch (error) {
      if (!(error instanceof TooLargeError)) throw error;
    }
    return undefined;
  }

  private async plantIn(
    moving: readonly Field[],
    drawn: Tables,
    held: ReadonlySet<Field>,
    random: Random,
  ): Promise<Tables | undefined> {
    const { freedom, book } = this;
    const { analysis } = freedom;
    const unknowns = this.unknownsFor(moving, drawn, random);
    const problem = unknowns.length > 0 && (await this.model.compile(drawn, this.readsOf(moving), unknowns));
    if (!problem || problem.model.constraints.length > MAX_CONSTRAINTS) return undefined;
    if (problem.model.domains.some(({ length }) => length === 0)) return undefined;
    const rules = analysis.rules.filter((rule) => rule.holds?.(drawn) !== false);
    const poster = new Poster(problem, drawn);
    for (const { term, derivation } of rules) {
      // A derived field that does not move is computed again after solving, so its rule need not be posted. That is not
      // possible if the model reads the field, because the solution then relies on its present value.
      const isComputed =
        derivation && !moving.includes(derivation.field) && this.readsOf([derivation.field]).size === 0;
      if (term !== undefined && !isComputed && fieldsIn(term).some((field) => moving.includes(field)))
        poster.require(term, MAX_UNROLLING_STEPS);
    }
    const solution = plantedSolution(problem, random);
    if (!solution) return undefined;

    const planted = drawn.copy();
    assign(
      planted,
      unknowns,
      problem.variables.map((variable) => solution[variable]),
    );
    for (const { field, compute } of declared(rules, 'derivation')) planted.set(field, compute(planted));
    if (brokenRule({ rules }, planted)) restoreRules(freedom, planted, held, random);
    if (brokenRule({ rules }, planted) || outsideDomain(analysis.fields, planted)) return undefined;
    if (book && (await book.broken(book.rules, [planted]))[0].length > 0) return undefined;
    // A constraint may mean something else over variables. So only the model as written, on the new data, proves that
    // there is a solution.
    const proof = await problem.modelForCheck(solution, planted);
    return proof && solutionOf(proof.model, proof.hints) && planted;
  }

  /**
   * Makes the unknowns. A recorded result says nothing about a new instance, so its usual range is its whole domain.
   */
  private unknownsFor(moving: readonly Field[], instance: Tables, random: Random): Unknown[] {
    return unknownsOf(moving, instance, this.freedom.analysis, random).map((unknown) =>
      this.results.includes(unknown.field) ? { ...unknown, usual: hull(unknown.domain) } : unknown,
    );
  }

  /** Lists the fields that may move if `reads` are variables and the rest of the model's data is constant. */
  private movingFor(reads: readonly string[]): Field[] {
    return movableFieldsFor(reads, this.fieldsByRead, this.freedom, false).filter((field) =>
      [...this.readsOf([field])].every((read) => reads.includes(read)),
    );
  }

  /** Gives the names under which the model reads these fields. */
  private readsOf(fields: readonly Field[]): Set<string> {
    return new Set(
      this.model.reads.filter((read) => this.fieldsByRead.get(read)?.some((field) => fields.includes(field))),
    );
  }

  /**
   * Finds the data that can be variables, by compiling the model on a small instance. It tries all names at once. If
   * that fails, it adds one name at a time and keeps each with which the model still compiles.
   */
  private async findVariables(): Promise<string[]> {
    const { model, freedom } = this;
    const small = await this.smallInstance();
    const compiles = async (reads: readonly string[]): Promise<boolean> => {
      const unknowns = this.unknownsFor(this.movingFor(reads), small, seededRandom(0));
      return (await model.compile(small, new Set(reads), unknowns)) !== undefined;
    };
    const candidates = model.reads.filter(
      (read) => !model.sizingData.has(read) && movableFieldsFor([read], this.fieldsByRead, freedom, false).length > 0,
    );
    if (candidates.length === 0 || (await compiles(candidates))) return candidates;
    const found: string[] = [];
    for (const read of candidates.length > 1 ? candidates : []) if (await compiles([...found, read])) found.push(read);
    return found;
  }

  /** Makes a small instance from the samples alone, so that no candidate depends on those that came before it. */
  private async smallInstance(): Promise<Tables> {
    const { freedom } = this;
    const sample = smallestSample(freedom.analysis);
    const sizes = [...freedom.resizable].map((entity) => {
      const size = Math.max(TRIAL_SIZE, leastCount(entity, freedom.analysis));
      return [entity.size, Math.min(size, sample.scalar(entity.size))] as const;
    });
    const variation = { sample, asked: new Map(sizes), firm: new Set<Field>(), change: 0, tightness: 1 };
    const small = vary(freedom, variation, seededRandom(0));
    return typeof small !== 'string' && (await this.model.compile(small, new Set(), [])) ? small : sample;
  }
}
