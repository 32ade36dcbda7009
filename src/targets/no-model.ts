// A problem without a model. A run keeps its description in a file, where another keeps the model.
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../support/errors.js';
import { portablePath } from '../support/paths.js';
import { readYaml } from '../support/yaml.js';
import type { DataFormat, Problem, TargetSolver } from './types.js';

export const NO_MODEL_EXTENSION = '.problem';

const schema = z.object({
  sense: z.enum(['satisfy', 'minimize', 'maximize']),
  format: z.enum(['dzn', 'json', 'param']),
  check: z.array(z.string()).readonly().optional(),
  /** Files of data that all instances share, relative to this file. */
  data: z.array(z.string()).optional(),
});

/** The problem that some programs solve. Its instances are stored as they all take them, or else as dzn, which converts to either. */
export function problemOfPrograms(
  path: string,
  solvers: readonly TargetSolver[],
  check?: readonly string[],
  data: readonly string[] = [],
): Problem {
  const inputs = new Set(
    solvers.flatMap(({ program }) => (program?.input && program.input !== 'dimacs' ? program.input : [])),
  );
  const format: DataFormat = inputs.size === 1 ? [...inputs][0] : 'dzn';
  const sense = solvers.map(({ program }) => program?.sense).find(Boolean) ?? 'satisfy';
  return { language: 'none', path, includes: data, parameters: [], sense, format, check };
}

export function descriptionOf({ path, includes, sense, format, check }: Problem): string {
  const data = includes.map((file) => portablePath(file, dirname(path)));
  return `${JSON.stringify({ sense, format, check, ...(data.length > 0 && { data }) }, null, 2)}\n`;
}

export function readDescription(path: string): Problem {
  const parsed = schema.safeParse(readYaml(path).value);
  if (!parsed.success) throw new InputError(z.prettifyError(parsed.error), { file: path });
  const { data = [], ...described } = parsed.data;
  return {
    language: 'none',
    path,
    includes: data.map((name) => join(dirname(path), name)),
    parameters: [],
    ...described,
  };
}
