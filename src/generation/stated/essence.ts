// Judges stated rules with the Essence evaluator, and compiles them with lettings over finds in place of the data.

import { checkStatements } from '../../essence/checking/statements.js';
import { DECISION, type Step } from '../../essence/checking/term.js';
import { bindParameters, perform } from '../../essence/evaluation/instance.js';
import {
  Budget,
  compile,
  type Expression,
  printValue,
  readSpecification,
  type Specification,
  type Statement,
} from '../../essence/index.js';
import { decisionsOf, slotsIn } from '../../essence/parts.js';
import { printRanges } from '../../essence/ranges.js';
import { parseStatements } from '../../essence/syntax/parser.js';
import type { Bindings } from '../../essence/value.js';
import { essenceValue } from '../../instance/essence/values.js';
import { bindingsOf, enumerationsOf } from '../../instance/essence/write.js';
import type { Tables } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import type { RepairProblem } from '../../samples/repair/nearest.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Rule } from '../../samples/rules/rule.js';
import { InputError, type Place, TooLargeError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import {
  byVariables,
  countOf,
  mentionsDecision,
  type RuleLanguage,
  recognisedAt,
  type StatedRule,
  type Task,
  variableName,
} from './language.js';
import { amountText, type Notation, readableNames, withUnknowns } from './reads.js';

type Condition = Statement & { readonly value: Expression };
type Named = Statement & { readonly name: string };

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
  /** The givens and the lettings of the model and of the rules, without anything that depends on a find. */
  private readonly declarations: readonly Named[];
  private readonly parameterSteps: readonly Step[];
  private readonly conditions = new Map<StatedRule, { statement: Condition; step: Step }>();
  /** The names that instances set, and the sizes of those that have one. */
  private readonly data: ReadonlySet<string>;

  /** Throws an InputError for rules that are no Essence, or that are not about the data alone. */
  constructor(
    file: string,
    private readonly structure: Structure,
    inferred: ReadonlyMap<number, Rule>,
  ) {
    this.model = readSpecification(structure.corpus.path);
    this.data = readableNames(structure);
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
    const named = [...this.model.syntax, ...own].filter((one): one is Named => 'name' in one);
    const steps = checkStatements([...named, ...stated]);
    const decisions = decisionsOf({ ...this.model, steps });
    const decided = new Set([...decisions.values()].map(({ name }) => name));
    this.declarations = named.filter(({ name }) => !decided.has(name));
    this.parameterSteps = steps.filter(({ kind }) => kind !== 'constraint');
    for (const statement of stated) {
      const step = steps.find(({ place }) => place === statement.place);
      if (!step || ('term' in step && step.term.level === DECISION)) {
        const name = slotsIn(step).flatMap((slot) => decisions.get(slot)?.name ?? [])[0];
        throw mentionsDecision(name ?? this.mentions(statement).find((one) => decided.has(one)), statement.place);
      }
      const reads = [...this.needs(statement)].filter((name) => this.data.has(name));
      this.conditions.set({ place: statement.place, reads }, { statement, step });
    }
    this.rules = [...this.conditions.keys()];
  }

  /** The evaluator is quick, so it has the last word on every instance. */
  isProvedBySolving(): boolean {
    return false;
  }

  async broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]> {
    return instances.map((instance) => {
      if (rules.length === 0) return [];
      const bindings = this.bindingsOf(instance);
      const { frame, violation } = bindParameters(this.parameterSteps, bindings, new Budget());
      return rules.filter((rule) => violation ?? perform([this.conditionOf(rule).step], frame, bindings));
    });
  }

  async compile(
    tasks: readonly Task[],
    instance: Tables,
    unknowns: readonly Unknown[],
  ): Promise<RepairProblem | undefined> {
    const bindings = this.bindingsOf(instance);
    const groups = byVariables(tasks);
    try {
      const syntax = [
        // The copies of the data name the members of enumerated types, which a specification cannot do for a given one.
        ...this.declarations.flatMap((one) =>
          one.kind === 'givenEnum'
            ? parsed(`letting ${one.name} be new type enum ${printValue(bindings.get(one.name) ?? 0)}`)
            : one,
        ),
        ...parsed(this.variablesText(tasks, instance, unknowns)),
        ...groups.flatMap((group, at) => this.constraintsOver(group, `autoig_copy${at}_`)),
      ];
      const { model, finds } = compile(
        { ...this.model, sense: undefined, syntax, steps: checkStatements(syntax) },
        bindings,
      );
      const variables = unknowns.map(({ domain }, at) => finds[at].variables[0] ?? model.sparseVariable(domain));
      return { model, unknowns, variables };
    } catch (error) {
      if (error instanceof InputError || error instanceof TooLargeError) return undefined;
      throw error;
    }
  }

  private conditionOf(rule: StatedRule) {
    return this.conditions.get(rule) as { statement: Condition; step: Step };
  }

  private bindingsOf(instance: Tables): Bindings {
    return bindingsOf(this.model, { schema: this.structure.corpus, values: this.structure.valuesOf(instance) });
  }

  /** A find for each unknown, in order, and the copies of the data that are made of them. */
  private variablesText(tasks: readonly Task[], instance: Tables, unknowns: readonly Unknown[]): string {
    const { corpus } = this.structure;
    const membersOf = enumerationsOf({ schema: corpus, values: this.structure.valuesOf(instance) });
    const nameOf = (at: number) => `autoig_v${at}`;
    const lines = unknowns.map(({ domain }, at) => `find ${nameOf(at)} : int(${printRanges(domain) || '1..0'})`);
    const lists = new Set<string>();
    const typed = (at: number, text: string): string => {
      const { base, domain } = unknowns[at].field.shape;
      if (!domain.enum) return base === 'bool' ? `(${text} = 1)` : text;
      if (!lists.has(domain.enum))
        lines.push(`letting autoig_members_${domain.enum} be [autoig_one | autoig_one : ${domain.enum}]`);
      lists.add(domain.enum);
      return `autoig_members_${domain.enum}[${text}]`;
    };
    const notation: Notation = {
      cell: (at) => typed(at, amountText(unknowns[at], nameOf(at))),
      set(members) {
        const name = `autoig_set${members[0]}`;
        const type = unknowns[members[0]].field.shape.domain.enum;
        const texts = members
          .map((at) => unknowns[at].member as number)
          .map((one) => printValue(type ? membersOf(type)[one - 1] : one));
        lines.push(`find ${name} : set of ${type ?? 'int'}(${texts})`);
        for (const [index, at] of members.entries())
          lines.push(`such that (${texts[index]} in ${name}) = (${nameOf(at)} = 1)`);
        return name;
      },
    };
    const reads = new Set(tasks.flatMap(({ variables }) => [...variables]));
    for (const [read, datum] of withUnknowns(this.structure, instance, unknowns, reads, notation)) {
      const at = corpus.items.findIndex(({ name }) => name === read);
      const literal =
        at < 0 ? datum : printValue(essenceValue(datum, corpus.items[at].shape, this.model.givens[at].type, membersOf));
      lines.push(`letting ${variableName(read)} be ${literal}`);
    }
    return lines.join('\n');
  }

  /** The rules over the variable copies, after a copy of each letting that leads from one of them to that data. */
  private constraintsOver(group: readonly Task[], prefix: string): Statement[] {
    const [{ variables }] = group;
    const statements = group.map(({ rule }) => this.conditionOf(rule).statement);
    const needed = this.needs(statements);
    const copied = this.declarations.filter(
      (one) =>
        needed.has(one.name) && !this.data.has(one.name) && [...this.needs(one)].some((name) => variables.has(name)),
    );
    const names = new Map([
      ...[...variables].map((read) => [read, variableName(read)] as const),
      ...copied.map(({ name }) => [name, prefix + name] as const),
    ]);
    const copies = copied.map((one) => ({ ...one, name: prefix + one.name }));
    return this.renamed([...copies, ...statements], (name) => names.get(name));
  }

  /** The data and the lettings that some syntax needs for its value, directly or not. */
  private needs(syntax: unknown): Set<string> {
    const found = new Set(this.mentions(syntax));
    for (const name of found)
      if (!this.data.has(name))
        for (const other of this.mentions(this.declarations.find((one) => one.name === name))) found.add(other);
    return found;
  }

  private mentions(syntax: unknown): string[] {
    const names: string[] = [];
    this.renamed(syntax, (name) => void names.push(name));
    return names;
  }

  /** A local name that hides a declared one counts as that one. Renaming both does no harm. */
  private renamed<Syntax>(syntax: Syntax, rename: (name: string) => string | undefined): Syntax {
    if (typeof syntax !== 'object' || syntax === null) return syntax;
    if (Array.isArray(syntax)) return syntax.map((part) => this.renamed(part, rename)) as Syntax;
    const node = syntax as unknown as Expression | { kind: 'named'; name: string };
    const [operand] = node.kind === 'operation' && node.operator === '|' ? node.operands : [];
    const counted =
      operand?.kind === 'domain' && !('ranges' in operand.domain && operand.domain.ranges) ? operand.domain : operand;
    if (counted && 'name' in counted && this.data.has(countOf(counted.name))) {
      const name = rename(countOf(counted.name));
      return name ? ({ kind: 'name', name, place: counted.place } as Syntax) : syntax;
    }
    const parts = Object.entries(syntax).map(([key, part]) => [
      key,
      key === 'place' ? part : this.renamed(part, rename),
    ]);
    const name = node.kind === 'name' || node.kind === 'named' ? rename(node.name) : undefined;
    return { ...Object.fromEntries(parts), ...(name && { name }) };
  }
}

function conjuncts(expression: Expression): Expression[] {
  const isConjunction = expression.kind === 'operation' && expression.operator === '/\\';
  return isConjunction ? expression.operands.flatMap(conjuncts) : [expression];
}

function parsed(text: string): Statement[] {
  return parseStatements(text, 'copies.essence');
}
