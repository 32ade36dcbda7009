// A MiniZinc parameter file (.mpc) is a JSON object of command-line options. The MiniZinc IDE saves a solver
// configuration as one.
import { dirname, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { lineAt, readText } from '../../support/text.js';
import { isParameterFile } from '../commands.js';
import type { SolverChoice } from '../types.js';
import { parseConfiguration } from './msc-syntax.js';

const MAX_FILE_BYTES = 2 ** 20;

/** These only say what MiniZinc prints, which autoig has to decide itself. */
const PRINTING =
  /^(?:-[isv]|--(?:(?:no-)?intermediate(?:-solutions)?|verbose(?:-\w+)?|(?:\w+-)?statistics|(?:no-)?output-[\w-]+|json-stream|(?:only|not)-sections))$/;

/** These would change what is solved, or for how long. The user is told that they are left out. */
const OVERRULED: readonly (readonly [options: RegExp, why: string])[] = [
  [/^(?:-t|--(?:solver-|fzn-)?time-limit)$/, '--max-time sets the time limit'],
  [/^(?:-[an](?:-o)?|--(?:all|num)-(?:solutions|satisfaction|optimal))$/, 'autoig asks for one solution, or the best'],
  [/^(?:-[mdD]|--(?:model|data|cmdline-(?:json-)?data))$/, 'every solver gets the same model and data'],
];

/** MiniZinc hands these to a FlatZinc program in their short form, so that form suits every solver. */
const SHORT_FORMS: Readonly<Record<string, string>> = { '--parallel': '-p', '--random-seed': '-r', '--seed': '-r' };
const BACKEND_FLAGS = /^--(?:backend|fzn|flatzinc)-flags$/;

/**
 * If a choice names an `.mpc` file, this gives the solver and the flags that the file holds, with the choice's own
 * flags after them. `notes` name the options that were left out. Any other choice comes back as it is.
 */
export function withParameterFile<Choice extends SolverChoice>(choice: Choice): { choice: Choice; notes: string[] } {
  if (!isParameterFile(choice.name)) return { choice, notes: [] };
  const file = resolve(choice.name);
  const text = readText(file, MAX_FILE_BYTES);
  const options = text.trimStart().startsWith('{') ? parseConfiguration(text, file) : undefined;
  if (!isObject(options))
    throw new InputError('expected a JSON object of options, such as {"solver": "gecode"}', { file, line: 1 });

  let name: string | undefined;
  // As in MiniZinc, a solver follows the search annotation unless the file asks for free search.
  let freeSearch = false;
  const flags: string[] = [];
  const notes: string[] = [];
  for (const [key, value] of Object.entries(options)) {
    const fail = (reason: string): never => {
      throw new InputError(`"${key}" ${reason}`, { file, line: lineAt(text, Math.max(0, text.indexOf(`"${key}"`))) });
    };
    const flag = flagOf(key);
    const overruled = OVERRULED.find(([pattern]) => pattern.test(flag));
    if (flag === '--solver')
      name = typeof value === 'string' && value.trim() ? value.trim() : fail('must name a solver');
    else if (flag === '-f' || flag === '--free-search')
      freeSearch = typeof value === 'boolean' ? value : fail('must be true or false');
    else if (flag === '--param-file') fail('is not read: put the options of that file into this one');
    else if (key.startsWith('_') || value === false || PRINTING.test(flag)) continue;
    else if (overruled) notes.push(`${file}: "${key}" is left out, because ${overruled[1]}.`);
    else flags.push(...wordsOf(flag, value, fail));
  }
  if (name === undefined) throw new InputError('"solver" is missing, so this file names no solver', { file });
  if (/\.msc$/i.test(name)) name = resolve(dirname(file), name);
  return {
    choice: {
      ...choice,
      name,
      flags: [...flags, ...(choice.flags ?? [])],
      freeSearch: choice.freeSearch ?? freeSearch,
    },
    notes,
  };
}

function flagOf(key: string): string {
  return key.startsWith('-') ? key : `--${key}`;
}

/** A list repeats its option, `true` gives the option alone, and an object holds the options of the solver's program. */
function wordsOf(flag: string, value: unknown, fail: (reason: string) => never): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => wordsOf(flag, each, fail));
  if (typeof value === 'boolean') return value ? [flag] : [];
  if (BACKEND_FLAGS.test(flag) && isObject(value)) {
    const words = Object.entries(value).flatMap(([key, each]) => wordsOf(flagOf(key), each, fail));
    const line = words.map((word) => (/\s|^$/.test(word) ? `"${word}"` : word)).join(' ');
    return line ? wordsOf(flag, line, fail) : [];
  }
  if (typeof value !== 'string' && typeof value !== 'number')
    return fail('must be a string, a number, true, false or a list of those');
  if (flag === '-O') return [`-O${value}`];
  return [BACKEND_FLAGS.test(flag) ? '--backend-flags' : (SHORT_FORMS[flag] ?? flag), String(value)];
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
