// What the enforcing of stated rules needs from MiniZinc and from Essence.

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
  /** The names of the data that it reads, also by way of definitions. `countOf` names the size of one. */
  readonly reads: readonly string[];
}

/** A rule, and those of its `reads` in which the unknowns are variables. All other data is constant for it. */
export interface Task {
  readonly rule: StatedRule;
  readonly variables: ReadonlySet<string>;
}

export interface RuleLanguage {
  /** The rules other than those that are `recognised`. */
  readonly rules: readonly StatedRule[];
  /** The inferred rules that the file states word for word, each with its place there. */
  readonly recognised: ReadonlyMap<Rule, Place>;
  /** Whether judging costs so little that it is worth trying before any solving. */
  readonly judgesQuickly: boolean;
  /** Whether a solution of `compile` proves that the rule holds, so that it need not be judged again. */
  isProvedBySolving(rule: StatedRule): boolean;
  /** For each instance, those of `rules` that it breaks. A rule that cannot be evaluated is broken. */
  broken(rules: readonly StatedRule[], instances: readonly Tables[]): Promise<StatedRule[][]>;
  /** The rules as constraints on the unknowns. Nothing when the built-in solver has no way to hold them. */
  compile(tasks: readonly Task[], instance: Tables, unknowns: readonly Unknown[]): Promise<RepairProblem | undefined>;
}

/** What a rule reads when it only asks how many members some data has. */
export function countOf(item: string): string {
  return `|${item}|`;
}

export function isCount(read: string): boolean {
  return read.startsWith('|');
}

/** The name of the copy of some data that is made of variables. */
export function variableName(read: string): string {
  return isCount(read) ? prefixed('autoig_count_', read.slice(1, -1)) : prefixed('autoig_data_', read);
}

/** A name in MiniZinc may stand in quotes. */
export function prefixed(prefix: string, name: string): string {
  return name.replace(/^'?/, `$&${prefix}`);
}

/** Tasks that have the same variables can share the copies of definitions. */
export function byVariables(tasks: readonly Task[]): Task[][] {
  return [...groupBy(tasks, ({ variables }) => [...variables].sort().join()).values()];
}

/** The data that is made of variables for any of some tasks. */
export function variablesIn(tasks: readonly Task[]): Set<string> {
  return new Set(tasks.flatMap(({ variables }) => [...variables]));
}

/** The folder is left out, because commands read a copy of the file. */
export function lineOf({ file, line }: Place): string {
  return `${basename(file)}:${line}`;
}

export function mentionsDecision(name: string, place: Place): InputError {
  return new InputError(`a rule is about the data, but this depends on the decision variable "${name}"`, place);
}

/** The inferred rule that a constraint repeats. Of several constraints on one line, it is not known which one does. */
export function recognisedAt(
  recognised: ReadonlyMap<number, Rule>,
  lines: readonly (number | undefined)[],
): (line?: number) => Rule | undefined {
  const shared = new Set(lines.filter((line, at) => line === lines[at - 1]));
  return (line = 0) => (shared.has(line) ? undefined : recognised.get(line));
}
