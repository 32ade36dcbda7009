// The interface that the enforcing of stated rules needs from MiniZinc and from Essence.

import { basename } from 'node:path';
import { groupBy } from '../../instance/numbers.js';
import type { Tables } from '../../instance/structure/fields.js';
import type { RepairProblem } from '../../samples/repair/nearest.js';
import type { Unknown } from '../../samples/repair/unknowns.js';
import type { Rule } from '../../samples/rules/rule.js';
import { InputError, type Place } from '../../support/errors.js';

/** A constraint in the file of rules. Each operand of an outermost conjunction is a rule of its own. */
export interface StatedRule {
  readonly place: Place;
  /** The names of the data that it reads, directly or through definitions. See `countOf` for a read of a size alone. */
  readonly reads: readonly string[];
}

/** A rule to compile, and those of its `reads` that it sees as variables. It sees all other data as constants. */
export interface Task {
  readonly rule: StatedRule;
  readonly variables: ReadonlySet<string>;
}

export interface RuleLanguage {
  /** The stated rules, apart from the `recognised` ones. */
  readonly rules: readonly StatedRule[];
  /**
   * The inferred rules that the file repeats word for word, each with its place there. They need no compiling, because
   * autoig has its own form of them.
   */
  readonly recognised: ReadonlyMap<Rule, Place>;
  /** Whether checking the rules costs so little that it is always worth doing before solving. */
  readonly judgesQuickly: boolean;
  /** Tells whether a solution of `compile`'s model proves that the rule holds, so that it need not be checked. */
  isProvedBySolving(rule: StatedRule): boolean;
  /** Lists, for each instance, those of `rules` that it breaks. A rule that cannot be evaluated counts as broken. */
  broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]>;
  /** Compiles the rules to constraints on the unknowns. Returns undefined if the built-in solver cannot take them. */
  compile(tasks: readonly Task[], instance: Tables, unknowns: readonly Unknown[]): Promise<RepairProblem | undefined>;
}

/** Names the size of a data item, as in `|tasks|`. A rule such as `card(tasks) > 2` reads this and not the item. */
export function countOf(item: string): string {
  return `|${item}|`;
}

export function isCount(read: string): boolean {
  return read.startsWith('|');
}

/** Names the copy of a data item that has variables in place of its values. */
export function variableName(read: string): string {
  return isCount(read) ? prefixed('autoig_count_', read.slice(1, -1)) : prefixed('autoig_data_', read);
}

/** Puts a prefix on a name. If a MiniZinc name stands in quotes, the prefix goes inside them. */
export function prefixed(prefix: string, name: string): string {
  return name.replace(/^'?/, `$&${prefix}`);
}

/** Groups the tasks that have the same variables, because they can share their copies of definitions. */
export function byVariables(tasks: readonly Task[]): Task[][] {
  return [...groupBy(tasks, ({ variables }) => [...variables].sort().join()).values()];
}

/** Lists the data that is variable in at least one of the tasks. */
export function variablesIn(tasks: readonly Task[]): Set<string> {
  return new Set(tasks.flatMap(({ variables }) => [...variables]));
}

/** Writes a place as `rules.mzn:3`. The folder is left out, because commands read a copy of the file. */
export function lineOf({ file, line }: Place): string {
  return `${basename(file)}:${line}`;
}

export function mentionsDecision(name: string, place: Place): InputError {
  return new InputError(`a rule is about the data, but this depends on the decision variable "${name}"`, place);
}

/**
 * Makes a function that gives the inferred rule which the constraint on a line repeats. A line with several constraints
 * gives none, because it is not known which of them is that rule.
 */
export function recognisedAt(
  recognised: ReadonlyMap<number, Rule>,
  lines: readonly (number | undefined)[],
): (line?: number) => Rule | undefined {
  const shared = new Set(lines.filter((line, at) => line === lines[at - 1]));
  return (line = 0) => (shared.has(line) ? undefined : recognised.get(line));
}
