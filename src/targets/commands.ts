// The commands of a solver file: lists of words with placeholders, which no shell reads.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { z } from 'zod';
import { findProgram } from '../processes/find-program.js';
import type { Command } from '../processes/guarded-process.js';
import { didYouMean } from '../support/suggest.js';

const PLACEHOLDERS = {
  command: ['input', 'output', 'seed', 'seconds', 'milliseconds', 'memory', 'directory', 'flags'],
  convert: ['input', 'output', 'seed', 'directory'],
  check: ['input', 'solution', 'objective', 'directory'],
  test: ['input', 'directory'],
} as const;

/** `${name}` belongs to a shell that the command starts, and `{{name}}` stands for `{name}`. */
const PLACEHOLDER = /\{(\{[a-z]+\})\}|(?<!\$)\{([a-z]+)\}/g;
const SCRIPT = /^(?:\.\.?[/\\]\S+|[\w./\\][^\s=]*\.(?:[cm]?[jt]s|py|sh|pl|rb|jl|jar|[rR]))$/;

const word = z.union([
  z.string(),
  z.union([z.number(), z.boolean()]).transform(String),
  // YAML reads a placeholder without quotes as a mapping.
  z.record(z.string(), z.null()).transform((mapping) => `{${Object.keys(mapping)}}`),
]);

export const commandSchema = z
  .union([z.string().transform((line) => parseArgsStringToArgv(line)), z.array(word)], {
    error: 'expected a list of words, such as [solver, "{input}"]',
  })
  .refine((words) => words.length > 0 && words[0] !== '', 'is empty');

export function uses(words: readonly string[], placeholder: string): boolean {
  return placeholdersIn(words).includes(placeholder);
}

/** A path starts at the folder. A bare name is looked for there and then on the PATH. */
export function programOf(name: string, folder: string): string | undefined {
  return findProgram(name, [folder]);
}

/** Why a command cannot run, if that shows without running it. */
export function faultOfCommand(
  key: keyof typeof PLACEHOLDERS,
  words: readonly string[],
  folder: string,
): string | undefined {
  const known: readonly string[] = PLACEHOLDERS[key];
  const unknown = placeholdersIn(words).find((name) => !known.includes(name));
  if (unknown) {
    const hint =
      didYouMean(unknown, known) ||
      ` It has ${known.map((name) => `{${name}}`).join(', ')}; {{${unknown}}} gives the text itself.`;
    return `there is no placeholder {${unknown}}.${hint}`;
  }
  if (words.some((one) => one !== '{flags}' && uses([one], 'flags'))) return '{flags} must be a word of its own';
  const [first, ...rest] = words;
  if (!programOf(first, folder))
    return existsSync(resolve(folder, first))
      ? `"${first}" is not executable`
      : `there is no program "${first}" in ${folder} or on the PATH`;
  // Only the first operand can be told to be a script, and not a file that the program is to write.
  const [script = ''] = rest[0] === '-jar' ? rest.slice(1) : rest;
  const isMissing = SCRIPT.test(script) && !script.includes('{') && !existsSync(resolve(folder, script));
  return isMissing ? `no such file: ${resolve(folder, script)}` : undefined;
}

/** Flags go where `{flags}` stands, or else last. A command without `{input}` gets that file as its standard input. */
export function commandOf(
  words: readonly string[],
  folder: string,
  values: Readonly<Record<string, string | number>>,
  flags: readonly string[] = [],
): Command {
  const [first, ...rest] = words.includes('{flags}') ? words : [...words, '{flags}'];
  const filled = (one: string) =>
    one.replaceAll(PLACEHOLDER, (_, literal?: string, name = '') => literal ?? String(values[name] ?? ''));
  const directory = String(values.directory);
  return {
    file: programOf(first, folder) ?? first,
    args: rest.flatMap((one) => (one === '{flags}' ? flags : filled(one))),
    cwd: folder,
    env: { TMPDIR: directory, TMP: directory, TEMP: directory },
    inputFile: uses(words, 'input') ? undefined : String(values.input),
  };
}

function placeholdersIn(words: readonly string[]): string[] {
  return words.flatMap((one) => [...one.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? []));
}

export function isSolverFile(name: string): boolean {
  return /\.ya?ml$/i.test(name);
}

export function isParameterFile(name: string): boolean {
  return /\.mpc$/i.test(name);
}

/** Whether a solver is named by a file of any kind. */
export function isSolverPath(name: string): boolean {
  return /\.msc$/i.test(name) || isParameterFile(name) || isSolverFile(name);
}
