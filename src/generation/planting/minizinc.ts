// Compiles a MiniZinc problem for planting, with variables in place of some of its data.

import type { Arguments } from '../../formats/flatzinc/index.js';
import type { Instance } from '../../instance/instance.js';
import { emptied, withOnly } from '../../instance/minizinc/evaluate.js';
import { withDefinitions } from '../../instance/minizinc/read.js';
import { writeMiniZinc } from '../../instance/minizinc/write.js';
import type { Tables } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import {
  edited,
  modelDeclarations,
  modelSources,
  NO_SOURCES,
  type Sources,
  withInput,
} from '../../minizinc/sources.js';
import type { Declaration } from '../../minizinc/text/declarations.js';
import { editItems, reflects } from '../../minizinc/text/edits.js';
import { isWord, splitAt, topLevelItems } from '../../minizinc/text/items.js';
import { problemOf } from '../../samples/repair/solve.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Variable } from '../../solver/index.js';
import { NO_CONSTRAINT } from '../minizinc/compile.js';
import type { RuleLanguage } from '../stated/language.js';
import { Definitions } from '../stated/minizinc/copies.js';
import { flattened, variablesText } from '../stated/minizinc/flatten.js';
import { MiniZincRules } from '../stated/minizinc/index.js';
import { expressionOf } from '../stated/minizinc/read.js';
import { readableNames } from '../stated/reads.js';
import type { WholeModel, WholeProblem } from './whole-model.js';

/** A model whose FlatZinc is longer than this is too large to search. */
const MAX_FLATZINC_BYTES = 6_000_000;

export class WholeMiniZincModel implements WholeModel {
  readonly reads: readonly string[];
  readonly sizingData: ReadonlySet<string>;
  private readonly definitions: Definitions;
  /** The model without its search, its objective and its output. */
  private readonly asWritten: Sources;
  /** The model and the file of rules, without their constraints and without the variables that have a definition. */
  private readonly declarations: Sources;
  private readonly constraints: readonly string[];
  private readonly variables: readonly Declaration[];
  /** The items that pass the decision variables to the reader of FlatZinc. */
  private readonly decisionItems: string;

  constructor(
    private readonly structure: Structure,
    private readonly instanceOf: (tables: Tables) => Instance,
    stated?: RuleLanguage,
  ) {
    const { path } = structure.corpus;
    const file = stated instanceof MiniZincRules ? stated.file : undefined;
    const [model, declared, data] = [modelSources(path), modelDeclarations(path), readableNames(structure)];
    const { byName } = file?.definitions ?? withDefinitions(declared, instanceOf(structure.samples[0]).expressions);
    this.definitions = new Definitions(byName, data);
    this.variables = [...declared.byName.values()].filter(({ kind, name }) => kind === 'variable' && !data.has(name));
    const items = [...model.files].flatMap(([name, text]) => (name.endsWith('.mzn') ? topLevelItems(text) : []));
    this.constraints = [
      ...items.filter(({ outline }) => isWord(outline[0], 'constraint')).map(expressionOf),
      ...(file?.expressions.values() ?? []),
    ];

    this.asWritten = withoutItems(model, 'solve', 'output');
    const defined = this.variables.filter(({ definition }) => definition !== undefined);
    const others = [...declared.byName.values()].filter((one) => !defined.includes(one)).map(({ name }) => name);
    const rest = withOnly(withoutItems(this.asWritten, 'constraint'), declared, new Set(others));
    const own = file?.own ?? NO_SOURCES;
    this.declarations = {
      files: new Map([...own.files, ...rest.files]),
      inputs: [...rest.inputs, ...own.inputs],
      originals: new Map([...rest.originals, ...own.originals]),
    };

    const dataIn = (texts: readonly string[]) =>
      [...this.definitions.needs(texts.join(';'))].filter((name) => data.has(name));
    this.reads = dataIn([...this.constraints, ...this.variables.flatMap((one) => [one.domain, one.definition ?? ''])]);
    this.sizingData = new Set(dataIn(this.variables.flatMap(({ indexSets }) => indexSets)));
    const decisions = this.variables.filter((one) => one.definition === undefined && isDiscrete(one, declared.aliases));
    this.decisionItems = [
      'predicate autoig_decisions(int: at, array[int] of var int: all);',
      ...decisions.map(({ name, set, domain }, at) => {
        const values = set ? `autoig_member in autoig_one | autoig_member in ${domain},` : 'autoig_one |';
        return `constraint autoig_decisions(${at}, [${values} autoig_one in ${cellsOf(name, declared.byName)}]);`;
      }),
    ].join('\n');
  }

  async compile(
    instance: Tables,
    variables: ReadonlySet<string>,
    unknowns: readonly Unknown[],
  ): Promise<WholeProblem | undefined> {
    for (const sources of variables.size > 0 ? this.rewritings(instance, variables, unknowns) : [this.asWritten]) {
      const flat = await this.flatten(sources, instance, unknowns);
      if (!flat) continue;
      return {
        ...flat.problem,
        decisions: flat.decisions.flat(),
        modelForCheck: async (solution, other) => {
          const again = await this.flatten(this.asWritten, other, []);
          const hints = again?.decisions.flatMap((own, at) =>
            own.map((variable, cell) => [variable, solution[flat.decisions[at]?.[cell]] ?? 0] as const),
          );
          return again && { model: again.problem.model, hints: new Map(hints) };
        },
      };
    }
    return undefined;
  }

  /**
   * Rewrites the model to read variables in place of some data. It gives up to two forms to try in turn. In the second,
   * the model's own functions also accept variables as arguments.
   */
  private rewritings(instance: Tables, variables: ReadonlySet<string>, unknowns: readonly Unknown[]): Sources[] {
    const copies = variablesText(this.structure, variables, instance, this.instanceOf(instance), unknowns);
    const constraints = [
      ...this.constraints,
      ...this.variables.flatMap((one) => this.domainConstraints(one, variables)),
    ];
    const defined = this.variables.flatMap(({ written, name, definition }) =>
      definition === undefined ? [] : [[`${written}: ${name}`, definition] as const],
    );
    const forms = [false, true].flatMap(
      (widens) => this.definitions.constraintsOver(constraints, variables, 'autoig_copy_', widens, defined) ?? [],
    );
    return [...new Set(forms)].map((form) => withInput(this.declarations, 'planting.mzn', copies + form));
  }

  /**
   * Constrains a variable to the domain that the new data will give it. A declaration such as `var 0..horizon: start`
   * keeps the present value of `horizon`, so this adds `start <= horizon` over the variable copy of `horizon`.
   */
  private domainConstraints({ name, set, domain }: Declaration, variables: ReadonlySet<string>): string[] {
    const { definitions } = this;
    let range = domain;
    while (definitions.byName.get(range)?.definition) range = definitions.byName.get(range)?.definition as string;
    const ends = splitAt('..', range);
    if (set || ends.length !== 2) return [];
    return ends.flatMap((end, at) =>
      [...definitions.needs(end)].some((read) => variables.has(read)) && !reflects(definitions.closure(end))
        ? `forall(autoig_one in ${cellsOf(name, definitions.byName)})(autoig_one ${at === 0 ? '>=' : '<='} (${end}))`
        : [],
    );
  }

  private async flatten(sources: Sources, instance: Tables, unknowns: readonly Unknown[]) {
    const data = writeMiniZinc(this.instanceOf(instance), 'dzn');
    const decisions: Variable[][] = [];
    let variables: Variable[] = [];
    const receiving = (receive: (args: Arguments) => unknown) => (args: Arguments) => {
      receive(args);
      return NO_CONSTRAINT;
    };
    const model = await flattened(
      withInput(withInput(sources, 'decisions.mzn', this.decisionItems), 'candidate.dzn', data),
      {
        autoig_unknowns: [1, receiving((args) => (variables = args.variables(0)))],
        autoig_decisions: [2, receiving((args) => (decisions[args.int(0)] = args.variables(1)))],
      },
      MAX_FLATZINC_BYTES,
    );
    if (model !== 'contradictory') return model && { problem: { model, unknowns, variables }, decisions };
    const problem = problemOf(unknowns);
    // A variable with an empty domain makes the problem unsatisfiable.
    problem.model.variable(1, 0);
    return { problem, decisions };
  }
}

function withoutItems(sources: Sources, ...keywords: readonly string[]): Sources {
  return edited(sources, (text) =>
    editItems(text, (item) => (isWord(item.outline[0], ...keywords) ? emptied(item.text) : item.text)),
  );
}

/** Writes a MiniZinc expression that lists a variable, or all the variables of an array. */
function cellsOf(name: string, byName: ReadonlyMap<string, Declaration>): string {
  return byName.get(name)?.indexSets.length ? `array1d(${name})` : `[${name}]`;
}

/** Tells whether a declaration holds integers, Booleans or bounded sets. Search branches on other variables last. */
function isDiscrete({ domain, set }: Declaration, aliases: ReadonlyMap<string, string>): boolean {
  return !/^(opt|record|tuple|float)\b/.test(domain) && !aliases.has(domain) && !(set && domain === 'int');
}
