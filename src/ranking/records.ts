// The journal of a ranking: a plan, then one line for each finished solver run.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { SCORINGS } from '../evaluation/index.js';
import type { Build } from '../experiment/builds.js';
import { CLOCKS } from '../processes/clock.js';
import { experimentSchema } from '../settings/schema.js';
import { listedFaultSchema, machineSchema, readPlannedJournal, runRecordSchema } from '../store/index.js';

export const RANKING_JOURNAL = 'ranking.jsonl';
export const RANKING_FORMAT = 1;

const build = z.object({ version: z.string(), build: z.string(), fingerprint: z.string().optional() });

/** Paths are relative to the ranking's directory. */
const plan = z.object({
  type: z.literal('plan'),
  format: z.int().min(1).max(RANKING_FORMAT, 'a later version of autoig wrote this ranking'),
  solvers: z.array(z.object({ choice: experimentSchema.shape.solver.unwrap(), label: z.string(), ...build.shape })),
  problems: z.array(
    z.object({ name: z.string(), path: z.string(), sense: z.enum(['satisfy', 'minimize', 'maximize']) }),
  ),
  instances: z
    .array(z.object({ path: z.string(), problem: z.int(), source: z.string().optional(), seed: z.number() }))
    .min(1),
  /** The SHA-256 of each model and instance. */
  files: z.record(z.string(), z.string()),
  limitSeconds: z.number(),
  memoryBytes: z.number(),
  /** The first release had only the wall clock, and did not record these. */
  clock: z.enum(CLOCKS).default('wall'),
  machine: machineSchema.optional(),
  seed: z.number(),
  /** What a later command falls back on, and may change. */
  preferences: z.object({
    scoring: z.enum(SCORINGS),
    wholeSeconds: z.boolean(),
    ...experimentSchema.pick({ jobs: true, executor: true, slurm: true }).shape,
  }),
});

const result = z.object({
  type: z.literal('run'),
  /** Places in the plan's lists. */
  instance: z.int(),
  solver: z.int(),
  run: runRecordSchema,
  /** The build that ran, unless the plan has its fingerprint. */
  build: build.optional(),
  fault: listedFaultSchema.pick({ kind: true, reason: true }).optional(),
  proofOutput: z.string().optional(),
  cpuSeconds: z.number(),
});

export type Plan = z.output<typeof plan>;
export type Result = z.output<typeof result>;
export type Place = Pick<Result, 'instance' | 'solver'>;

export function hasJournal(directory: string): boolean {
  return existsSync(join(directory, RANKING_JOURNAL));
}

export function readRankingJournal(directory: string) {
  return readPlannedJournal(
    join(directory, RANKING_JOURNAL),
    z.discriminatedUnion('type', [plan, result]),
    'run',
    ({ instance, solver }, { instances, solvers }) => instance in instances && solver in solvers,
  );
}

/** For each solver of a plan, the build behind each of its results, oldest first. */
export function buildsOf({ solvers }: Plan, results: readonly Result[]): Build[][] {
  return solvers.map(({ choice: _, ...planned }, index) =>
    results.filter(({ solver }) => solver === index).map(({ build }) => ({ ...planned, ...build })),
  );
}

/** Names a run among those of its ranking. */
export function keyOf({ instance, solver }: Place): string {
  return `${instance + 1}-${solver + 1}`;
}
