import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import type { Library } from '../../minizinc/compile.js';
import { findProgram } from '../../processes/find-program.js';
import { InputError } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { readText } from '../../support/text.js';
import { parseConfiguration } from './msc-syntax.js';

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
  /** Each a flag, its description, and perhaps its type and default. */
  extraFlags: z.array(z.array(z.unknown())).catch([]),
  inputType: z.string().optional(),
  supportsFzn: z.boolean().optional(),
  supportsMzn: z.boolean().default(false),
  supportsNL: z.boolean().default(false),
  needsSolns2Out: z.boolean().default(true),
  needsMznExecutable: z.boolean().default(false),
  needsStdlibDir: z.boolean().default(false),
  needsPathsFile: z.boolean().default(false),
  isGUIApplication: z.boolean().default(false),
  extraInfo: z.object({ configFile: z.string().optional(), defaultFlags: words.optional() }).optional(),
});

export type Configuration = z.infer<typeof configurationSchema> & { readonly file?: string };

const MAX_CONFIGURATION_BYTES = 2 ** 22;

export function readConfiguration(file: string): Configuration {
  const parsed = configurationSchema.safeParse(parseConfiguration(readText(file, MAX_CONFIGURATION_BYTES), file));
  if (parsed.success) return { ...parsed.data, file };
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(path.length > 0 ? `"${path.join('.')}": ${message}` : message, { file });
}

/** Whether the solver takes a FlatZinc file and prints FlatZinc solutions, with no other help from MiniZinc. */
export function isPlainFlatZinc(configuration: Configuration): boolean {
  const { inputType, supportsFzn, supportsMzn, supportsNL } = configuration;
  const { needsSolns2Out, needsMznExecutable, needsStdlibDir, needsPathsFile } = configuration;
  const readsIt = inputType ? inputType.toUpperCase() === 'FZN' : supportsFzn || !(supportsMzn || supportsNL);
  return readsIt && needsSolns2Out && !needsMznExecutable && !needsStdlibDir && !needsPathsFile;
}

/** Relative paths start where the file really is, not at a link to it. */
function folderOf(file: string): string {
  return dirname(isFile(file) ? realpathSync(file) : file);
}

/** The program and its first arguments, or nothing when the program is not there. */
export function commandOf({ executable = [], file = '' }: Configuration): string[] | undefined {
  const [program, ...args] = [executable].flat();
  const path = program && findProgram(program, [folderOf(file), dirname(file)]);
  return path ? [path, ...args] : undefined;
}

/** `-Gname` means a folder of the installation that the file belongs to, whose `solvers` folder holds the file. */
export function libraryOf({ mznlib, file = '' }: Configuration): Library {
  if (!mznlib) return {};
  if (!mznlib.startsWith('-G')) return { directory: resolve(folderOf(file), mznlib) };
  const name = mznlib.slice(2).trim();
  return { name, directory: resolve(process.env.MZN_STDLIB_DIR ?? dirname(dirname(file)), name) };
}
