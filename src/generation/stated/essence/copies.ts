// Compiles Essence constraints so that they read variables in place of some data. Each such name gets a copy, which is
// a letting made of finds, and the constraints are rewritten to read the copy. The data itself stays, because domains
// need constants.

import { checkStatements } from '../../../essence/checking/statements.js';
import {
  type Compiled,
  compile,
  type Expression,
  printValue,
  type Specification,
  type Statement,
} from '../../../essence/index.js';
import { printRanges } from '../../../essence/ranges.js';
import { parseStatements } from '../../../essence/syntax/parser.js';
import type { Bindings } from '../../../essence/value.js';
import { essenceValue } from '../../../instance/essence/values.js';
import { bindingsOf, enumerationsOf } from '../../../instance/essence/write.js';
import type { Tables } from '../../../instance/structure/fields.js';
import type { Structure } from '../../../instance/structure/structure.js';
import type { RepairProblem } from '../../../samples/repair/nearest.js';
import type { Unknown } from '../../../samples/repair/unknowns.js';
import { InputError, TooLargeError } from '../../../support/errors.js';
import { countOf, variableName } from '../language.js';
import { amountText, type Notation, readableNames, withUnknowns } from '../reads.js';

type Named = Statement & { readonly name: string };

export const isNamed = (statement: Statement): statement is Named => 'name' in statement;

/** Some constraints, and the names of the data that they should read as variables. */
interface Group {
  readonly statements: readonly Statement[];
  readonly variables: ReadonlySet<string>;
}

export class Copies {
  /** The names of the data, and a name such as `|tasks|` for the size of each item that has one. */
  private readonly data: ReadonlySet<string>;

  constructor(
    private readonly model: Specification,
    private readonly structure: Structure,
    private readonly declarations: readonly Named[],
  ) {
    this.data = readableNames(structure);
  }

  /** Lists the data that a piece of syntax reads, directly or through lettings. */
  reads(syntax: unknown): string[] {
    return [...this.needs(syntax)].filter((name) => this.data.has(name));
  }

  /**
   * Compiles the groups of constraints over the unknowns. Returns undefined if they cannot take those variables, or
   * need more work than `size`. The result's `finds` are the model's own, and its `resemblances` are 0/1 variables that
   * say where these have the `wanted` values.
   */
  compile(
    groups: readonly Group[],
    instance: Tables,
    unknowns: readonly Unknown[],
    { size, wanted }: { size?: number; wanted?: readonly Bindings[] } = {},
  ): (Omit<Compiled, 'model'> & { problem: RepairProblem }) | undefined {
    const bindings = this.bindingsOf(instance);
    const reads = new Set(groups.flatMap(({ variables }) => [...variables]));
    try {
      const syntax = [
        // The copies name the members of enumerated types. Essence does not allow that for a type that is a given, so
        // such a type is declared as a letting instead.
        ...this.declarations.flatMap((one) =>
          one.kind === 'givenEnum'
            ? parsed(`letting ${one.name} be new type enum ${printValue(bindings.get(one.name) ?? 0)}`)
            : one,
        ),
        ...parsed(this.variablesText(reads, instance, unknowns)),
        ...groups.flatMap((group, at) => this.constraintsOver(group, `autoig_copy${at}_`)),
      ];
      const specification = { ...this.model, sense: undefined, syntax, steps: checkStatements(syntax) };
      const { model, finds, resemblances } = compile(specification, bindings, { size }, wanted);
      const first = this.declarations.filter(({ kind }) => kind === 'find').length;
      const variables = unknowns.map(
        ({ domain }, at) => finds[first + at].variables[0] ?? model.sparseVariable(domain),
      );
      return { problem: { model, unknowns, variables }, finds: finds.slice(0, first), resemblances };
    } catch (error) {
      if (error instanceof InputError || error instanceof TooLargeError) return undefined;
      throw error;
    }
  }

  bindingsOf(instance: Tables): Bindings {
    return bindingsOf(this.model, { schema: this.structure.corpus, values: this.structure.valuesOf(instance) });
  }

  /** Writes a find for each unknown, in order, and then the copies of the data that are made of those finds. */
  private variablesText(reads: ReadonlySet<string>, instance: Tables, unknowns: readonly Unknown[]): string {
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
    for (const [read, datum] of withUnknowns(this.structure, instance, unknowns, reads, notation)) {
      const at = corpus.items.findIndex(({ name }) => name === read);
      const literal =
        at < 0 ? datum : printValue(essenceValue(datum, corpus.items[at].shape, this.model.givens[at].type, membersOf));
      lines.push(`letting ${variableName(read)} be ${literal}`);
    }
    return lines.join('\n');
  }

  /**
   * Rewrites a group's constraints to read the copies. Each letting through which they read that data is copied too.
   */
  private constraintsOver({ statements, variables }: Group, prefix: string): Statement[] {
    const needed = this.needs(statements);
    const copied = this.declarations.filter(
      (one) =>
        needed.has(one.name) &&
        one.kind !== 'find' &&
        !this.data.has(one.name) &&
        [...this.needs(one)].some((name) => variables.has(name)),
    );
    const names = new Map([
      ...[...variables].map((read) => [read, variableName(read)] as const),
      ...copied.map(({ name }) => [name, prefix + name] as const),
    ]);
    const copies = copied.map((one) => ({ ...one, name: prefix + one.name }));
    return this.renamed([...copies, ...statements], (name) => names.get(name));
  }

  /** Lists the data and the lettings that a piece of syntax reads, directly or not. */
  private needs(syntax: unknown): Set<string> {
    const found = new Set(this.mentions(syntax));
    for (const name of found)
      if (!this.data.has(name))
        for (const other of this.mentions(this.declarations.find((one) => one.name === name && one.kind !== 'find')))
          found.add(other);
    return found;
  }

  mentions(syntax: unknown): string[] {
    const names: string[] = [];
    this.renamed(syntax, (name) => void names.push(name));
    return names;
  }

  /**
   * Replaces each name for which `rename` gives another. A local name that shadows a declared one is treated as the
   * declared one. That does no harm, because both are renamed alike.
   */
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

function parsed(text: string): Statement[] {
  return parseStatements(text, 'copies.essence');
}
