// What a run from samples knows of them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { SampleEvidence, Tally } from '../generation/mostly-unsatisfiable.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { readJson } from './json.js';
import type { Evaluation, Header } from './records.js';
import { acceptedOf, type Run } from './run.js';

const EVIDENCE = 'samples-solved.json';

const evidenceSchema: z.ZodType<SampleEvidence> = z.union([
  z.object({ type: z.literal('sat'), sample: z.string() }),
  z.object({ type: z.enum(['unsat', 'unknown']) }),
]);

/** The parameter that names a candidate's sample. Data whose every value is a parameter has none. */
export function sampleParameterOf({ samples, parameters }: Header): string | undefined {
  // It gets an underscore for each scalar of the data that has its name.
  return samples && parameters.find((one) => /^sample_*$/.test(one.name) && 'values' in one)?.name;
}

/** The evaluations that started from each sample that the run may use. */
export function evaluationsBySample(header: Header, evaluations: readonly Evaluation[]): Map<string, Evaluation[]> {
  const name = sampleParameterOf(header);
  const parameter = header.parameters.find((one) => one.name === name);
  if (!parameter || !('values' in parameter)) return new Map();
  const bySample = new Map(
    parameter.values
      .map(String)
      .sort()
      .map((sample): [string, Evaluation[]] => [sample, []]),
  );
  for (const evaluation of evaluations)
    bySample.get(String(evaluation.configuration[parameter.name]))?.push(evaluation);
  return bySample;
}

/** How many accepted instances came from each sample. Nothing unless they come from samples. */
export function acceptedBySample(run: Run): Record<string, number> | undefined {
  const counts = [...evaluationsBySample(run.header, acceptedOf(run))].map(([sample, { length }]) => [sample, length]);
  return counts.length > 0 ? Object.fromEntries(counts) : undefined;
}

export function tallyOf(evaluations: readonly Evaluation[]): Tally {
  // An extreme instance is not meant to be like the samples.
  const decided = evaluations.filter(
    ({ instanceType, purpose }) => instanceType !== undefined && purpose !== 'extreme',
  );
  return {
    decided: decided.length,
    unsatisfiable: decided.filter(({ instanceType }) => instanceType === 'unsat').length,
  };
}

/** Nothing if the run has not tried to solve its samples, or if the record of that is damaged. */
export function readSampleEvidence(directory: string): SampleEvidence | undefined {
  const file = join(directory, EVIDENCE);
  try {
    return existsSync(file) ? readJson(file, evidenceSchema, 'what solving the samples showed') : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function writeSampleEvidence(directory: string, evidence: SampleEvidence): void {
  writeDurably(join(directory, EVIDENCE), `${JSON.stringify(evidence)}\n`);
}
