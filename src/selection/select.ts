import { resolve } from 'node:path';
import { withScratch } from '../processes/scratch.js';
import {
  acceptedOf,
  assertVacant,
  createDirectory,
  problemIdentity,
  type Run,
  readRun,
  restoreInstances,
} from '../store/index.js';
import { type Offer, type SolverFormat, type SolverInputs, writeSet } from '../store/set.js';
import { InputError } from '../support/errors.js';
import { passedIn, verificationsIn } from '../verification/index.js';
import { farthestFirst, instanceSpace, standardised } from './instance-space.js';
import { writeSolverInputs } from './solver-inputs.js';

export interface Selection {
  readonly directory: string;
  readonly selected: number;
  /** Distinct accepted instances in the runs. */
  readonly available: number;
}

export interface SelectOptions {
  /** Only instances that passed: in the runs' own verifications, or in the one at this path. */
  readonly verified?: boolean | string;
  readonly onWarning?: (message: string) => void;
}

/** Exports `count` accepted instances that are spread over features and difficulty, with the model and a manifest. */
export function selectInstances(
  directories: readonly string[],
  count: number,
  out: string,
  options: SelectOptions = {},
): Selection {
  assertVacant(resolve(out));
  return save(choose(directories, count, options), out);
}

/** The same, and beside each instance the files that a solver reads. */
export async function selectForSolvers(
  directories: readonly string[],
  count: number,
  out: string,
  { format, signal, ...options }: SelectOptions & { readonly format: SolverFormat; readonly signal?: AbortSignal },
): Promise<Selection> {
  assertVacant(resolve(out));
  const choice = choose(directories, count, options);
  return withScratch(async (folder) =>
    save(choice, out, { format, folder, names: await writeSolverInputs(choice.chosen, format, folder, signal) }),
  );
}

/** Reads runs on one problem, and lists their distinct accepted instances. */
export function offersOf(
  directories: readonly string[],
  { verified, onWarning }: SelectOptions,
): { runs: Run[]; offers: Offer[] } {
  const runs = directories.map((path) => restoreInstances(readRun(path), onWarning));
  return { runs, offers: verified ? onlyPassed(distinctOffers(runs), runs, verified) : distinctOffers(runs) };
}

function choose(directories: readonly string[], count: number, options: SelectOptions) {
  const { runs, offers } = offersOf(directories, options);
  const evaluations = offers.map(({ evaluation }) => evaluation);
  // With variance 1, difficulty weighs as much as all the features together.
  const difficulty = standardised(evaluations.map(({ seconds }) => Math.log(seconds ?? Number.NaN)));
  const points = instanceSpace(evaluations).map((point, index) => [...point, difficulty?.[index] ?? 0]);
  return {
    source: runs[0],
    chosen: farthestFirst(points, count).map((index) => offers[index]),
    available: offers.length,
  };
}

function save({ source, chosen, available }: ReturnType<typeof choose>, out: string, inputs?: SolverInputs): Selection {
  const directory = resolve(out);
  createDirectory(directory, (folder) => writeSet(folder, source, chosen, inputs));
  return { directory, selected: chosen.length, available };
}

function distinctOffers(runs: readonly Run[]): Offer[] {
  const [first] = runs;
  const stranger = runs.find((run) => problemIdentity(run) !== problemIdentity(first));
  if (stranger) {
    throw new InputError(`this run has another problem model than ${first.directory}; a benchmark set has one`, {
      file: stranger.directory,
    });
  }
  const offers = new Map<string, Offer>();
  for (const run of runs) {
    for (const evaluation of acceptedOf(run)) {
      if (!offers.has(evaluation.instanceHash)) offers.set(evaluation.instanceHash, { run, evaluation });
    }
  }
  if (offers.size === 0) throw new InputError('there is no accepted instance to select', { file: first.directory });
  return [...offers.values()];
}

function onlyPassed(offers: readonly Offer[], runs: readonly Run[], verified: true | string): Offer[] {
  const unverified = verified === true && runs.find(({ directory }) => verificationsIn(directory).length === 0);
  if (unverified)
    throw new InputError('this run has no verification. Make one with `autoig verify`.', {
      file: unverified.directory,
    });
  const passed = passedIn(verified === true ? runs.flatMap(({ directory }) => verificationsIn(directory)) : [verified]);
  const left = offers.filter(({ evaluation }) => passed.has(evaluation.instanceHash));
  if (left.length === 0)
    throw new InputError('no accepted instance has passed a verification', { file: runs[0].directory });
  return left;
}
