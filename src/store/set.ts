// The directory of a benchmark set.
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { counting } from '../support/activity.js';
import { writeDurably } from '../support/files.js';
import { packageVersion } from '../support/package.js';
import { MANIFEST, writtenJudging } from './manifest.js';
import { assertModelsUnchanged } from './models.js';
import { type AcceptedEvaluation, featuresOf, isUnchecked, machineOf, problemFiles, type Run, startOf } from './run.js';

export interface Offer {
  readonly run: Run;
  readonly evaluation: AcceptedEvaluation;
  /** Its path in the set. By default it is the path that it has in its run. */
  readonly file?: string;
}

export type SolverFormat = 'dimacs' | 'fzn';

export interface SolverInputs {
  readonly format: SolverFormat;
  readonly folder: string;
  /** The files in that folder, for each instance. */
  readonly names: readonly (readonly string[])[];
}

/** The files of the model go under `modelPrefix`. */
export function writeSet(
  folder: string,
  source: Run,
  chosen: readonly Offer[],
  inputs?: SolverInputs,
  modelPrefix = 'model/',
): void {
  const models = problemFiles(source);
  assertModelsUnchanged(source.directory, models);
  const exported = (path: string): string => path.replace(/^models\/problem\//, modelPrefix);
  for (const path of Object.keys(models))
    writeDurably(join(folder, exported(path)), readFileSync(join(source.directory, path)));

  const instances = Array.from(
    counting('Saving instances', chosen),
    ({ run, evaluation, file = evaluation.instance }, index) => {
      const { instance, instanceHash, instanceType, status, seconds, scores, rival, rivals, configuration, seed } =
        evaluation;
      writeDurably(join(folder, file), readFileSync(join(run.directory, instance)));
      const { minTime, maxTime } = run.header.experiment;
      const { solvers } = startOf(run, evaluation);
      const origin = { run: basename(run.directory), solvers, minTime, maxTime, configuration, seed };
      return {
        file,
        sha256: instanceHash,
        ...(inputs && { [inputs.format]: inputs.names[index].map((name) => `${inputs.format}/${name}`) }),
        status,
        ...(isUnchecked(evaluation) && { unchecked: true }),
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
    },
  );
  if (inputs) cpSync(inputs.folder, join(folder, inputs.format), { recursive: true });
  const hashes = Object.fromEntries(Object.entries(models).map(([path, hash]) => [exported(path), hash]));
  const manifest = {
    autoig: packageVersion(),
    model: exported(source.header.experiment.problem),
    models: hashes,
    instances,
  };
  writeDurably(join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
}
