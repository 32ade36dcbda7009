// Makes a variation satisfiable, by solving the problem's own constraints for a solution and for part of the data.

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
import { cellsOf, fieldsByRead, movingBehind, smallestSample } from '../stated/reads.js';
import { plantedSolution, solutionOf } from './search.js';
import type { WholeModel } from './whole-model.js';

/** An instance with more values than this is left as it is. */
const MOST_CELLS = 10_000;
/** A model with more constraints than this is not searched for data. */
const MOST_CONSTRAINTS = 100_000;
/** Which data can be variables is found on a variation whose sizes are at most this, since that compiles quickly. */
const TRIAL_SIZE = 5;
/** An inferred rule joins the search if it unrolls in this many steps. Any other is checked afterwards. */
const MOST_STEPS = 50_000;

export class Planter {
  private readonly fieldsByRead: ReadonlyMap<string, readonly Field[]>;
  /** The recorded results that no constant relaxes. They follow the solution, and so are the first to move. */
  private readonly results: readonly Field[];
  /** The most data that can be variables together. It is found when the first candidate needs it. */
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
   * An instance near `drawn` that has a solution and obeys the same rules. It is `drawn` itself if a short search solves
   * that. Sizes and the `held` scalars stay. Nothing if no such instance is found.
   */
  async plant(drawn: Tables, held: ReadonlySet<Field>, random: Random): Promise<Tables | undefined> {
    if (cellsOf(this.freedom.analysis, drawn) > MOST_CELLS) return undefined;
    try {
      const asItIs = await this.model.compile(drawn, new Set(), []);
      if (!asItIs) return undefined;
      if (solutionOf(asItIs.model)) return drawn;
      this.variables ??= await this.findVariables();
      const all = this.movingFor(this.variables).filter((field) => !held.has(field));
      const results = all.filter((field) => this.results.includes(field));
      const amounts = all.filter(
        (field) => results.includes(field) || (!isScalar(field) && field.kind === 'number' && !field.target),
      );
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
    if (!problem || problem.model.constraints.length > MOST_CONSTRAINTS) return undefined;
    if (problem.model.domains.some(({ length }) => length === 0)) return undefined;
    const rules = analysis.rules.filter((rule) => rule.holds?.(drawn) !== false);
    const poster = new Poster(problem, drawn);
    for (const { term, derivation } of rules) {
      // A derived field that is no unknown is computed again afterwards, unless the model has seen its present value.
      const isComputed =
        derivation && !moving.includes(derivation.field) && this.readsOf([derivation.field]).size === 0;
      if (term !== undefined && !isComputed && fieldsIn(term).some((field) => moving.includes(field)))
        poster.require(term, MOST_STEPS);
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
    // A constraint may mean something else over variables, so only the model as written proves that there is a solution.
    const proof = await problem.carried(solution, planted);
    return proof && solutionOf(proof.model, proof.hints) && planted;
  }

  /** A recorded result says nothing about a new instance, so all of its domain counts as usual. */
  private unknownsFor(moving: readonly Field[], instance: Tables, random: Random): Unknown[] {
    return unknownsOf(moving, instance, this.freedom.analysis, random).map((unknown) =>
      this.results.includes(unknown.field) ? { ...unknown, usual: hull(unknown.domain) } : unknown,
    );
  }

  /** The fields that may move when `reads` are variables, and the rest of the model's data is constant. */
  private movingFor(reads: readonly string[]): Field[] {
    return movingBehind(reads, this.fieldsByRead, this.freedom, false).filter((field) =>
      [...this.readsOf([field])].every((read) => reads.includes(read)),
    );
  }

  /** The names by which the model reads some fields. */
  private readsOf(fields: readonly Field[]): Set<string> {
    return new Set(
      this.model.reads.filter((read) => this.fieldsByRead.get(read)?.some((field) => fields.includes(field))),
    );
  }

  /** Compiles the model on a small instance: with all the data as variables, or else with more and more of it. */
  private async findVariables(): Promise<string[]> {
    const { model, freedom } = this;
    const small = await this.smallInstance();
    const compiles = async (reads: readonly string[]): Promise<boolean> => {
      const unknowns = this.unknownsFor(this.movingFor(reads), small, seededRandom(0));
      return (await model.compile(small, new Set(reads), unknowns)) !== undefined;
    };
    const candidates = model.reads.filter(
      (read) => !model.shaping.has(read) && movingBehind([read], this.fieldsByRead, freedom, false).length > 0,
    );
    if (candidates.length === 0 || (await compiles(candidates))) return candidates;
    const found: string[] = [];
    for (const read of candidates.length > 1 ? candidates : []) if (await compiles([...found, read])) found.push(read);
    return found;
  }

  /** It depends on the samples alone, so a candidate does not depend on those before it. */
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
