import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const PACKAGE = 'or-tools-wasm';
export const PACKAGE_VERSION = '0.9.1';
/** The solver inside that version of the package. */
const CP_SAT_VERSION = 'CP-SAT 9.15';

/** Where the optional package is, if it is installed in the version that we need. Loads none of its code. */
export function packageDirectory(): string | undefined {
  // The package does not export its manifest, so it cannot be resolved by name.
  const manifest = (createRequire(import.meta.url).resolve.paths(PACKAGE) ?? [])
    .map((directory) => join(directory, PACKAGE, 'package.json'))
    .find((file) => existsSync(file));
  const version = manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
  return manifest && version === PACKAGE_VERSION ? dirname(manifest) : undefined;
}

/** Nothing when the package is not installed. */
export function ortoolsVersion(): string | undefined {
  return packageDirectory() && CP_SAT_VERSION;
}
