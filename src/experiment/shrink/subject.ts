// What `autoig shrink` was pointed at: a saved fault, a finding, an instance of a run, or any data file.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Origin } from '../../generation/types.js';
import { readExperimentFile } from '../../settings/file.js';
import type { Settings } from '../../settings/schema.js';
import { CandidateFiles, originOf } from '../../store/candidates.js';
import { assertFaultFolder, readFault, type SavedFault } from '../../store/faults.js';
import { type Finding, isFindingFolder, readFinding } from '../../store/findings.js';
import { EXPERIMENT_FILE, isRunDirectory, type Run, readRun } from '../../store/run.js';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/files.js';

export interface Subject {
  readonly instancePath: string;
  readonly fault?: SavedFault;
  readonly finding?: Finding;
  /** The run that it lies in, with the settings of that run. */
  readonly run?: Run & { readonly settings: Settings };
  /** What the source of that run needs to edit it. An instance that the user has altered has none. */
  readonly origin?: Origin;
}

export function readSubject(target: string): Subject {
  const path = resolve(target);
  if (!existsSync(path)) throw new InputError('no such file or folder', { file: target });
  const isFolder = statSync(path).isDirectory();
  if (isFolder) assertFaultFolder(path);
  const fault = isFolder ? readFault(path) : undefined;
  const finding = isFolder && isFindingFolder(path) ? readFinding(path) : undefined;
  const instancePath = fault?.instancePath ?? path;
  const home = dirname(dirname(path));
  if (!isRunDirectory(home)) return { instancePath, fault, finding };

  const run = { ...readRun(home), settings: readExperimentFile(join(home, EXPERIMENT_FILE)).settings };
  const hash = sha256(readFileSync(instancePath));
  const evaluation = run.evaluations.find(({ instanceHash, instance }) => instance && instanceHash === hash);
  const files = new CandidateFiles(run, 'dzn');
  const stored = evaluation && files.has(evaluation.id) ? files.read(evaluation.id) : undefined;
  const origin =
    stored?.choices === undefined ? (finding?.origin?.hash === hash ? finding.origin : undefined) : originOf(stored);
  return { instancePath, fault, finding, run, origin };
}
