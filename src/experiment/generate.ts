import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { generateInstances, variedInstances } from '../generation/index.js';
import type { GenerationFailure, InstanceFormat } from '../generation/types.js';
import type { VariedGeneration } from '../generation/varied-instances.js';
import { withCopies } from '../inputs/copies.js';
import { withProject } from '../inputs/project.js';
import type { ParameterValue } from '../racing/space.js';
import { checkLayer } from '../settings/layer.js';
import { checkSource, DEFAULTS, generatorPath, problemPath } from '../settings/resolve.js';
import type { ExperimentInput, Settings } from '../settings/schema.js';
import { beginActivity, refreshActivity } from '../support/activity.js';
import { InputError } from '../support/errors.js';
import { assertWritable, writeDurably } from '../support/files.js';
import { loadProblem } from '../targets/index.js';
import { instanceFormat } from './run/setup.js';

const DEFAULT_SECONDS = 60;

export interface GenerateOptions
  extends Pick<
    ExperimentInput,
    | 'problem'
    | 'data'
    | 'from'
    | 'keep'
    | 'rules'
    | 'types'
    | 'repair'
    | 'rename'
    | 'generatorTime'
    | 'memory'
    | 'seed'
    | 'count'
  > {
  /** A bundled name, or an `.essence` or `.mzn` file. Needed unless there is `from`. */
  readonly generator?: string;
  /** The value of each given. With `from`, a string may be a range, and what is left out is drawn for each instance. */
  readonly set?: Readonly<Record<string, ParameterValue>>;
  /** The default is `dzn`, or `param` for an Essence problem. */
  readonly format?: InstanceFormat;
  /** A directory that gets a new file for each instance. Files that are there already stay. */
  readonly out?: string;
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
}

export interface Generated {
  readonly instances: readonly {
    readonly text: string;
    readonly file?: string;
    /** The name of the sample that it was made from. */
    readonly sample?: string;
  }[];
  /** Why there are fewer than `count`. */
  readonly failure?: GenerationFailure;
}

/** Generates different instances: of one configuration of a generator, or from samples. */
export async function generate({ set, format, signal, onNote, ...keys }: GenerateOptions): Promise<Generated> {
  const settings = withProject(checkLayer(keys, { directory: process.cwd() }).settings);
  const { from, data, rules } = settings;
  checkSource({ settings, places: {} });
  if (!from && settings.generator === undefined)
    throw new InputError('this needs a generator (--generator), or a problem and samples (--problem and --from)');
  if (settings.types === 'unsat')
    throw new InputError('generate cannot make unsatisfiable instances: "types" is sat or all');
  if (settings.types === 'sat' && !from) throw new InputError('"types" (--types sat) needs samples (--from) here');
  const options = { set, format, signal, onNote };
  if (settings.problem === undefined) {
    if (data) throw new InputError('shared data (--data) needs its problem (--problem)');
    return generateWith(settings, options);
  }
  return withCopies({ problem: problemPath(settings.problem), data, from, rules }, onNote, (copies) =>
    generateWith({ ...settings, problem: copies.problem, from: from && copies.from, rules: copies.rules }, options),
  );
}

async function generateWith(
  settings: Settings,
  { set = {}, format: wanted, signal, onNote }: GenerateOptions,
): Promise<Generated> {
  const { problem: model, from, keep, rules, count = 1 } = settings;
  const path = from ? (model ?? '') : generatorPath(settings.generator as string);
  const problem = model === undefined ? undefined : await loadProblem(model, signal, from?.toSorted()[0]);
  const format = wanted ?? (problem ? instanceFormat(problem) : 'dzn');
  const freshFile =
    settings.out === undefined ? undefined : fileNamer(settings.out, basename(path, extname(path)), format);
  const generations: AsyncIterable<VariedGeneration> = (from ? variedInstances : generateInstances)({
    samples: from && { from, keep, rules, probes: true },
    path,
    repairPath: settings.repair,
    rename: settings.rename,
    problem,
    format,
    limits: { seconds: settings.generatorTime ?? DEFAULT_SECONDS, memoryBytes: settings.memory ?? DEFAULTS.memory },
    set: Object.fromEntries(Object.entries(set).map(([name, value]) => [name, String(value)])),
    count,
    wantsSolutions: settings.types === 'sat',
    seed: settings.seed ?? DEFAULTS.seed,
    signal,
    onNote,
  });

  const instances: Generated['instances'][number][] = [];
  const end = beginActivity(() => [`Generating instances: ${instances.length} of ${count}`]);
  try {
    for await (const generation of generations) {
      if (generation.status !== 'generated') return { instances, failure: generation };
      const file = freshFile?.();
      if (file) writeDurably(file, generation.text);
      const { text, sample } = generation;
      instances.push({ text, file, ...(sample !== undefined && { sample }) });
      refreshActivity();
    }
    return { instances };
  } finally {
    end();
  }
}

function fileNamer(directory: string, stem: string, format: InstanceFormat): () => string {
  assertWritable(directory, 'directory');
  let number = 0;
  return () => {
    for (;;) {
      const file = join(directory, `${stem}-${String(++number).padStart(4, '0')}.${format}`);
      if (!existsSync(file)) return file;
    }
  };
}
