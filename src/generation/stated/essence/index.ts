// Stated rules in Essence. The evaluator checks them, and `copies.ts` compiles them with variables in place of data.

import { checkStatements } from '../../../essence/checking/statements.js';
import { DECISION, type Step } from '../../../essence/checking/term.js';
import { bindParameters, perform } from '../../../essence/evaluation/instance.js';
import {
  Budget,
  type Expression,
  readSpecification,
  type Specification,
  type Statement,
} from '../../../essence/index.js';
import { decisionsOf, slotsIn } from '../../../essence/parts.js';
import { parseStatements } from '../../../essence/syntax/parser.js';
import type { Tables } from '../../../instance/structure/fields.js';
import type { Structure } from '../../../instance/structure/structure.js';
import type { RepairProblem } from '../../../samples/repair/nearest.js';
import type { Unknown } from '../../../samples/repair/unknowns.js';
import type { Rule } from '../../../samples/rules/rule.js';
import { InputError, type Place } from '../../../support/errors.js';
import { readText } from '../../../support/text.js';
import {
  byVariables,
  mentionsDecision,
  type RuleLanguage,
  recognisedAt,
  type StatedRule,
  type Task,
} from '../language.js';
import { Copies, isNamed } from './copies.js';

type Condition = Statement & { readonly value: Expression };

const NOT_IN_RULES: Partial<Record<Statement['kind'], string>> = {
  given: "given. The model's own names need no declaration here",
  givenEnum: "given. The model's own names need no declaration here",
  find: 'find',
  minimising: 'objective',
  maximising: 'objective',
  branching: 'branching statement',
};

export class EssenceRules implements RuleLanguage {
  readonly rules: readonly StatedRule[];
  readonly judgesQuickly = true;
  readonly recognised = new Map<Rule, Place>();
  private readonly model: Specification;
  /** The lettings and the conditions of the file of rules. */
  readonly statements: readonly Statement[];
  /** It knows the givens and lettings of the model and of the rules, apart from those that depend on a find. */
  private readonly copies: Copies;
  private readonly parameterSteps: readonly Step[];
  private readonly conditions = new Map<StatedRule, { statement: Condition; step: Step }>();

  /** Reads the rules. Throws an InputError if they are not valid Essence, or are not about the data alone. */
  constructor(file: string, structure: Structure, inferred: ReadonlyMap<number, Rule>) {
    this.model = readSpecification(structure.corpus.path);
    const own = parseStatements(readText(file), file);
    for (const { kind, place } of own)
      if (NOT_IN_RULES[kind]) throw new InputError(`a file of rules has no ${NOT_IN_RULES[kind]}`, place);
    const written = own.filter((one): one is Condition => one.kind === 'such that' || one.kind === 'where');
    const repeated = recognisedAt(
      inferred,
      written.map(({ place }) => place.line),
    );
    const stated = written.flatMap(({ place, value }): Condition[] => {
      const rule = repeated(place.line);
      if (rule) this.recognised.set(rule, place);
      return rule ? [] : conjuncts(value).map((part) => ({ kind: 'such that', place: { ...place }, value: part }));
    });
    const named = [...this.model.syntax, ...own].filter(isNamed);
    const steps = checkStatements([...named, ...stated]);
    const decisions = decisionsOf({ ...this.model, steps });
    const decided = new Set([...decisions.values()].map(({ name }) => name));
    this.statements = [...own.filter(isNamed), ...stated];
    this.copies = new Copies(
      this.model,
      structure,
      named.filter(({ name }) => !decided.has(name)),
    );
    this.parameterSteps = steps.filter(({ kind }) => kind !== 'constraint');
    for (const statement of stated) {
      const step = steps.find(({ place }) => place === statement.place);
      if (!step || ('term' in step && step.term.level === DECISION)) {
        const name = slotsIn(step).flatMap((slot) => decisions.get(slot)?.name ?? [])[0];
        throw mentionsDecision(
          name ?? this.copies.mentions(statement).find((one) => decided.has(one)),
          statement.place,
        );
      }
      const reads = this.copies.reads(statement);
      this.conditions.set({ place: statement.place, reads }, { statement, step });
    }
    this.rules = [...this.conditions.keys()];
  }

  /** Solving is never taken as proof, because the evaluator is quick enough to check every instance. */
  isProvedBySolving(): boolean {
    return false;
  }

  async broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]> {
    return instances.map((instance) => {
      if (rules.length === 0) return [];
      const bindings = this.copies.bindingsOf(instance);
      const { frame, violation } = bindParameters(this.parameterSteps, bindings, new Budget());
      return rules.filter((rule) => violation ?? perform([this.conditionOf(rule).step], frame, bindings));
    });
  }

  async compile(
    tasks: readonly Task[],
    instance: Tables,
    unknowns: readonly Unknown[],
  ): Promise<RepairProblem | undefined> {
    const groups = byVariables(tasks).map((group) => ({
      statements: group.map(({ rule }) => this.conditionOf(rule).statement),
      variables: group[0].variables,
    }));
    return this.copies.compile(groups, instance, unknowns)?.problem;
  }

  private conditionOf(rule: StatedRule) {
    return this.conditions.get(rule) as { statement: Condition; step: Step };
  }
}

function conjuncts(expression: Expression): Expression[] {
  const isConjunction = expression.kind === 'operation' && expression.operator === '/\\';
  return isConjunction ? expression.operands.flatMap(conjuncts) : [expression];
}
