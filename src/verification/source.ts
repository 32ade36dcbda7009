// What a run or an exported set says about its accepted instances.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { type Status, solverKeys } from '../evaluation/index.js';
import type { Machine } from '../processes/machine.js';
import { readExperimentFile } from '../settings/file.js';
import type { Settings } from '../settings/schema.js';
import {
  acceptedOf,
  assertModelsUnchanged,
  type BenchmarkSet,
  isRunDirectory,
  isSetDirectory,
  type Judging,
  machineOf,
  problemFiles,
  readRun,
  readSet,
  restoreInstances,
  type Solvers,
  startOf,
} from '../store/index.js';
import { EXPERIMENT_FILE } from '../store/run.js';
import { InputError } from '../support/errors.js';

export interface Accepted {
  /** Relative to the source. */
  readonly file: string;
  readonly sha256: string;
  readonly seed: number;
  readonly status: Status;
  readonly seconds?: number;
  readonly settings: Judging;
  readonly solvers: Solvers;
  readonly machine?: Machine;
}

export interface Source {
  readonly problemPath: string;
  readonly accepted: readonly Accepted[];
  /** The files that are missing or altered. */
  readonly lost: readonly string[];
  readonly slurm?: Settings['slurm'];
}

export function readSource(directory: string, onWarning?: (message: string) => void): Source {
  const read = isRunDirectory(directory) ? ofRun : isSetDirectory(directory) ? ofSet : undefined;
  const source = read?.(directory, onWarning);
  if (source?.accepted.some(({ settings }) => settings.goal === 'compared')) {
    const advice = 'Run the comparison again with another --seed, or use `autoig rank` on these instances.';
    throw new InputError(`a comparison has no verdict on each instance to verify. ${advice}`, { file: directory });
  }
  if (source) return source;
  const reason = existsSync(directory) ? 'this is neither a run nor a set from `autoig select`' : 'no such run or set';
  throw new InputError(reason, { file: directory });
}

function ofRun(directory: string, onWarning?: (message: string) => void): Source {
  const run = restoreInstances(readRun(directory), onWarning);
  assertModelsUnchanged(directory, problemFiles(run));
  // The file, unlike the journal, may say where a solver's `.msc` has moved.
  const { slurm, ...stored } = readExperimentFile(join(directory, EXPERIMENT_FILE)).settings;
  const settings = { ...run.header.experiment };
  for (const key of solverKeys({ ...settings, ...stored })) settings[key] = stored[key];
  const accepted = acceptedOf(run).map((evaluation) => {
    const { instance: file, instanceHash: sha256, seed, status, seconds } = evaluation;
    const { solvers } = startOf(run, evaluation);
    return { file, sha256, seed, status, seconds, settings, solvers, machine: machineOf(run, evaluation) };
  });
  return { problemPath: join(directory, settings.problem), accepted, lost: [...(run.lost ?? [])], slurm };
}

function ofSet(directory: string, onWarning?: (message: string) => void): Source {
  const { model, instances, lost } = readSet(directory, onWarning);
  const accepted = instances.map((entry) => ({ ...entry, settings: entry.settings ?? impliedSettings(entry) }));
  return { problemPath: join(directory, model), accepted, lost };
}

/** A manifest without settings shows a solver's flags only in its label, unless the user chose that. */
function impliedSettings({ status: goal, minTime, maxTime, solvers }: BenchmarkSet['instances'][number]): Judging {
  const settings: Judging = { goal, minTime, maxTime };
  for (const key of solverKeys(solvers)) {
    const solver = solvers[key];
    if (!solver) continue;
    const [name, ...flags] = parseArgsStringToArgv(solver.label);
    const named = name?.replace(/^\w+:/, '') === solver.name;
    settings[key] = {
      ...(named ? { name, flags } : { name: solver.name }),
      label: solver.label,
      incomplete: !solver.complete,
    };
  }
  return settings;
}
