// The value of `--solvers`: solvers with commas between them, each a name or a path and then any flags.
import { parseArgsStringToArgv } from 'string-argv';
import { solverName } from '../settings/layer.js';
import type { SolverSetting } from '../settings/schema.js';
import { InputError } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { isSolverPath } from '../targets/commands.js';

const UP_TO_COMMA = /^(?:"[^"]*"|'[^']*'|[^,])*/;

/** A path may hold spaces and commas without quotes. */
export function solverList(text: string, directory: string): SolverSetting[] {
  const rest = text.replace(/^[\s,]+/, '');
  if (rest === '') return [];
  const path = leadingPath(rest, directory) ?? '';
  const [words] = UP_TO_COMMA.exec(rest.slice(path.length)) ?? [''];
  const [name, ...flags] = [...(path ? [path] : []), ...parseArgsStringToArgv(words)];
  if (!name) throw new InputError(`--solvers: ${words.trim()} names no solver`);
  const solver = { name: solverName(name, directory), ...(flags.length > 0 && { flags }) };
  return [solver, ...solverList(rest.slice(path.length + words.length), directory)];
}

/** One solver, and any flags after it. The flags may hold commas. */
export function solverWithFlags(text: string, directory: string): SolverSetting {
  const path = leadingPath(text, directory) ?? '';
  const [name, ...flags] = [...(path ? [path] : []), ...parseArgsStringToArgv(text.slice(path.length))];
  if (!name) throw new InputError(`"${text}" names no solver; \`autoig solvers\` lists the choices`);
  return { name, ...(flags.length > 0 && { flags }) };
}

/** The shortest start of the text that is a solver's file. If there is none, one that was meant as such. */
function leadingPath(text: string, directory: string): string | undefined {
  const starts = [...text.matchAll(/[\s,]|$/g)].map(({ index }) => text.slice(0, index)).filter(isSolverPath);
  const isOneName = (start: string) => !/^["']|,|\s-+\w/.test(start);
  return starts.find((start) => isFile(solverName(start, directory))) ?? starts.find(isOneName);
}
