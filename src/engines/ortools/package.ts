import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { InputError } from '../../support/errors.js';
import type { CpSat } from './proto.js';

const PACKAGE = 'or-tools-wasm';

/** The version of the optional package, or nothing when it is not installed. Loads none of its code. */
export function ortoolsVersion(): string | undefined {
  // The package does not export its manifest, so it cannot be resolved by name.
  const manifest = (createRequire(import.meta.url).resolve.paths(PACKAGE) ?? [])
    .map((directory) => join(directory, PACKAGE, 'package.json'))
    .find((file) => existsSync(file));
  return manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
}

export async function loadCpSat(): Promise<CpSat> {
  if (ortoolsVersion() === undefined) {
    throw new InputError(`ortools needs the optional package ${PACKAGE}: install autoig without --omit=optional`);
  }
  // A computed name keeps the compiler from looking for the package.
  const entry = `${PACKAGE}/cp-sat`;
  return ((await import(entry)) as { CpSat: CpSat }).CpSat;
}
