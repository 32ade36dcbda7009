// Reads a MiniZinc file of rules, and combines it with those declarations of the model that the rules need.

import { basename } from 'node:path';
import { isJsonFile } from '../../../formats/json.js';
import type { Instance } from '../../../instance/instance.js';
import { checkTypes, emptied, withOnly } from '../../../instance/minizinc/evaluate.js';
import { withDefinitions } from '../../../instance/minizinc/read.js';
import { writeMiniZinc } from '../../../instance/minizinc/write.js';
import type { Structure } from '../../../instance/structure/structure.js';
import { edited, modelSources, type Sources } from '../../../minizinc/sources.js';
import { type Declarations, declarationOf, readDeclarations } from '../../../minizinc/text/declarations.js';
import { editItems } from '../../../minizinc/text/edits.js';
import { type Item, isWord, tokensOf, topLevelItems } from '../../../minizinc/text/items.js';
import type { Rule } from '../../../samples/rules/rule.js';
import { InputError, type Place } from '../../../support/errors.js';
import { didYouMean } from '../../../support/suggest.js';
import { mentionsDecision, recognisedAt, type StatedRule } from '../language.js';
import { readableNames } from '../reads.js';
import { conjuncts, Definitions } from './copies.js';

export interface RuleFile {
  /** The expression of each rule. */
  readonly expressions: ReadonlyMap<StatedRule, string>;
  readonly recognised: ReadonlyMap<Rule, Place>;
  readonly definitions: Definitions;
  /** The declarations that the rules need, without any constraint. */
  readonly sources: Sources;
  /** The declarations of the file of rules alone. */
  readonly own: Sources;
  /** Writes the part of an instance's data that those declarations need. */
  dataOf(instance: Instance): string;
}

/** Throws an InputError for rules that MiniZinc refuses, or that are not about the data alone. */
export async function readRuleFile(
  file: string,
  structure: Structure,
  sample: Instance,
  inferred: ReadonlyMap<number, Rule>,
): Promise<RuleFile> {
  const { corpus } = structure;
  const model = modelSources(corpus.path);
  const own = withoutFilesOf(model, modelSources(file));
  const constraints = [...own.files].flatMap(([name, text]) => constraintsIn(text, own.originals.get(name) as string));
  const repeated = recognisedAt(
    inferred,
    constraints.filter(({ place }) => place.file === file).map(({ place }) => place.line),
  );
  const inferredOf = ({ place }: { place: Place }) => (place.file === file ? repeated(place.line) : undefined);
  const stated = constraints.filter((one) => !inferredOf(one));

  const ownFiles = [...own.originals].filter(([name]) => own.files.get(name)).map(([, original]) => original);
  const declared = readDeclarations([...model.originals.values(), ...ownFiles].filter((one) => !isJsonFile(one)));
  const enums = [...declared.byName.values()].filter(({ kind }) => kind === 'enum').map(({ name }) => name);
  // Data that the model includes is not edited, so whatever it sets must stay declared.
  const included = [...model.files].filter(([name]) => name.endsWith('.dzn')).map(([, text]) => text);
  const ownDeclarations = edited(own, (text) =>
    editItems(text, (item) => (isWord(item.outline[0], 'constraint') ? emptied(item.text) : item.text)),
  );
  const declarations = withDefinitions(declared, sample.expressions);
  const roots = [
    ...stated.map(({ text }) => text),
    ...ownDeclarations.files.values(),
    ...enums,
    ...declared.aliases.values(),
  ];
  const needed = new Set([...namesFor(roots, declarations, false), ...namesFor(included, declarations, true)]);
  const needs = withOnly(
    edited(model, (text) =>
      editItems(text, (item) =>
        isWord(item.outline[0], 'constraint', 'solve', 'output') ? emptied(item.text) : item.text,
      ),
    ),
    declared,
    needed,
  );
  const besideModel = (rules: Sources): Sources => ({
    files: new Map([...rules.files, ...needs.files]),
    inputs: [...needs.inputs, ...rules.inputs],
    originals: new Map([...needs.originals, ...rules.originals]),
  });
  const dataOf = ({ schema, values, expressions }: Instance): string =>
    writeMiniZinc(
      {
        schema: { ...schema, items: schema.items.filter(({ name }) => needed.has(name)) },
        values,
        expressions: new Map([...expressions].filter(([name]) => needed.has(name))),
      },
      'dzn',
    );

  const data = readableNames(structure);
  const definitions = new Definitions(declarations.byName, data);
  const toCheck = edited(own, (text) =>
    editItems(text, ({ text: item, line, outline }) =>
      text === own.files.get(own.inputs[0]) && isWord(outline[0], 'constraint') && repeated(line)
        ? emptied(item)
        : item,
    ),
  );
  // The model's variables are left out of this check. So a rule that mentions one gets an undefined identifier, while a
  // local name that only shadows one does not.
  await checkTypes(besideModel(toCheck), { text: dataOf(sample), json: false, file: corpus.samples[0].file }).catch(
    (error: unknown) => {
      const [, name] = (error instanceof InputError && /undefined identifier `(.+?)'/.exec(error.reason)) || [];
      if (!(error instanceof InputError) || name === undefined) throw error;
      const mentions = (text: string) => [...tokensOf(definitions.closure(text))].some((token) => isWord(token, name));
      const isOwn = ownFiles.includes(error.place?.file ?? '');
      const place = (isOwn ? error.place : stated.find(({ text }) => mentions(text))?.place) ?? { file };
      if (declared.byName.get(name)?.kind === 'variable') throw mentionsDecision(name, place);
      throw new InputError(
        `the model and the rules declare no "${name}".${didYouMean(name, declared.byName.keys())}`,
        place,
      );
    },
  );
  for (const { text, place } of stated) {
    const names = [...tokensOf(definitions.closure(text))].map(({ word }) => word);
    const decision = names.find((name) => needed.has(name) && declared.byName.get(name)?.kind === 'variable');
    if (decision) throw mentionsDecision(decision, place);
  }
  return {
    expressions: new Map(
      stated.flatMap(({ text, place }) =>
        conjuncts(text).map(
          (part) => [{ place, reads: [...definitions.needs(part)].filter((name) => data.has(name)) }, part] as const,
        ),
      ),
    ),
    recognised: new Map(constraints.flatMap((one) => (inferredOf(one) ? [[inferredOf(one) as Rule, one.place]] : []))),
    definitions,
    sources: besideModel(ownDeclarations),
    own: ownDeclarations,
    dataOf,
  };
}

/**
 * Empties the files that the model has too, such as a library that both include. Only the start of the texts is
 * compared, because shared data may have been appended to the model's copy.
 */
function withoutFilesOf(model: Sources, rules: Sources): Sources {
  const isOfModel = (name: string, text: string): boolean =>
    name !== rules.inputs[0] &&
    [...model.files].some(([other, own]) => basename(other) === basename(name) && own.startsWith(text.trimEnd()));
  return {
    ...rules,
    files: new Map([...rules.files].map(([name, text]) => [name, isOfModel(name, text) ? '' : text])),
  };
}

/** Gives the expression of a constraint item, without the keyword and without a name such as `:: "capacity"`. */
export function expressionOf({ text, outline: [first, second, third] }: Item): string {
  return text.slice((isWord(second, '::') && third?.kind === 'string' ? third : first).end);
}

/** Lists the constraints in a file of rules. Throws an InputError for an item that such a file may not have. */
function constraintsIn(source: string, file: string): { text: string; place: Place }[] {
  const items = topLevelItems(source);
  return items.flatMap((item) => {
    const [[first], place] = [item.outline, { file, line: item.line }];
    if (isWord(first, 'solve', 'output')) throw new InputError(`a file of rules has no ${first.word} item`, place);
    if (isWord(first, 'such', 'letting', 'language'))
      throw new InputError('this is Essence, but the problem is in MiniZinc, so its rules must be too', place);
    if (isWord(first, 'constraint')) return { text: expressionOf(item), place };
    const { kind, name, definition } = (!isWord(first, 'type', 'annotation') && declarationOf(item, place)) || {};
    if (kind === 'variable') throw new InputError(`a file of rules declares no variable, but "${name}" is one`, place);
    const isAssigned = items.some(({ outline: own }) => isWord(own[0], name ?? '') && isWord(own[1], '='));
    if ((kind === 'parameter' || kind === 'enum') && definition === undefined && !isAssigned)
      throw new InputError(`"${name}" has no value. The model's own names need no declaration here.`, place);
    return [];
  });
}

/** Lists the declared names that some texts need, directly or not. Names that a string interpolates count too. */
function namesFor(texts: readonly string[], { byName }: Declarations, withVariables: boolean): Set<string> {
  const mentioned = (text: string): string[] =>
    [...tokensOf(text)]
      .flatMap(({ kind, word, start, end }, at, all) => {
        const isCalled = byName.get(word)?.kind !== 'function' || isWord(all[at + 1], '(');
        if (kind === 'name') return isCalled ? word : [];
        return text.slice(start, end).includes('\\(') ? (text.slice(start, end).match(/\w+/g) ?? []) : [];
      })
      .filter((name) => byName.has(name) && (withVariables || byName.get(name)?.kind !== 'variable'));
  const found = new Set(texts.flatMap(mentioned));
  for (const name of found) for (const other of mentioned(byName.get(name)?.text ?? '')) found.add(other);
  return found;
}
