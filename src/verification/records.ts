// The journal of a verification: a plan, then one line for each instance that has been judged again.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { STATUSES } from '../evaluation/index.js';
import {
  judgingSchema,
  machineSchema,
  readPlannedJournal,
  rivalFields,
  runRecordSchema,
  type Solvers,
  solversSchema,
} from '../store/index.js';

export const VERIFICATION_JOURNAL = 'verification.jsonl';
export const VERIFICATION_FORMAT = 1;
/** In a run or a set. It holds a numbered folder for each verification. */
export const VERIFICATIONS = 'verifications';

const timing = z.object({ status: z.enum(STATUSES), seconds: z.number().optional() });

const plan = z.object({
  type: z.literal('plan'),
  format: z.int().min(1).max(VERIFICATION_FORMAT, 'a later version of autoig wrote this verification'),
  /** The name of the run or set. */
  source: z.string(),
  machine: machineSchema.optional(),
  /** A set may hold instances of several experiments. */
  experiments: z.array(z.object({ settings: judgingSchema, solvers: solversSchema })),
  instances: z.array(
    z.object({ file: z.string(), sha256: z.string(), experiment: z.int(), seed: z.number(), before: timing }),
  ),
  /** The files that were missing or altered. */
  lost: z.array(z.string()),
});

const result = timing.extend({
  type: z.literal('result'),
  /** A place in the plan's list. */
  instance: z.int(),
  censored: z.boolean().optional(),
  ...rivalFields,
  runs: z.array(runRecordSchema).readonly(),
  faults: z.array(z.object({ solver: z.string(), reason: z.string(), folder: z.string() })),
  machine: machineSchema.optional(),
  /** The builds that ran, unless the plan has their fingerprints. */
  solvers: solversSchema.optional(),
});

export type Plan = z.output<typeof plan>;
export type Result = z.output<typeof result>;

/** For each experiment of a plan, the builds that it started with and then those behind each of its results. */
export function buildsOf({ plan, results }: { readonly plan: Plan; readonly results: readonly Result[] }): Solvers[][] {
  return plan.experiments.map(({ solvers: planned }, experiment) => {
    const own = results.filter(({ instance }) => plan.instances[instance].experiment === experiment);
    return [planned, ...own.map(({ solvers }) => solvers ?? planned)];
  });
}

export function isVerificationDirectory(directory: string): boolean {
  return existsSync(join(directory, VERIFICATION_JOURNAL));
}

/** Those that lie in a run or a set, oldest first. */
export function verificationsIn(source: string): string[] {
  const folder = join(source, VERIFICATIONS);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+$/.test(name)) : [];
  return names
    .sort((a, b) => Number(a) - Number(b))
    .map((name) => join(folder, name))
    .filter(isVerificationDirectory);
}

export function readVerificationJournal(directory: string) {
  return readPlannedJournal(
    join(directory, VERIFICATION_JOURNAL),
    z.discriminatedUnion('type', [plan, result]),
    'result',
    ({ instance }, { instances }) => instance in instances,
  );
}
