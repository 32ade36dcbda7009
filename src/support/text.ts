import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import iconv from 'iconv-lite';
import { codeOf, formatPlace, InputError, messageOf } from './errors.js';
import { warnOnce } from './warnings.js';

const MEBIBYTE = 2 ** 20;
const MAX_FILE_BYTES = 256 * MEBIBYTE;

const QUOTED = 30;

/** By the names of files. Strings are matched too, since a comment cannot start in one. */
const COMMENTS: readonly (readonly [RegExp, RegExp])[] = [
  [/\.(mzn|dzn|fzn)$/i, /"(?:[^"\\\n]|\\.)*"|%.*|\/\*[\s\S]*?(?:\*\/|$)/g],
  [/\.(essence|param|solution)$/i, /"[^"\n]*"|\$.*/g],
  [/\.(ya?ml|minion)$/i, /"(?:[^"\\\n]|\\.)*"|(?<!\S)#.*/g],
];

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a directory, not a file',
  EACCES: 'permission denied',
};

/** Reads a file that a user wrote. Every such file comes through here, so its encoding and line ends never matter. */
export function readText(file: string, maxBytes = MAX_FILE_BYTES): string {
  const bytes = readBytes(file, maxBytes);
  const encoding = encodingOf(bytes);
  const text = iconv.decode(bytes, encoding).replaceAll(/\r+\n|\r/g, '\n');
  const nul = text.indexOf('\0');
  if (nul >= 0) throw new InputError('this is not a text file', { file, line: lineAt(text, nul) });
  if (encoding === 'windows-1252') warnOfGuess(text, file);
  return text;
}

/** Throws an InputError that says why a file cannot be read. */
export function readBytes(file: string, maxBytes = MAX_FILE_BYTES): Buffer {
  let bytes: Buffer | undefined;
  try {
    if (statSync(file).size <= maxBytes) bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(READ_FAILURES[codeOf(error) ?? ''] ?? messageOf(error), { file });
  }
  if (!bytes) throw new InputError(`the file is larger than the limit of ${maxBytes / MEBIBYTE} MiB`, { file });
  return bytes;
}

/** Any single-byte code page reads as this one without an error. That matters everywhere but in comments. */
function warnOfGuess(text: string, file: string): void {
  const comment = COMMENTS.find(([extensions]) => extensions.test(file))?.[1];
  const code = comment
    ? text.replaceAll(comment, (found) => (found[0] === '"' ? found : ' '.repeat(found.length)))
    : text;
  const at = code.search(/\P{ASCII}/u);
  if (at < 0) return;
  const word =
    /\S*$/.exec(code.slice(Math.max(0, at - QUOTED), at))?.[0] + code.slice(at, at + QUOTED).split(/\s/, 1)[0];
  const reason = `the file is not UTF-8, so it was read as Windows-1252, which gives ${word}. If that is wrong, save it as UTF-8.`;
  // A run's copy of a file needs no warning of its own.
  warnOnce(`${formatPlace({ file, line: lineAt(text, at) })}: ${reason}`, `${lineAt(text, at)} ${word}`);
}

/** The 1-based line that holds a character offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

// Without a byte-order mark, UTF-16 shows in the zero byte of its first character: our languages start in ASCII.
function encodingOf(bytes: Buffer): 'utf-32' | 'utf-16le' | 'utf-16be' | 'utf-8' | 'windows-1252' {
  const [first, second] = bytes;
  if (['fffe0000', '0000feff'].includes(bytes.toString('hex', 0, 4))) return 'utf-32';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  const marked = bytes.toString('hex', 0, 3) === 'efbbbf';
  return marked || isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
