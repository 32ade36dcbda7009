// Commands that autoig suggests, written so that they run when they are pasted into a shell.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packagePath } from './package.js';
import { shellWord } from './words.js';

/** A subcommand, the absolute path that it works on, and its flags. */
export type Invocation = readonly [subcommand: string, path: string, ...flags: string[]];

/** `show` may shorten a path, for a reader who is known to be in the working directory. */
export function commandLine([subcommand, path, ...flags]: Invocation, show = (full: string) => full): string {
  const argument = (full: string): string => show(full).replace(/^-/, './-');
  const launcher = packagePath('bin', 'autoig.js');
  // It is never `npx autoig`, which in another folder would fetch whatever is published under that name.
  const program = isOnPath(launcher) ? ['autoig'] : ['node', argument(launcher)];
  return [...program, subcommand, argument(path), ...flags].map(shellWord).join(' ');
}

/** Package managers add `node_modules/.bin` to the PATH for one command only, so the user's shell does not have it. */
function isOnPath(launcher: string): boolean {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => !/node_modules[/\\]\.bin[/\\]?$/.test(folder))
    .map((folder) => join(folder, 'autoig'))
    .find((file) => existsSync(file));
  return found !== undefined && realpathSync(found) === realpathSync(launcher);
}
