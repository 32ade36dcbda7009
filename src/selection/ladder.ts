// Makes a ladder from the instances that finished runs have accepted. It runs no solver.
import { resolve } from 'node:path';
import { bandStart } from '../evaluation/index.js';
import { withScratch } from '../processes/scratch.js';
import { MOST_LADDER_STEPS } from '../settings/schema.js';
import { formatDuration } from '../settings/units.js';
import { assertVacant, createDirectory, type Run } from '../store/index.js';
import { fillSteps, type LadderPlan, type LadderSummary, summariseSteps } from '../store/ladder.js';
import { namedSteps, timesOf, toyName, writeLadder } from '../store/ladder-folder.js';
import type { SolverFormat } from '../store/set.js';
import { toyOf } from '../store/toy.js';
import { InputError } from '../support/errors.js';
import { offersOf, type SelectOptions } from './select.js';
import { writeSolverInputs } from './solver-inputs.js';

export interface LadderOptions extends SelectOptions {
  /** The ends of the ladder, in seconds. By default they are those of the runs' bands. */
  readonly minTime?: number;
  readonly maxTime?: number;
  /** Also writes each step as a solver reads it. */
  readonly format?: SolverFormat;
  readonly signal?: AbortSignal;
}

export interface LadderSelection extends LadderSummary, LadderPlan {
  readonly directory: string;
  /** How many of the steps have the time of a single run, and not a median. */
  readonly timedOnce: number;
  /** The name of its file, and whether its solution was checked. Absent when the runs met no easy satisfiable instance. */
  readonly toy?: { readonly name: string; readonly isChecked: boolean };
}

/** Exports the accepted instances that come nearest to `steps` times which rise evenly on a log scale. */
export async function selectLadder(
  directories: readonly string[],
  steps: number,
  out: string,
  options: LadderOptions = {},
): Promise<LadderSelection> {
  const directory = resolve(out);
  assertVacant(directory);
  const { runs, offers } = offersOf(directories, options);
  assertSameSolver(runs);
  const plan = planFor(runs, steps, options);
  const filled = fillSteps(plan, offers);
  const [source] = runs;
  const chosen = namedSteps(source, filled);
  if (chosen.length === 0) {
    const [min, max] = [plan.minSeconds, plan.maxSeconds].map(formatDuration);
    throw new InputError(`no accepted instance took between ${min} and ${max}`, { file: source.directory });
  }
  const toy = toyOf(runs);
  const { format, signal } = options;
  await withScratch(async (scratch) => {
    const inputs = format && {
      format,
      folder: scratch,
      names: await writeSolverInputs(chosen, format, scratch, signal),
    };
    createDirectory(directory, (folder) => writeLadder(folder, source, plan, chosen, toy, inputs));
  });
  return {
    ...plan,
    ...summariseSteps(plan, filled),
    directory,
    timedOnce: chosen.filter(({ evaluation }) => timesOf(evaluation).length === 1).length,
    ...(toy && { toy: { name: toyName(source, toy), isChecked: toy.isChecked } }),
  };
}

/** The times of different solvers cannot be put in one order. */
function assertSameSolver(runs: readonly Run[]): void {
  const wanted = runs[0].header.solvers.solver?.label;
  for (const { header, directory: file } of runs) {
    const { goal } = header.experiment;
    if (goal !== 'graded')
      throw new InputError(`a ladder is made from graded runs, and this is a ${goal} run`, { file });
    const label = header.solvers.solver?.label;
    if (label !== wanted)
      throw new InputError(`a ladder has the times of one solver, and this run has ${label}, not ${wanted}`, { file });
  }
}

function planFor(runs: readonly Run[], steps: number, { minTime, maxTime }: LadderOptions): LadderPlan {
  if (!Number.isInteger(steps) || steps < 2 || steps > MOST_LADDER_STEPS)
    throw new InputError(`a ladder has from 2 to ${MOST_LADDER_STEPS} steps, not ${steps}`);
  const bands = runs.map(({ header: { experiment } }) => ({
    minSeconds: experiment.minTime,
    maxSeconds: experiment.maxTime,
  }));
  const minSeconds = minTime ?? Math.min(...bands.map(bandStart));
  const maxSeconds = maxTime ?? Math.max(...bands.map((band) => band.maxSeconds));
  if (minSeconds > 0 && minSeconds < maxSeconds) return { steps, minSeconds, maxSeconds };
  const [min, max] = [minSeconds, maxSeconds].map(formatDuration);
  throw new InputError(`the ladder's minTime (${min}) must be above 0 and below its maxTime (${max})`);
}
