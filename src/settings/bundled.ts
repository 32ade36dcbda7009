import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../support/package.js';
import { readText } from '../support/text.js';

export interface BundledProblem {
  readonly name: string;
  readonly description: string;
  readonly model: string;
  readonly generator: string;
  /** Its preset: a short experiment. */
  readonly config: string;
}

export const DEFAULT_PROBLEM = 'racp';

export function bundledNames(): string[] {
  return readdirSync(packagePath('problems'))
    .filter((file) => file.endsWith('.mzn'))
    .map((file) => basename(file, '.mzn'))
    .sort();
}

export function bundledProblem(name: string): BundledProblem | undefined {
  if (!bundledNames().includes(name)) return undefined;
  const model = packagePath('problems', `${name}.mzn`);
  return {
    name,
    description: readText(model)
      .split('\n', 1)[0]
      .replace(/^%+\s*/, ''),
    model,
    generator: packagePath('generators', `${name}.essence`),
    config: packagePath('configs', `${name}.yaml`),
  };
}

export function bundledProblems(): BundledProblem[] {
  return bundledNames().flatMap((name) => bundledProblem(name) ?? []);
}
