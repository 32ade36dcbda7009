// The folder that `--figures` writes. A user may keep files of their own in it.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../support/errors.js';
import { isFile, sha256, writeDurably } from '../support/files.js';

/** It has the hash and the name of each file that autoig wrote. A file that has been edited since is the user's. */
const LIST = '.autoig-figures';

/** Writes the files, and removes those of an earlier report that this one lacks. It touches no other file. */
export function writeFigureFolder(folder: string, files: ReadonlyMap<string, string>): void {
  const list = join(folder, LIST);
  const earlier = isFile(list) ? readFileSync(list, 'utf8').split(/\r?\n/).filter(Boolean) : [];
  const now = [...files].map(([name, content]) => lineOf(name, content));
  const known = new Set([...earlier, ...now]);
  const isOurs = (name: string): boolean =>
    isFile(join(folder, name)) && known.has(lineOf(name, readFileSync(join(folder, name))));

  const taken = [...files.keys()].find((name) => existsSync(join(folder, name)) && !isOurs(name));
  if (taken !== undefined) {
    const reason = 'autoig did not write this, or it has been edited since. Move it away, or choose another --figures.';
    throw new InputError(reason, { file: join(folder, taken) });
  }
  // While the files are written, the list has both versions. So an interruption leaves none that looks like a user's.
  writeDurably(list, [...known, ''].join('\n'));
  for (const [name, content] of files) writeDurably(join(folder, name), content);
  for (const name of readdirSync(folder))
    if (!files.has(name) && earlier.some((line) => line.endsWith(`  ${name}`)) && isOurs(name))
      rmSync(join(folder, name));
  writeDurably(list, [...now, ''].join('\n'));
}

function lineOf(name: string, content: string | Uint8Array): string {
  return `${sha256(content)}  ${name}`;
}
