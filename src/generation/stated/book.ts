// Holds the rules that the user has stated with --rules. For each rule it knows the fields that the rule reads, and
// those that the solver may change to repair it.

import type { Instance } from '../../instance/instance.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { isEnumeration } from '../../instance/structure/structure.js';
import type { Analysis } from '../../samples/analysis.js';
import { unknownsOf } from '../../samples/repair/unknowns.js';
import { sameCells } from '../../samples/rules/derivations.js';
import type { Rule } from '../../samples/rules/rule.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { InputError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { RuleLanguage, StatedRule, Task } from './language.js';
import { cellsOf, fieldsByRead, isSize, movableFieldsFor, smallestSample } from './reads.js';

/** Instances are checked in batches, each by one run of MiniZinc. A batch has at most this many values in all. */
const MAX_CELLS_PER_BATCH = 200_000;

export class RuleBook {
  readonly rules: readonly StatedRule[];
  private readonly fieldsByRead: ReadonlyMap<string, readonly Field[]>;
  /** For each rule, those of its `reads` that can be variables at the same time. */
  private readonly variables = new Map<StatedRule, readonly string[]>();

  private constructor(
    readonly analysis: Analysis,
    readonly language: RuleLanguage,
  ) {
    this.rules = language.rules;
    this.fieldsByRead = fieldsByRead(analysis);
  }

  /** Throws an InputError for a fault in the file, and for a sample that breaks one of its rules. */
  static async open(
    file: string,
    freedom: Freedom,
    instanceOf: (tables: Tables) => Instance,
    recognised: ReadonlyMap<number, Rule>,
  ): Promise<RuleBook> {
    const { analysis } = freedom;
    const language =
      analysis.corpus.language === 'essence'
        ? new (await import('./essence/index.js')).EssenceRules(file, analysis, recognised)
        : await (await import('./minizinc/index.js')).miniZincRules(file, analysis, instanceOf, recognised);
    const book = new RuleBook(analysis, language);
    const verdicts = await book.broken(book.rules, analysis.samples);
    const offenders = analysis.corpus.samples.filter((_, at) => verdicts[at].includes(verdicts.flat()[0]));
    if (offenders.length > 0) {
      const others = offenders.length > 1 ? `, and so do ${offenders.length - 1} more` : '';
      throw new InputError(
        `the sample ${offenders[0].name} breaks this rule${others}. Correct the rule, or leave that sample out.`,
        verdicts.flat()[0].place,
      );
    }
    await book.findVariables(freedom);
    return book;
  }

  fieldsOf({ reads }: Pick<StatedRule, 'reads'>): Field[] {
    return reads.flatMap((read) => this.fieldsByRead.get(read) ?? []);
  }

  isSize(field: Field): boolean {
    return isSize(this.analysis, field);
  }

  /** Tells whether a rule reads only sizes and other scalars, none of which is derived from an array. */
  isOnScalars(rule: StatedRule): boolean {
    return this.withSources(this.fieldsOf(rule)).every(isScalar);
  }

  /** Returns the fields together with all that they are derived from. */
  withSources(fields: readonly Field[]): Field[] {
    const found = new Set(fields);
    for (const field of found)
      for (const { derivation } of this.analysis.rules)
        if (derivation?.field === field) for (const source of derivation.sources) found.add(source);
    return [...found];
  }

  /** Lists the fields that the solver may change to repair a rule. Sizes are included only if `withSizes` is set. */
  movingFor(rule: StatedRule, freedom: Freedom, withSizes: boolean, reads = this.variables.get(rule) ?? []): Field[] {
    return movableFieldsFor(reads, this.fieldsByRead, freedom, withSizes);
  }

  /** Pairs a rule with those of its reads that can be variables and have a field in `moving`. */
  taskFor(rule: StatedRule, moving: ReadonlySet<Field>, reads = this.variables.get(rule) ?? []): Task {
    const moves = (read: string) => this.fieldsOf({ reads: [read] }).some((field) => moving.has(field));
    return { rule, variables: new Set(reads.filter(moves)) };
  }

  /** Tells whether the data that a rule reads is the same in two instances, so that it holds in both or in neither. */
  readsTheSame(rule: StatedRule, one: Tables, other: Tables): boolean {
    const { analysis } = this;
    // The index sets of arrays and the members of enumerated types can be read without being named.
    const readImplicitly = this.isOnScalars(rule)
      ? []
      : analysis.fields.filter((field) => (isScalar(field) ? this.isSize(field) : isEnumeration(analysis, field)));
    const isSame = (field: Field) =>
      one.cells(field) === other.cells(field) || sameCells(one.cells(field), other.cells(field));
    return [...this.fieldsOf(rule), ...readImplicitly].every(isSame);
  }

  /** Lists, for each instance, those of `rules` that it breaks. */
  async broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]> {
    const verdicts: StatedRule[][] = [];
    while (verdicts.length < instances.length) {
      let cells = 0;
      const batch = instances.slice(verdicts.length).filter((instance, at) => {
        cells += this.cellsOf(instance);
        return at === 0 || cells <= MAX_CELLS_PER_BATCH;
      });
      verdicts.push(...(await this.language.broken(rules, batch)));
    }
    return verdicts;
  }

  readonly cellsOf = (instance: Tables): number => cellsOf(this.analysis, instance);

  /**
   * Finds the reads of each rule that can be variables, by compiling the rules on the smallest sample. It tries all
   * rules at once, which usually works, and otherwise bisects them. For a rule that fails alone, it adds one read at a
   * time, arrays first.
   */
  private async findVariables(freedom: Freedom): Promise<void> {
    const { analysis, language } = this;
    const sample = smallestSample(analysis);
    const movingFor = (rule: StatedRule, reads: readonly string[]) =>
      this.movingFor(rule, freedom, this.isOnScalars(rule), reads);
    const candidates = (rule: StatedRule): string[] =>
      rule.reads
        .filter((read) => movingFor(rule, [read]).length > 0)
        .sort(
          (a, b) =>
            Number(this.fieldsOf({ reads: [a] }).every(isScalar)) -
            Number(this.fieldsOf({ reads: [b] }).every(isScalar)),
        );
    const compiles = async (trials: readonly (readonly [StatedRule, readonly string[]])[]): Promise<boolean> => {
      const moving = trials.flatMap(([rule, reads]) => movingFor(rule, reads));
      const unknowns = unknownsOf([...new Set(moving)], sample, analysis, seededRandom(0));
      const unknown = new Set(unknowns.map(({ field }) => field));
      const tasks = trials.map(([rule, reads]) => this.taskFor(rule, unknown, reads));
      if (!(await language.compile(tasks, sample, unknowns))) return false;
      for (const [rule, reads] of trials) this.variables.set(rule, reads);
      return true;
    };
    const bisect = async (rules: readonly StatedRule[]): Promise<void> => {
      if (rules.length === 0 || (await compiles(rules.map((rule) => [rule, candidates(rule)])))) return;
      const [rule] = rules;
      if (rules.length > 1) {
        await bisect(rules.slice(0, rules.length >> 1));
        await bisect(rules.slice(rules.length >> 1));
      } else if (candidates(rule).length > 1)
        for (const read of candidates(rule)) await compiles([[rule, [...(this.variables.get(rule) ?? []), read]]]);
    };
    const open = this.rules.filter((rule) => candidates(rule).length > 0);
    for (const onScalars of [true, false]) await bisect(open.filter((rule) => this.isOnScalars(rule) === onScalars));
  }
}

export function isScalar({ axes, kind, target }: Field): boolean {
  return axes.length === 0 && kind === 'number' && !target;
}
