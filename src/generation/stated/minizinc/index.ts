// Stated rules in MiniZinc. The embedded MiniZinc checks them, and compiles them with variables in place of data.

import type { Arguments } from '../../../formats/flatzinc/index.js';
import type { Instance } from '../../../instance/instance.js';
import type { Tables } from '../../../instance/structure/fields.js';
import type { Structure } from '../../../instance/structure/structure.js';
import { combined } from '../../../minizinc/batch.js';
import { type Sources, withInput } from '../../../minizinc/sources.js';
import type { RepairProblem } from '../../../samples/repair/nearest.js';
import { problemOf } from '../../../samples/repair/solve.js';
import type { Unknown } from '../../../samples/repair/unknowns.js';
import type { Rule } from '../../../samples/rules/rule.js';
import { Model, Solver, type Variable } from '../../../solver/index.js';
import { NO_CONSTRAINT } from '../../minizinc/compile.js';
import { byVariables, type RuleLanguage, type StatedRule, type Task, variablesIn } from '../language.js';
import { meansTheSame } from './copies.js';
import { flattened, variablesText } from './flatten.js';
import { type RuleFile, readRuleFile } from './read.js';

/**
 * A rule can leave variables even on constant data, as some global constraints do. The search for their values may meet
 * this many dead ends.
 */
const MAX_DEAD_ENDS = 20_000;

export async function miniZincRules(
  file: string,
  structure: Structure,
  instanceOf: (tables: Tables) => Instance,
  inferred: ReadonlyMap<number, Rule>,
): Promise<RuleLanguage> {
  const read = await readRuleFile(file, structure, instanceOf(structure.samples[0]), inferred);
  return new MiniZincRules(read, structure, instanceOf);
}

export class MiniZincRules implements RuleLanguage {
  readonly rules: readonly StatedRule[];
  readonly recognised: RuleLanguage['recognised'];
  readonly judgesQuickly = false;
  /**
   * The constraint texts that compiled only once their functions took variables. Their plain form is not tried again.
   */
  private readonly needsWidening = new Set<string>();

  constructor(
    readonly file: RuleFile,
    private readonly structure: Structure,
    private readonly instanceOf: (tables: Tables) => Instance,
  ) {
    this.rules = [...file.expressions.keys()];
    this.recognised = file.recognised;
  }

  isProvedBySolving(rule: StatedRule): boolean {
    return meansTheSame(this.file.definitions.closure(this.textOf(rule)));
  }

  async broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]> {
    if (rules.length === 0 || instances.length === 0) return instances.map(() => []);
    const data = instances.map((instance) => this.file.dataOf(this.instanceOf(instance)));
    const verdicts = await this.judgedTogether(rules, data);
    if (verdicts) return verdicts;
    const broken: StatedRule[][] = [];
    for (const text of data) broken.push(await this.judgedApart(rules, text));
    return broken;
  }

  async compile(
    tasks: readonly Task[],
    instance: Tables,
    unknowns: readonly Unknown[],
  ): Promise<RepairProblem | undefined> {
    const { definitions, dataOf } = this.file;
    const groups = byVariables(tasks);
    const forms = [false, true].map((widens) =>
      groups.map((group, at) =>
        definitions.constraintsOver(
          group.map(({ rule }) => this.textOf(rule)),
          group[0].variables,
          `autoig_copy${at}_`,
          widens,
        ),
      ),
    );
    const whole = this.instanceOf(instance);
    const declarations = variablesText(this.structure, variablesIn(tasks), instance, whole, unknowns);
    const texts = [...new Set(forms.flatMap((form) => (form.includes(undefined) ? [] : form.join(''))))];
    for (const constraints of texts.filter((text) => !this.needsWidening.has(text))) {
      let variables: Variable[] = [];
      const receive = (args: Arguments) => {
        variables = args.variables(0);
        return NO_CONSTRAINT;
      };
      const model = await flattened(this.with(declarations + constraints, dataOf(whole)), {
        autoig_unknowns: [1, receive],
      });
      if (model && constraints !== texts[0]) this.needsWidening.add(texts[0]);
      if (model === 'contradictory') {
        const problem = problemOf(unknowns);
        // A variable with an empty domain makes the problem unsatisfiable.
        problem.model.variable(1, 0);
        return problem;
      }
      if (model) return { model, unknowns, variables };
    }
    return undefined;
  }

  private textOf(rule: StatedRule): string {
    return this.file.expressions.get(rule) as string;
  }

  private with(items: string, data: string): Sources {
    return withInput(withInput(this.file.sources, 'stated.mzn', items), 'candidate.dzn', data);
  }

  /** Checks every rule on every instance in one run of MiniZinc. Returns undefined if that run fails on any of them. */
  private async judgedTogether(
    rules: readonly StatedRule[],
    data: readonly string[],
  ): Promise<StatedRule[][] | undefined> {
    const items = `int: autoig_instance;
constraint autoig_verdicts(autoig_instance, [${rules.map((rule) => `(${this.textOf(rule)})`).join(', ')}]);`;
    const numbered = data.map((text, at) => ({ text: `${text}autoig_instance = ${at};\n`, json: false }));
    const sources =
      data.length > 1
        ? combined(withInput(this.file.sources, 'stated.mzn', items), numbered)
        : this.with(items, numbered[0].text);
    const verdicts = new Map<number, Variable[]>();
    const receive = (args: Arguments) => {
      verdicts.set(args.int(0), args.variables(1));
      return NO_CONSTRAINT;
    };
    const declared = withInput(
      sources,
      'verdicts.mzn',
      'predicate autoig_verdicts(int: at, array[int] of var bool: all);',
    );
    const model = await flattened(declared, { autoig_verdicts: [2, receive] });
    const values = verdicts.size === data.length ? solutionOf(model) : undefined;
    return values && data.map((_, at) => rules.filter((_, rule) => !values[(verdicts.get(at) as Variable[])[rule]]));
  }

  /**
   * Checks rules by posting them as constraints, and finds the broken ones by bisection. This is the fallback for
   * `judgedTogether`, which fails if a constraint cannot be reified or an assertion is false.
   */
  private async judgedApart(rules: readonly StatedRule[], data: string): Promise<StatedRule[]> {
    const items = rules.map((rule) => `constraint ${this.textOf(rule)};\n`).join('');
    if (solutionOf(await flattened(this.with(items, data), {}))) return [];
    if (rules.length === 1) return [...rules];
    const half = rules.length >> 1;
    return [
      ...(await this.judgedApart(rules.slice(0, half), data)),
      ...(await this.judgedApart(rules.slice(half), data)),
    ];
  }
}

function solutionOf(model: Model | 'contradictory' | undefined): Int32Array | undefined {
  return model instanceof Model ? new Solver(model).solve({ failureLimit: MAX_DEAD_ENDS }).values : undefined;
}
