// The journal of a ranking's features: one line for each step on each instance.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readJournal } from '../../store/index.js';
import { InputError } from '../../support/errors.js';
import type { Plan } from '../records.js';

export const FEATURE_JOURNAL = 'features.jsonl';

/** Statistics of the data file, and of the flattened model. */
export const STEPS = ['data', 'flatzinc'] as const;

const measurement = z.object({
  /** A place in the plan's list. */
  instance: z.int(),
  step: z.enum(STEPS),
  /** In ASlib's words. `presolved`: flattening showed the instance to be unsatisfiable, and left nothing to count. */
  status: z.enum(['ok', 'presolved', 'timeout', 'memout', 'crash']),
  seconds: z.number().optional(),
  values: z.record(z.string(), z.number()).optional(),
  /** Of a crash. */
  reason: z.string().optional(),
});

export type Step = (typeof STEPS)[number];
export type Measurement = z.output<typeof measurement>;
export type Measured = Omit<Measurement, 'instance' | 'step'>;

export function readFeatureJournal(directory: string, plan: Plan): { entries: Measurement[]; bytes: number } {
  const file = join(directory, FEATURE_JOURNAL);
  if (!existsSync(file)) return { entries: [], bytes: 0 };
  const journal = readJournal(file, measurement);
  const stray = journal.entries.findIndex(({ instance }) => !(instance in plan.instances));
  if (stray >= 0) throw new InputError('this line is about no instance of the ranking', { file, line: stray + 1 });
  return journal;
}
