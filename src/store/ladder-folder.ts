// The folder of a ladder. It is a benchmark set in the layout of the MiniZinc Challenge, with the data beside the model.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { extname, join } from 'node:path';
import { writeDurably } from '../support/files.js';
import { writeCsv } from './csv.js';
import { fillSteps, type LadderPlan, ladderPlanOf, targetSeconds } from './ladder.js';
import { type AcceptedEvaluation, acceptedOf, firstRun, problemName, type Run } from './run.js';
import { type Offer, type SolverInputs, writeSet } from './set.js';
import { rounded } from './summary.js';
import { type Toy, toyOf } from './toy.js';

export const LADDER_FOLDER = 'ladder';
export const LADDER_TABLE = 'ladder.csv';

/** An instance on a step, which counts from 0. */
export interface Step extends Required<Offer> {
  readonly step: number;
}

/** Names the instances that `fillSteps` gave after their steps, so that they sort by time and an empty step shows. */
export function namedSteps(source: Run, filled: readonly (Offer | undefined)[]): Step[] {
  const digits = Math.max(2, String(filled.length).length);
  return filled.flatMap((offer, step) => {
    const number = String(step + 1).padStart(digits, '0');
    return offer ? [{ ...offer, step, file: fileName(source, number, offer.evaluation.instance) }] : [];
  });
}

export function toyName(source: Run, toy: Toy): string {
  return fileName(source, 'toy', toy.file);
}

function fileName({ header }: Run, suffix: string, original: string): string {
  return `${problemName(header.experiment)}-${suffix}${extname(original)}`;
}

/** The times of the runs whose median is the instance's time. */
export function timesOf({ runs }: AcceptedEvaluation): number[] {
  return runs.filter(({ role, repeat }) => role === 'solver' && !repeat).map(({ seconds }) => seconds);
}

/** `source` is the run whose model is copied. */
export function writeLadder(
  folder: string,
  source: Run,
  plan: LadderPlan,
  steps: readonly Step[],
  toy: Toy | undefined,
  inputs?: SolverInputs,
): void {
  writeSet(folder, source, steps, inputs, '');
  if (toy) writeDurably(join(folder, toyName(source, toy)), readFileSync(toy.file));
  const rows = steps.map(({ file, step, evaluation }) => {
    const times = timesOf(evaluation).map(rounded);
    const flattening = firstRun(evaluation)?.flatteningSeconds;
    return [
      file,
      rounded(evaluation.seconds ?? 0),
      step + 1,
      rounded(targetSeconds(plan, step)),
      times.length,
      Math.min(...times),
      Math.max(...times),
      flattening && rounded(flattening),
      evaluation.instanceType,
    ];
  });
  const columns = ['instance', 'seconds', 'step', 'target', 'runs', 'fastest', 'slowest', 'flattening', 'instanceType'];
  writeCsv(join(folder, LADDER_TABLE), columns, rows);
}

/** Brings `ladder/` up to date with the journal, if the run is one for a ladder. */
export function updateLadderFolder(run: Run): void {
  const plan = ladderPlanOf(run);
  if (!plan) return;
  const folder = join(run.directory, LADDER_FOLDER);
  const offers = acceptedOf(run).map((evaluation) => ({ run, evaluation }));
  const steps = namedSteps(run, fillSteps(plan, offers));
  // An instance may have moved to a neighbouring step since the folder was last written.
  const prefix = `${problemName(run.header.experiment)}-`;
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const isStep = name.startsWith(prefix) && /^\d+\.\w+$/.test(name.slice(prefix.length));
    if (isStep && !steps.some(({ file }) => file === name)) rmSync(join(folder, name));
  }
  writeLadder(folder, run, plan, steps, toyOf([run]));
}
