import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import {
  type AcceptedEvaluation,
  acceptedOf,
  assertModelsUnchanged,
  assertVacant,
  createDirectory,
  problemFiles,
  problemIdentity,
  type Run,
  readRun,
  summarise,
} from '../store/index.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { packageVersion } from '../support/package.js';
import { farthestFirst, featuresOf, instanceSpace, standardised } from './instance-space.js';

export interface Selection {
  readonly directory: string;
  readonly selected: number;
  /** Distinct accepted instances in the runs. */
  readonly available: number;
}

interface Offer {
  readonly run: Run;
  readonly evaluation: AcceptedEvaluation;
}

/** Exports `count` accepted instances that are spread over features and difficulty, with the model and a manifest. */
export function selectInstances(directories: readonly string[], count: number, out: string): Selection {
  const directory = resolve(out);
  assertVacant(directory);
  const runs = directories.map(readRun);
  const offers = distinctOffers(runs);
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

function writeSelection(folder: string, source: Run, chosen: readonly Offer[]): void {
  const models = problemFiles(source);
  assertModelsUnchanged(source.directory, models);
  const exported = (path: string): string => path.replace(/^models\/problem\//, 'model/');
  for (const path of Object.keys(models))
    writeDurably(join(folder, exported(path)), readFileSync(join(source.directory, path)));

  const solvers = new Map([...new Set(chosen.map(({ run }) => run))].map((run) => [run, summarise(run).solvers]));
  const instances = chosen.map(({ run, evaluation }) => {
    const { instance, instanceHash, instanceType, status, seconds, scores, configuration, seed } = evaluation;
    writeDurably(join(folder, instance), readFileSync(join(run.directory, instance)));
    const { minTime, maxTime } = run.header.experiment;
    const origin = { run: basename(run.directory), solvers: solvers.get(run), minTime, maxTime, configuration, seed };
    return {
      file: instance,
      sha256: instanceHash,
      status,
      instanceType,
      seconds,
      scores,
      ...origin,
      features: featuresOf(evaluation),
    };
  });
  const manifest = { autoig: packageVersion(), model: exported(source.header.experiment.problem), instances };
  writeDurably(join(folder, 'manifest.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}
