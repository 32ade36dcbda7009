// Which instances a ranking uses.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { sample } from 'simple-statistics';
import { isDataFile } from '../inputs/contents.js';
import { isProject } from '../inputs/project.js';
import {
  acceptedOf,
  type BenchmarkSet,
  isRunDirectory,
  MANIFEST,
  type Run,
  readRun,
  readSet,
  restoreInstances,
} from '../store/index.js';
import { assertNoStudy } from '../store/run.js';
import { InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';

export interface Selected {
  readonly path: string;
  readonly problemPath: string;
  /** The run or set that it comes from. */
  readonly source?: string;
}

export interface Inputs {
  readonly runs: readonly Run[];
  readonly sets: readonly BenchmarkSet[];
  /** Data files, folders of them and projects. */
  readonly files: readonly string[];
}

/** Sorts the command's arguments into runs, sets and plain data. */
export function readInputs(paths: readonly string[], onWarning?: (message: string) => void): Inputs {
  const runs: Run[] = [];
  const sets: BenchmarkSet[] = [];
  const files: string[] = [];
  for (const path of paths) {
    if (!existsSync(path)) throw new InputError('no such run or data file', { file: path });
    assertNoStudy(path);
    if (!statSync(path).isDirectory()) {
      if (isDataFile(path) || isProject(path)) files.push(path);
      else
        throw new InputError('expected a run, a data file (.dzn, .param, .json) or a project (.mzp)', { file: path });
    } else if (isRunDirectory(path)) runs.push(restoreInstances(readRun(path), onWarning));
    else if (`${readdirSync(path).filter(isDataFile)}` === MANIFEST) sets.push(readSet(resolve(path), onWarning));
    else files.push(path);
  }
  return { runs, sets, files };
}

/** Up to `size` accepted instances of each run, drawn with the seed, and all of each set. */
export function selectInstances(
  { runs, sets }: Inputs,
  size: number,
  seed: number,
  onWarning?: (message: string) => void,
): Selected[] {
  const names = [...runs, ...sets].map(({ directory }) => basename(directory));
  const sources = names.map((name, index) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${index + 1})`,
  );
  const fromRuns = runs.flatMap((run, index) => {
    const accepted = acceptedOf(run);
    const drawn = sample(accepted, Math.min(size, accepted.length), seededRandom(seed, 'sample', index));
    const source = sources[index];
    if (accepted.length === 0) onWarning?.(`${source} contributes no instance, because it has accepted none.`);
    return drawn
      .sort((a, b) => a.number - b.number)
      .map(({ instance }) => ({
        path: join(run.directory, instance),
        problemPath: join(run.directory, run.header.experiment.problem),
        source,
      }));
  });
  const fromSets = sets.flatMap(({ directory, model, instances }, index) =>
    instances.map(({ file }) => ({
      path: join(directory, file),
      problemPath: join(directory, model),
      source: sources[runs.length + index],
    })),
  );
  return [...fromRuns, ...fromSets];
}
