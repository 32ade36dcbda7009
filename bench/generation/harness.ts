import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { type Generator, type History, openGenerator } from '../../src/generation/index.js';

export const NO_HISTORY: History = historyOf([]);

export function historyOf(fingerprints: readonly string[]): History {
  return { length: fingerprints.length, fingerprint: (index) => fingerprints[index] };
}

/** The positional arguments and numeric options of a case. Prints its usage and exits unless they are all there. */
export function readArguments<Name extends string>(usage: string, count: number, defaults: Record<Name, number>) {
  const options = Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: 'string' as const }]));
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { ...options, help: { type: 'boolean' } },
  });
  if (positionals.length < count || values.help) {
    const flags = Object.entries(defaults).map(([name, value]) => ` [--${name} ${value}]`);
    console.error(`Usage: npm run bench -- ${usage}${flags.join('')}`);
    process.exit(2);
  }
  const given = Object.entries(values).map(([name, value]) => [name, Number(value)]);
  return { positionals, numbers: { ...defaults, ...Object.fromEntries(given) } as Record<Name, number> };
}

export function upstreamGenerator(checkout: string, name: string): string {
  return resolve(join(checkout, 'data', 'models', name, 'generator.essence'));
}

export function open(path: string, seconds: number, format: 'dzn' | 'json' = 'dzn'): Promise<Generator> {
  return openGenerator({ path, format, limits: { seconds, memoryBytes: 8 * 2 ** 30 } });
}

export function printRow(...cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(...titles: readonly string[]): void {
  printRow(...titles);
  console.log(`|${'---|'.repeat(titles.length)}`);
}

export function milliseconds(seconds: number): string {
  return `${(1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
}

/** The most that any of this process's generation workers has held. */
export async function peakMiB(): Promise<number> {
  const { stdout } = await execa('pgrep', ['-P', String(process.pid), '-f', 'generation/.*worker']);
  const peaks = stdout
    .split('\n')
    .map((pid) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]));
  return Math.max(...peaks) / 1024;
}
