// The toy of a ladder: a tiny satisfiable instance, with which others can test their set-up.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { isFile, writeDurably } from '../support/files.js';
import { readJson } from './json.js';
import { type Evaluation, insideRun } from './records.js';
import type { Run } from './run.js';

export const TOY_FOLDER = 'toy';
const RECORD = join(TOY_FOLDER, 'toy.json');

const recordSchema = z.object({
  instance: insideRun,
  /** Its solution was checked against the model. */
  isChecked: z.boolean(),
  /** The search for a smaller one has ended. */
  isFinal: z.boolean(),
});

export type ToyRecord = z.output<typeof recordSchema>;

export interface Toy {
  readonly file: string;
  readonly isChecked: boolean;
}

/** Nothing until the run has found a toy, or if its file has been deleted. */
export function readToyRecord(directory: string): ToyRecord | undefined {
  const file = join(directory, RECORD);
  const record = existsSync(file) ? readJson(file, recordSchema, 'the record of a toy instance') : undefined;
  return record && isFile(join(directory, record.instance)) ? record : undefined;
}

export function writeToyRecord(directory: string, record: ToyRecord): void {
  writeDurably(join(directory, RECORD), `${JSON.stringify(record)}\n`);
}

/** Of some evaluations of a run, the one with the shortest data file in which a solver found a solution. */
export function smallestSatisfiable(directory: string, evaluations: readonly Evaluation[]): Evaluation | undefined {
  const sized = evaluations.flatMap((evaluation) => {
    const { instanceType, instance, faults } = evaluation;
    const file = instanceType === 'sat' && faults.length === 0 && instance && join(directory, instance);
    return file && isFile(file) ? [{ evaluation, bytes: statSync(file).size }] : [];
  });
  return sized.sort((a, b) => a.bytes - b.bytes)[0]?.evaluation;
}

/** The toy that one of the runs made. Without one, it is their smallest satisfiable candidate that was too easy. */
export function toyOf(runs: readonly Run[]): Toy | undefined {
  const toys = runs.flatMap(({ directory, evaluations }) => {
    const easy = evaluations.filter(({ status }) => status === 'too-easy-sat');
    const { instance, isChecked } = readToyRecord(directory) ?? {
      instance: smallestSatisfiable(directory, easy)?.instance,
      isChecked: false,
    };
    return instance === undefined ? [] : [{ file: join(directory, instance), isChecked }];
  });
  const bytesOf = ({ file }: Toy): number => statSync(file).size;
  return toys.sort((a, b) => Number(b.isChecked) - Number(a.isChecked) || bytesOf(a) - bytesOf(b))[0];
}
