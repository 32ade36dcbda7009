// The manifest of an exported set.
import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { GOAL_KINDS, solverKeys } from '../evaluation/index.js';
import { withBaseKeys, withBaseList } from '../settings/base-list.js';
import { experimentSchema, type Settings } from '../settings/schema.js';
import { formatMemory } from '../settings/units.js';
import { readJson } from './json.js';
import { insideRun, machineSchema, type Solvers, solversSchema } from './records.js';

export const MANIFEST = 'manifest.json';

/** The keys of an experiment that decide a verdict. */
const judgingKeys = experimentSchema
  .pick({
    goal: true,
    solver: true,
    favoured: true,
    base: true,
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

export type Manifest = z.output<typeof manifestSchema>;

export function isSetDirectory(directory: string): boolean {
  return existsSync(join(directory, MANIFEST));
}

export function readManifest(directory: string): Manifest {
  return readJson(join(directory, MANIFEST), manifestSchema, 'the manifest of a set');
}
