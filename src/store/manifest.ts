// The manifest of an exported set.
import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { GOAL_KINDS, solverKeys } from '../evaluation/index.js';
import { withBaseKeys, withBaseList } from '../settings/base-list.js';
import { experimentSchema, type Settings } from '../settings/schema.js';
import { formatMemory } from '../settings/units.js';
import { hasContent } from './instances.js';
import { readJson } from './json.js';
import { assertModelsUnchanged } from './models.js';
import { insideRun, machineSchema, type Solvers, solversSchema } from './records.js';

export const MANIFEST = 'manifest.json';

/** The keys of an experiment that decide a verdict. */
const judgingKeys = experimentSchema
  .pick({
    goal: true,
    solver: true,
    favoured: true,
    base: true,
    first: true,
    second: true,
    oracle: true,
    minTime: true,
    maxTime: true,
    maxRatio: true,
    oracleTime: true,
    types: true,
    runsPerInstance: true,
    memory: true,
    clock: true,
    confirm: true,
  })
  .required({ goal: true, minTime: true, maxTime: true });

export const judgingSchema = judgingKeys.transform(withBaseKeys);

export type Judging = z.output<typeof judgingSchema>;

/** As `judgingSchema` reads it. With `solvers`, one that was named by a file of this machine gets its own name. */
export function writtenJudging(settings: Settings, solvers: Solvers = {}): object {
  const named = { ...settings };
  for (const key of solverKeys(settings)) {
    const choice = settings[key];
    if (choice && isAbsolute(choice.name)) named[key] = { ...choice, name: solvers[key]?.name ?? choice.name };
  }
  const listed = withBaseList(named);
  const written = Object.fromEntries(judgingKeys.keyof().options.map((key) => [key, listed[key]]));
  return { ...written, memory: settings.memory && formatMemory(settings.memory) };
}

const manifestSchema = z.object({
  model: insideRun,
  /** The hash of each model's text. Like `settings` and `machine`, the first release did not write it. */
  models: z.record(insideRun, z.string()).optional(),
  instances: z.array(
    z.object({
      file: insideRun,
      sha256: z.string(),
      status: z.enum(GOAL_KINDS),
      seconds: z.number().optional(),
      solvers: solversSchema,
      minTime: z.number(),
      maxTime: z.number(),
      seed: z.number(),
      settings: judgingSchema.optional(),
      machine: machineSchema.optional(),
    }),
  ),
});

export interface BenchmarkSet extends z.output<typeof manifestSchema> {
  readonly directory: string;
  /** The files that are missing or altered. They are left out of `instances`. */
  readonly lost: readonly string[];
}

export function isSetDirectory(directory: string): boolean {
  return existsSync(join(directory, MANIFEST));
}

/** Reads a set and checks its files. A changed model is an error, and a changed instance a warning. */
export function readSet(directory: string, onWarning?: (message: string) => void): BenchmarkSet {
  const manifest = readJson(join(directory, MANIFEST), manifestSchema, 'the manifest of a set');
  assertModelsUnchanged(directory, manifest.models ?? {});
  const lost: string[] = [];
  const instances = manifest.instances.filter(({ file, sha256 }) => {
    if (hasContent(join(directory, file), sha256)) return true;
    lost.push(file);
    onWarning?.(`${join(directory, file)} is missing, or is not what the manifest says. It is left out.`);
    return false;
  });
  return { ...manifest, directory, instances, lost };
}
