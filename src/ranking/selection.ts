// Which instances a ranking uses.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { sample } from 'simple-statistics';
import {
  acceptedOf,
  assertModelsUnchanged,
  hasContent,
  MANIFEST,
  type Manifest,
  type Run,
  readManifest,
  readRun,
  restoreInstances,
} from '../store/index.js';
import { InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';

/** JSON comes last because a folder of instances may hold other JSON files. */
const DATA_EXTENSIONS = ['.dzn', '.param', '.json'];

export interface Selected {
  readonly path: string;
  readonly problemPath: string;
  /** The run or set that it comes from. */
  readonly source?: string;
}

interface BenchmarkSet extends Manifest {
  readonly directory: string;
}

export interface Inputs {
  readonly runs: readonly Run[];
  readonly sets: readonly BenchmarkSet[];
  readonly files: readonly string[];
}

/** Sorts the command's arguments into runs, sets and data files. A plain folder stands for its data files. */
export function readInputs(paths: readonly string[], onWarning?: (message: string) => void): Inputs {
  const runs: Run[] = [];
  const sets: BenchmarkSet[] = [];
  const files: string[] = [];
  for (const path of paths) {
    if (!existsSync(path)) throw new InputError('no such run or data file', { file: path });
    if (!statSync(path).isDirectory()) {
      if (DATA_EXTENSIONS.includes(extname(path).toLowerCase())) files.push(path);
      else throw new InputError(`expected a run or a data file (${DATA_EXTENSIONS.join(', ')})`, { file: path });
      continue;
    }
    const names = readdirSync(path).sort();
    const data = DATA_EXTENSIONS.map((extension) =>
      names.filter((name) => extname(name).toLowerCase() === extension),
    ).find((found) => found.length > 0);
    if (data?.length === 1 && data[0] === MANIFEST) sets.push(readSet(resolve(path), onWarning));
    else if (data && !names.includes('journal.jsonl')) files.push(...data.map((name) => join(path, name)));
    else runs.push(restoreInstances(readRun(path), onWarning));
  }
  return { runs, sets, files };
}

function readSet(directory: string, onWarning?: (message: string) => void): BenchmarkSet {
  const manifest = readManifest(directory);
  assertModelsUnchanged(directory, manifest.models ?? {});
  const instances = manifest.instances.filter(({ file, sha256 }) => {
    if (hasContent(join(directory, file), sha256)) return true;
    onWarning?.(`${join(directory, file)} is missing, or is not what the manifest says. It is left out.`);
    return false;
  });
  return { ...manifest, directory, instances };
}

/** Up to `size` accepted instances of each run, drawn with the seed, and all of each set, and every data file. */
export function selectInstances(
  { runs, sets, files }: Inputs,
  size: number,
  seed: number,
  problemPath?: string,
): Selected[] {
  const problemOf = (run: Run) => problemPath ?? join(run.directory, run.header.experiment.problem);
  const names = [...runs, ...sets].map(({ directory }) => basename(directory));
  const sources = names.map((name, index) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${index + 1})`,
  );
  const fromRuns = runs.flatMap((run, index) => {
    const accepted = acceptedOf(run);
    const drawn = sample(accepted, Math.min(size, accepted.length), seededRandom(seed, 'sample', index));
    const source = sources[index];
    return drawn
      .sort((a, b) => a.number - b.number)
      .map(({ instance }) => ({ path: join(run.directory, instance), problemPath: problemOf(run), source }));
  });
  const fromSets = sets.flatMap(({ directory, model, instances }, index) =>
    instances.map(({ file }) => ({
      path: join(directory, file),
      problemPath: problemPath ?? join(directory, model),
      source: sources[runs.length + index],
    })),
  );
  const fromFiles = files.map((path) => {
    if (problemPath === undefined) throw new InputError('a data file needs its model: give --problem', { file: path });
    return { path, problemPath };
  });
  const selected = [...fromRuns, ...fromSets, ...fromFiles];
  if (selected.length === 0) throw new InputError('there is nothing to rank on: these runs accepted no instance');
  return selected;
}
