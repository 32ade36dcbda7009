// Which instances a ranking uses.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { sample } from 'simple-statistics';
import { acceptedOf, type Run, readRun, restoreInstances } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';

/** JSON comes last because a folder of instances may hold other JSON files. */
const DATA_EXTENSIONS = ['.dzn', '.param', '.json'];

export interface Selected {
  readonly path: string;
  readonly problemPath: string;
  /** The run that it comes from. */
  readonly source?: string;
}

export interface Inputs {
  readonly runs: readonly Run[];
  readonly files: readonly string[];
}

/** Sorts the command's arguments into runs and data files. A plain folder stands for its data files. */
export function readInputs(paths: readonly string[], onWarning?: (message: string) => void): Inputs {
  const runs: Run[] = [];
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
    if (data && !names.includes('journal.jsonl')) files.push(...data.map((name) => join(path, name)));
    else runs.push(restoreInstances(readRun(path), onWarning));
  }
  return { runs, files };
}

/** Up to `size` accepted instances of each run, drawn with the seed, and every data file. */
export function selectInstances({ runs, files }: Inputs, size: number, seed: number, problemPath?: string): Selected[] {
  const problemOf = (run: Run) => problemPath ?? join(run.directory, run.header.experiment.problem);
  const nameOf = (run: Run) => basename(run.directory);
  const fromRuns = runs.flatMap((run, index) => {
    const accepted = acceptedOf(run);
    const drawn = sample(accepted, Math.min(size, accepted.length), seededRandom(seed, 'sample', index));
    const ambiguous = runs.some((other) => other !== run && nameOf(other) === nameOf(run));
    const source = ambiguous ? `${nameOf(run)} (${index + 1})` : nameOf(run);
    return drawn
      .sort((a, b) => a.number - b.number)
      .map(({ instance }) => ({ path: join(run.directory, instance), problemPath: problemOf(run), source }));
  });
  const fromFiles = files.map((path) => {
    if (problemPath === undefined) throw new InputError('a data file needs its model: give --problem', { file: path });
    return { path, problemPath };
  });
  const selected = [...fromRuns, ...fromFiles];
  if (selected.length === 0) throw new InputError('there is nothing to rank on: these runs accepted no instance');
  return selected;
}
