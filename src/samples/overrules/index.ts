// Analyses the samples and applies the user's corrections: dropped rules, corrected roles, and sizes or ranges that are
// set.

import type { Corpus } from '../../instance/data.js';
import { evaluate, type Formula } from '../../instance/formula.js';
import { remembered } from '../../instance/numbers.js';
import type { Field } from '../../instance/structure/fields.js';
import type { StatedRole } from '../../instance/structure/roles.js';
import { labelOf, type Structure, structureOf } from '../../instance/structure/structure.js';
import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { type Analysis, analyseStructure } from '../analysis.js';
import { FINDERS } from '../finders.js';
import { sizeDerivations } from '../rules/derivations.js';
import type { Finder, Rule } from '../rules/rule.js';
import { rangeText } from '../rules/set-ranges.js';
import { printerOf } from '../terms/print.js';
import type { Term } from '../terms/term.js';
import { type FileItem, keyOf, NO_FILE, type RulesFile, readRulesFile } from './file.js';
import { consequencesOf, rangeError, rangesIn } from './ranges.js';
import { correctedRoles, namedFields, roleText } from './roles.js';

export interface Overrules {
  /** The file of rules. */
  readonly file?: string;
  /** What the user has set by name: a value, or an object with a `range` or a list of `values`. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** Where the user wrote each parameter, by keys such as `parameters.n`. */
  readonly places?: Readonly<Record<string, Place>>;
}

export interface Overruled {
  readonly analysis: Analysis;
  /**
   * The constraints of the file that are inferred rules word for word. Each is keyed by the line on which it starts.
   */
  readonly recognised: ReadonlyMap<number, Rule>;
  /** The names in `parameters` that set the range of an array. */
  readonly ranged: readonly string[];
  /** The items of the file that are not in `recognised`. They are the user's own rules. */
  readonly stated: readonly FileItem[];
  /**
   * The words of the dropped rules that cannot be printed as a constraint. A printed file needs a `drop` directive for
   * each.
   */
  readonly droppedWords: readonly string[];
}

/** A rule, or the part of one that a finder has built when it asks whether the user keeps it. */
type Guess = Pick<Rule, 'term'> & Partial<Pick<Rule, 'text'>>;

/**
 * Returns a function that gives a rule's condition in the normal form of `keyOf`, or undefined if it cannot be printed.
 */
const keysFor = (structure: Structure): ((rule: Guess) => string | undefined) => {
  let printer: ReturnType<typeof printerOf> | undefined;
  const keyOfTerm = remembered((term: Term) => {
    printer ??= printerOf(structure);
    const text = printer.print(term);
    return text && keyOf(text, structure.corpus.language);
  });
  return ({ term }) => (term === undefined ? undefined : keyOfTerm(term));
};

/**
 * Roles and sizes are settled first, since they decide what the fields are. The rules are then inferred, and if any of
 * them must go they are inferred again without it. No new guess takes the place of one that was dropped.
 */
export function analyseWithOverrules(
  corpus: Corpus,
  { file: path, parameters = {}, places = {} }: Overrules,
): Overruled {
  const file = path === undefined ? NO_FILE : readRulesFile(path, corpus.language);
  const written = new Map(file.items.flatMap(({ key, line }) => (key === undefined ? [] : [[key, line] as const])));
  const [keysOf, analysisOf] = [remembered(keysFor), remembered((structure: Structure) => analyseStructure(structure))];
  const [unused, droppedWords] = [new Set(file.drops), [] as string[]];
  const dropKeys = new Map(file.drops.map((drop) => [drop, keyOf(drop.text, corpus.language)]));
  const isDropped = (rule: Guess, structure: Structure): boolean => {
    if (file.infers && file.drops.length === 0) return false;
    const key = keysOf(structure)(rule);
    const drops = file.drops.filter((drop) => drop.text === rule.text || dropKeys.get(drop) === key);
    for (const drop of drops) unused.delete(drop);
    if (key === undefined) droppedWords.push(...drops.map(({ text }) => text));
    return key === undefined ? drops.length > 0 : !written.has(key) && (drops.length > 0 || !file.infers);
  };

  const plain = structureOf(corpus);
  const roles = file.roles.length > 0 ? correctedRoles(file.roles, analysisOf(plain)) : new Map<string, StatedRole>();
  const notes = [...roles].map(([name, role]) => `${name} ${roleText(role)}`);
  const corrected = roles.size > 0 ? structureOf(corpus, true, { roles }) : plain;
  const set = setSizes(corrected, parameters);
  for (const { text, field, term } of sizeDerivations(corrected).filter((one) => set.has(one.field.name))) {
    const line = path === undefined ? undefined : written.get(keysOf(corrected)({ term: term?.() }) ?? '');
    if (line === undefined) notes.push(`dropped, since you set ${labelOf(corrected, field)}: ${text}`);
    else if (contradicts(parameters, field, corrected))
      throw new InputError(`the sizes that you set contradict this rule, ${text}. Change them, or delete the rule.`, {
        file: path as string,
        line,
      });
  }
  const structure = withoutFormulas(corrected, roles, set, (rule, within) => {
    const isGone = isDropped(rule, within);
    if (isGone) notes.push(`dropped: ${rule.text}`);
    return isGone;
  });

  const [guessed, keyOfRule] = [analysisOf(structure), keysOf(structure)];
  const dropped = guessed.rules.filter((rule) => isDropped(rule, structure));
  for (const { text, place } of unused) {
    const known = [
      ...guessed.rules.map((rule) => rule.text),
      ...guessed.rules.flatMap(({ term }) => (term === undefined ? [] : (printerOf(structure).print(term) ?? []))),
    ];
    throw new InputError(
      `no inferred rule is "${text}".${didYouMean(text, known)} \`autoig rules\` prints them all.`,
      place,
    );
  }
  const settings = rangesIn(structure, parameters, places);
  const remaining = guessed.rules.filter((rule) => !dropped.includes(rule));
  const { ranges, contradicted } = consequencesOf(settings, guessed, remaining);
  // A contradicted rule that is written in the file does not give way. It becomes a stated rule, which is enforced
  // exactly or reported as impossible.
  const yielding = contradicted.filter((rule) => !written.has(keyOfRule(rule) ?? ''));
  notes.push(
    ...[...ranges].map(([name, range]) => `${name} is set to ${rangeText(range)}`),
    ...dropped.map(({ text }) => `dropped: ${text}`),
    ...yielding.map(({ text }) => `dropped for the range that you set: ${text}`),
  );
  const gone = [...dropped, ...contradicted];
  let analysis = guessed;
  if (gone.length + ranges.size > 0) {
    const allowed = new Set([...written.keys(), ...guessed.rules.map(keyOfRule)]);
    for (const rule of gone) allowed.delete(keyOfRule(rule));
    const keeps = (rule: Guess): boolean => {
      const key = keyOfRule(rule);
      return key === undefined ? !gone.some(({ text }) => text === rule.text) : allowed.has(key);
    };
    // The second analysis starts from other rules, so it may miss a rule that the first one found and the user has
    // kept. This finder puts such a rule back, provided that it has no repair of its own.
    const missedRules: Finder = ({ found }) => {
      const present = new Set(FINDERS.flatMap(found).map(keyOfRule));
      return guessed.rules.filter(
        (rule) => !rule.mend && keyOfRule(rule) !== undefined && !present.has(keyOfRule(rule)),
      );
    };
    analysis = analyseStructure(structure, { keeps, ranges, finders: [...FINDERS, missedRules] });
  }
  for (const { derivation, text } of analysis.rules) {
    const setting = derivation && settings.get(derivation.field.name);
    if (setting)
      throw rangeError(
        setting,
        `it is computed, since ${text}. Set what it follows from, or drop that rule in a file of rules.`,
      );
  }

  const recognised = recognisedIn(file, analysis.rules, keyOfRule);
  return {
    analysis: { ...analysis, overruled: [...new Set(notes)] },
    recognised,
    droppedWords: [...new Set(droppedWords)],
    ranged: [...new Set([...settings.values()].map(({ name }) => name))],
    stated: file.items.filter(({ line }) => !recognised.has(line)),
  };
}

/** The sizes that the user has set although they follow from others, by the names of their fields. */
function setSizes(structure: Structure, parameters: Readonly<Record<string, unknown>>): Set<string> {
  const { sizes, scalars } = structure;
  const named = namedFields(structure);
  const isTied = (field: Field): boolean => {
    const formula = sizes.formulas.get(field.name);
    // A scalar that equals an undeclared length is the name of that length, so setting it sets both.
    const length = typeof formula === 'string' ? scalars.get(formula) : undefined;
    return formula !== undefined && !(length && labelOf(structure, length) === field.name);
  };
  return new Set(
    Object.keys(parameters)
      .flatMap((name) => named.get(name) ?? [])
      .filter(isTied)
      .map(({ name }) => name),
  );
}

/** Whether single values are set for a size and for all that it follows from, and they break its formula. */
function contradicts(parameters: Readonly<Record<string, unknown>>, field: Field, structure: Structure): boolean {
  const valueOfSize = (name: string): number =>
    Number(parameters[labelOf(structure, structure.scalars.get(name) ?? field)]);
  return Math.abs(evaluate(structure.sizes.formulas.get(field.name) ?? 0, valueOfSize) - valueOfSize(field.name)) > 0;
}

/**
 * Builds the structure again, so that the sizes in `set` and those whose formulas are dropped no longer follow other
 * sizes.
 */
function withoutFormulas(
  start: Structure,
  roles: ReadonlyMap<string, StatedRole>,
  set: ReadonlySet<string>,
  isDropped: (rule: Guess, structure: Structure) => boolean,
): Structure {
  const [freed, withoutExpression] = [new Set(set), new Set<string>()];
  // An undeclared length whose formula was dropped may still be found to equal another size.
  const mayFollow = (name: string, formula: Formula): boolean =>
    !freed.has(name) && !(withoutExpression.has(name) && typeof formula === 'object');
  // When one formula is forbidden, the analysis may find another for the same size. The loop runs until no new one
  // appears.
  for (let [structure, applied] = [start, 0]; ; ) {
    for (const { field, text, term } of sizeDerivations(structure)) {
      if (freed.has(field.name)) continue;
      const rule = { text, term: term?.() };
      const isNew = rule.term !== undefined && !start.sizes.formulas.has(field.name);
      if (isNew || isDropped(rule, structure))
        (field.hidden && rule.term !== undefined ? withoutExpression : freed).add(field.name);
    }
    if (freed.size + withoutExpression.size === applied) return structure;
    applied = freed.size + withoutExpression.size;
    structure = structureOf(start.corpus, true, { roles, mayFollow });
  }
}

/**
 * Finds the lines of the file that repeat inferred rules. A line counts only if every item that starts on it is such a
 * rule.
 */
function recognisedIn(
  { items }: RulesFile,
  rules: readonly Rule[],
  keyOfRule: (rule: Rule) => string | undefined,
): Map<number, Rule> {
  if (items.length === 0) return new Map();
  const byKey = new Map(rules.toReversed().map((rule) => [keyOfRule(rule), rule]));
  const ruleOf = ({ key }: FileItem) => (key === undefined ? undefined : byKey.get(key));
  const others = new Set(items.filter((item) => !ruleOf(item)).map(({ line }) => line));
  return new Map(items.filter(({ line }) => !others.has(line)).map((item) => [item.line, ruleOf(item) as Rule]));
}
