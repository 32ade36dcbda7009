import { basename, extname, join } from 'node:path';
import { checkSeconds, inRoles } from '../evaluation/index.js';
import { DEFAULTS } from '../settings/resolve.js';
import { assertModelsUnchanged, formatConfiguration, problemFiles, startOf } from '../store/index.js';
import type { Offer, SolverFormat } from '../store/set.js';
import { counting } from '../support/activity.js';
import { InputError } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import { exportInstance, loadProblem } from '../targets/index.js';

/** Writes the instances of one problem into a folder, and returns the names of each one's files. */
export async function writeSolverInputs(
  chosen: readonly Offer[],
  format: SolverFormat,
  folder: string,
  signal?: AbortSignal,
): Promise<string[][]> {
  const [{ run: first, evaluation: sample }] = chosen;
  assertModelsUnchanged(first.directory, problemFiles(first));
  const problem = await loadProblem(
    join(first.directory, first.header.experiment.problem),
    signal,
    join(first.directory, sample.instance),
  );
  if (problem.language === 'none')
    throw new InputError(`--format ${format} needs a model, and this run has none`, { file: first.directory });
  const names: string[][] = [];
  for (const offer of counting(`Writing instances as ${format}`, chosen)) {
    const { directory, header } = offer.run;
    const { instance, runs } = offer.evaluation;
    const { maxTime, memory = DEFAULTS.memory } = header.experiment;
    const sign = problem.sense === 'maximize' ? -1 : 1;
    const [objective] = runs
      .flatMap(({ check, objective: value }) => (check === 'valid' ? (value ?? []) : []))
      .sort((a, b) => sign * (a - b));
    const isOptimal = runs.some((run) => run.claim === 'optimal' && run.objective === objective);
    const request = {
      problem,
      instancePath: join(directory, instance),
      limits: { seconds: 2 * checkSeconds(maxTime), memoryBytes: memory },
      format,
      stem: join(folder, basename(offer.file ?? instance, extname(instance))),
      comments: originOf(offer),
      best: objective === undefined ? undefined : { objective, isOptimal },
    };
    names.push(await exportInstance(request, signal));
  }
  return names;
}

function originOf({ run, evaluation }: Offer): string[] {
  const { goal, problem } = run.header.experiment;
  const { instance, instanceHash, configuration, seed, instanceType = 'unknown', seconds } = evaluation;
  const solvers = inRoles(goal, startOf(run, evaluation).solvers).map(({ label, version }) => `${label} ${version}`);
  return [
    `written by autoig ${packageVersion()} from the run ${basename(run.directory)}`,
    `model ${basename(problem)}, sha256 ${run.header.models[problem]}`,
    `data ${basename(instance)}, sha256 ${instanceHash}`,
    `generated with ${formatConfiguration(configuration)}, seed ${seed}`,
    `${instanceType}; ${goal} for ${solvers.join(' against ')}${seconds === undefined ? '' : `, ${seconds.toFixed(2)} s`}`,
  ];
}
