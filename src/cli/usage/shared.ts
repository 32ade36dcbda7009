import { existsSync } from 'node:fs';
import { InvalidArgumentError, Option } from 'commander';
import { CLOCKS } from '../../processes/clock.js';

export function examples(...commands: readonly string[]): string {
  return `\nExamples:\n${commands.map((command) => `  ${command}`).join('\n')}`;
}

export function integer(text: string): number {
  if (!/^[-+]?\d+$/.test(text.trim()) || !Number.isSafeInteger(Number(text))) {
    throw new InvalidArgumentError('Expected a whole number.');
  }
  return Number(text);
}

export function positiveInteger(text: string): number {
  if (integer(text) < 1) throw new InvalidArgumentError('It must be at least 1.');
  return integer(text);
}

/** For a flag that is repeated as `--flag name=value`. */
export function assignments(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const match = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Expected name=value.');
  return { ...earlier, [match[1]]: match[2].trim() };
}

/** `earlier` is false after the flag's `--no-` form. */
export function repeated(text: string, earlier: readonly string[] | false = []): string[] {
  return [...(earlier || []), text];
}

/** For solvers with commas between them. The path of a file may hold a comma. */
export function solverList(text: string): string[] {
  return existsSync(text) ? [text] : text.split(',');
}

export function clockOption(): Option {
  return new Option(
    '--clock <clock>',
    'what solvers are charged; net is wall time without the wait for a core',
  ).choices(CLOCKS);
}

export function confirmOption(): Option {
  return new Option('--confirm <switch>', 'time an instance again when noise could have decided').choices([
    'on',
    'off',
  ]);
}

export function mixBuildsOption(): Option {
  return new Option('--mix-builds', 'go on although a solver is no longer the build that ran so far');
}

export function dataOption(): Option {
  return new Option('--data <file>', 'data that all instances share, which is never varied; repeatable').argParser(
    (file, earlier?: readonly string[]) => repeated(file, earlier),
  );
}

export function rulesOption(): Option {
  return new Option('--rules <file>', "with --from, constraints that the data must obey, in the problem's language");
}

export function keepOption(): Option {
  return new Option(
    '--keep <names>',
    'sizes and data that stay as in the samples, with commas between; repeatable',
  ).argParser((text, earlier: readonly string[] = []) => [
    ...earlier,
    ...text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  ]);
}
