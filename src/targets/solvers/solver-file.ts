// A solver file describes any program as a solver. See docs/reference/solvers.md.
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf, type Place } from '../../support/errors.js';
import { isFile, sha256 } from '../../support/files.js';
import { parseAsMeant } from '../../support/spelling.js';
import { didYouMean } from '../../support/suggest.js';
import { readYaml } from '../../support/yaml.js';
import { commandSchema, faultOfCommand, programOf } from '../commands.js';
import type { BuildPart, Program } from '../types.js';
import type { SolverBuild } from './catalogue.js';
import { digestOfFile, programParts } from './fingerprint.js';

const answer = z.enum(['satisfiable', 'unsatisfiable', 'optimal', 'unknown']);

const pattern = z.string().superRefine((source, context) => {
  try {
    new RegExp(source);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
  }
});

const patterns = z
  .strictObject({
    satisfiable: pattern,
    unsatisfiable: pattern,
    optimal: pattern,
    unknown: pattern,
    objective: pattern.refine(
      (source) => /\((?!\?)|\(\?<\w/.test(source),
      'needs a group in brackets around the value',
    ),
    solution: pattern,
  })
  .partial();

export const solverFileSchema = z.strictObject({
  name: z
    .string({ error: 'expected the name that results go by' })
    .regex(/^[^/\\\p{Cc}]+$/u, 'must be one line without a slash'),
  version: z.union([z.string(), z.number().transform(String)]).optional(),
  command: commandSchema,
  input: z.enum(['dimacs', 'dzn', 'json', 'param']).optional(),
  convert: commandSchema.optional(),
  extension: z
    .string()
    .regex(/^\.?\w[\w.]*$/, 'expected an extension such as .lp')
    .optional(),
  incomplete: z.boolean().optional(),
  sense: z.enum(['satisfy', 'minimize', 'maximize']).optional(),
  exit: z.record(z.string().regex(/^\d{1,3}$/), answer).optional(),
  patterns: patterns.optional(),
  check: z.union([z.literal('model'), commandSchema]).optional(),
});

/** Throws a located InputError for a wrong key, an unknown placeholder or a missing program. */
export function readSolverFile(file: string): SolverBuild & { parts: BuildPart[] } {
  const { value, places } = readYaml(file);
  const fail = (reason: string, path: readonly string[]): never => {
    const keys = [path.join('.'), path[0], ''];
    throw new InputError(reason, keys.map((key): Place | undefined => places[key]).find(Boolean));
  };
  const parsed = parseAsMeant(solverFileSchema, value);
  if (!parsed.success) return fail(...explain(parsed.error.issues));
  const { name, version, incomplete, ...keys } = parsed.data;
  const program: Program = { file, folder: dirname(file), ...keys };
  if (!program.input && !program.convert)
    fail('"input" is missing: give dimacs, dzn, json or param, or a command under "convert"', []);
  if (program.extension && !program.convert)
    fail('"extension" is that of the file that "convert" writes', ['extension']);
  const needless = (['exit', 'patterns', 'check', 'sense', 'convert'] as const).find((key) => program[key]);
  if (program.input === 'dimacs' && needless)
    fail(`"${needless}" does not go with input: dimacs, whose answers follow the SAT Competition's conventions`, [
      needless,
    ]);
  for (const [key, words] of commandsOf(program)) {
    const fault = faultOfCommand(key, words, program.folder);
    if (fault) fail(`${key}: ${fault}`, [key]);
  }
  return {
    name,
    version: [version, `sha256 ${digestOf(program).slice(0, 10)}`].filter(Boolean).join(', '),
    build: 'native',
    complete: !incomplete,
    route: { kind: 'program', program },
    parts: programParts(program, { name, version, incomplete }),
  };
}

function commandsOf(program: Program) {
  return (['command', 'convert', 'check'] as const).flatMap((key) => {
    const words = program[key];
    return typeof words === 'object' ? [[key, words] as const] : [];
  });
}

/** Of the description, the program and the files that its command names: what shows in its version. */
function digestOf({ file: _, folder, ...described }: Program): string {
  const [first, ...rest] = described.command;
  const files = [programOf(first, folder) as string, ...rest.map((word) => resolve(folder, word)).filter(isFile)];
  return sha256([JSON.stringify(described), ...files.map((path) => digestOfFile(path))].join('\n'));
}

function explain(issues: readonly z.core.$ZodIssue[]): [reason: string, path: string[]] {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const known = Object.keys(path.length === 0 ? solverFileSchema.shape : patterns.shape);
    const hint = didYouMean(key, known) || ` The keys are ${known.join(', ')}.`;
    return [`unknown key "${[...path, key].join('.')}".${hint}`, [...path, key]];
  }
  if (path.length === 0) return ['expected a solver file: a mapping with name, command and input', path];
  const cause =
    issue.code === 'invalid_value'
      ? `expected one of ${issue.values.join(', ')}`
      : issue.code === 'invalid_key'
        ? 'expected an exit code'
        : issue.message.replace(/^Invalid input: /, '');
  return [`${path.join('.')}: ${cause}`, path];
}
