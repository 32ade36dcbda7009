import { accessSync, constants } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import { z } from 'zod';
import type { Library } from '../../minizinc/compile.js';
import { InputError, messageOf } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { lineAt, readText } from '../../support/text.js';

const words = z.array(z.string());

/** An `.msc` file, or an entry of `minizinc --solvers-json`. */
export const configurationSchema = z.object({
  id: z.string(),
  name: z.string(),
  version: z.string(),
  executable: z.union([z.string(), words]).optional(),
  mznlib: z.string().default(''),
  tags: words.default([]),
  stdFlags: words.default([]),
  requiredFlags: words.default([]),
  inputType: z.string().optional(),
  supportsFzn: z.boolean().default(true),
  isGUIApplication: z.boolean().default(false),
  extraInfo: z.object({ configFile: z.string().optional(), defaultFlags: words.optional() }).optional(),
});

export type Configuration = z.infer<typeof configurationSchema> & { readonly file?: string };

const MAX_CONFIGURATION_BYTES = 2 ** 22;

export function readConfiguration(file: string): Configuration {
  const text = readText(file, MAX_CONFIGURATION_BYTES);
  let json: unknown;
  try {
    // MiniZinc's own reader allows a comma before a closing bracket.
    json = JSON.parse(text.replaceAll(/"(?:[^"\\]|\\.)*"|,(?=\s*[\]}])/g, (match) => (match === ',' ? ' ' : match)));
  } catch (error) {
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = offset === undefined ? undefined : lineAt(text, Number(offset));
    throw new InputError(`a solver configuration must be JSON: ${messageOf(error)}`, { file, line });
  }
  const parsed = configurationSchema.safeParse(json);
  if (parsed.success) return { ...parsed.data, file };
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(path.length > 0 ? `"${path.join('.')}": ${message}` : message, { file });
}

/** The program and its first arguments, or nothing when the program is not there. */
export function commandOf({ executable = [], file = '' }: Configuration): string[] | undefined {
  const [program, ...args] = [executable].flat();
  const path = program && findProgram(program, [dirname(file)]);
  return path ? [path, ...args] : undefined;
}

/** `-Gname` means a folder of the installation that the file belongs to, whose `solvers` folder holds the file. */
export function libraryOf({ mznlib, file = '' }: Configuration): Library {
  if (!mznlib) return {};
  if (!mznlib.startsWith('-G')) return { directory: resolve(dirname(file), mznlib) };
  const name = mznlib.slice(2).trim();
  return { name, directory: resolve(process.env.MZN_STDLIB_DIR ?? dirname(dirname(file)), name) };
}

/** Looks in the given directories, then on the PATH. */
export function findProgram(program: string, directories: readonly string[] = []): string | undefined {
  const extensions = process.platform === 'win32' ? ['.exe', '.bat', '.cmd', ''] : [''];
  return [...directories, ...(process.env.PATH ?? '').split(delimiter).filter(Boolean)]
    .flatMap((directory) => extensions.map((extension) => resolve(directory, program + extension)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
