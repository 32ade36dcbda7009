import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import {
  type AcceptedEvaluation,
  acceptedOf,
  assertModelsUnchanged,
  assertVacant,
  createDirectory,
  MANIFEST,
  machineOf,
  problemFiles,
  problemIdentity,
  type Run,
  readRun,
  restoreInstances,
  startOf,
  writtenJudging,
} from '../store/index.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { packageVersion } from '../support/package.js';
import { passedIn, verificationsIn } from '../verification/index.js';
import { farthestFirst, featuresOf, instanceSpace, standardised } from './instance-space.js';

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

interface Offer {
  readonly run: Run;
  readonly evaluation: AcceptedEvaluation;
}

/** Exports `count` accepted instances that are spread over features and difficulty, with the model and a manifest. */
export function selectInstances(
  directories: readonly string[],
  count: number,
  out: string,
  { verified, onWarning }: SelectOptions = {},
): Selection {
  const directory = resolve(out);
  assertVacant(directory);
  const runs = directories.map((path) => restoreInstances(readRun(path), onWarning));
  const offers = verified ? onlyPassed(distinctOffers(runs), runs, verified) : distinctOffers(runs);
  const evaluations = offers.map(({ evaluation }) => evaluation);
  // With variance 1, difficulty weighs as much as all the features together.
  const difficulty = standardised(evaluations.map(({ seconds }) => Math.log(seconds ?? Number.NaN)));
  const points = instanceSpace(evaluations).map((point, index) => [...point, difficulty?.[index] ?? 0]);
  const chosen = farthestFirst(points, count).map((index) => offers[index]);
  createDirectory(directory, (folder) => writeSelection(folder, runs[0], chosen));
  return { directory, selected: chosen.length, available: offers.length };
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

function writeSelection(folder: string, source: Run, chosen: readonly Offer[]): void {
  const models = problemFiles(source);
  assertModelsUnchanged(source.directory, models);
  const exported = (path: string): string => path.replace(/^models\/problem\//, 'model/');
  for (const path of Object.keys(models))
    writeDurably(join(folder, exported(path)), readFileSync(join(source.directory, path)));

  const instances = chosen.map(({ run, evaluation }) => {
    const { instance, instanceHash, instanceType, status, seconds, scores, rival, rivals, configuration, seed } =
      evaluation;
    writeDurably(join(folder, instance), readFileSync(join(run.directory, instance)));
    const { minTime, maxTime } = run.header.experiment;
    const { solvers } = startOf(run, evaluation);
    const origin = { run: basename(run.directory), solvers, minTime, maxTime, configuration, seed };
    return {
      file: instance,
      sha256: instanceHash,
      status,
      instanceType,
      seconds,
      scores,
      rival,
      rivals,
      ...origin,
      settings: writtenJudging(run.header.experiment, solvers),
      machine: machineOf(run, evaluation),
      features: featuresOf(evaluation),
    };
  });
  const hashes = Object.fromEntries(Object.entries(models).map(([path, hash]) => [exported(path), hash]));
  const manifest = {
    autoig: packageVersion(),
    model: exported(source.header.experiment.problem),
    models: hashes,
    instances,
  };
  writeDurably(join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
}
