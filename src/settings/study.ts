// The keys of a study. Most are those of an experiment, and apply to each of the study's runs.
import { dirname, isAbsolute, resolve } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { SCORINGS } from '../evaluation/index.js';
import { portablePath } from '../support/paths.js';
import { readYaml } from '../support/yaml.js';
import { withParameterFile } from '../targets/solvers/parameter-file.js';
import {
  absolutePath,
  definedKeys,
  type Layer,
  type LayerSource,
  parseKeys,
  solverName,
  withAbsolutePaths,
} from './layer.js';
import { experimentSchema, NESTED_KEYS, type SolverSetting } from './schema.js';
import { formatMemory } from './units.js';

const { shape } = experimentSchema;
const name = shape.problem.unwrap();

/** The keys of an experiment that say what the problem is and where its instances come from. */
export const sourceSchema = experimentSchema.pick({
  problem: true,
  generator: true,
  from: true,
  data: true,
  keep: true,
  rules: true,
  repair: true,
  parameters: true,
  start: true,
  rename: true,
});

const problemDetails = sourceSchema.extend({
  problem: name.describe('A bundled problem, a model, or a folder that holds a model and its data or generator.'),
  name: name.optional().describe('Its name in results, and that of its folder in the study.'),
  real: shape.from.describe('Data files, or folders of them, on which the solvers are ranked too.'),
});

export type ProblemSetting = z.output<typeof problemDetails>;

const problem = z.union([name.transform((only): ProblemSetting => ({ problem: only })), problemDetails], {
  error: 'expected a bundled problem, a folder, or a mapping with "problem"',
});

/** The keys that a study hands on to its runs. */
export const sharedSchema = experimentSchema.pick({
  minTime: true,
  maxTime: true,
  maxRatio: true,
  oracle: true,
  oracleTime: true,
  generatorTime: true,
  memory: true,
  types: true,
  runsPerInstance: true,
  clock: true,
  confirm: true,
  strategy: true,
  coverage: true,
  test: true,
  count: true,
  budget: true,
  jobs: true,
  executor: true,
  slurm: true,
});

/** One item may stand where a list of them is expected. */
function listOf<Item>(item: z.ZodType<Item>) {
  const asList = (value: unknown): unknown => (Array.isArray(value) ? value : [value]);
  return z.preprocess(asList, z.array(item).min(1, 'is empty'));
}

export const studySchema = sharedSchema
  .extend({
    problems: listOf(problem),
    solvers: listOf<SolverSetting>(shape.solver.unwrap()),
    pairs: z.array(z.tuple([name, name], { error: 'expected two solvers, as in [chuffed, sat]' })),
    real: name,
    sample: shape.count,
    scoring: z.enum(SCORINGS),
    wholeSeconds: z.boolean(),
    wallTime: shape.wallTime,
    seed: shape.seed,
    out: shape.out,
  })
  .partial();

/** The keys of a study's file, as a user or a program writes them. */
export type StudyInput = Omit<z.input<typeof studySchema>, 'problems' | 'solvers'> & {
  readonly problems?: readonly z.input<typeof problem>[];
  readonly solvers?: readonly NonNullable<z.input<typeof shape.solver>>[];
};

export type StudySettings = z.output<typeof studySchema>;

export interface StudyLayer extends Omit<Layer, 'settings'> {
  readonly settings: StudySettings;
}

export const STUDY_KEYS = Object.keys(studySchema.shape);

/** Those of the settings that a schema has a key for. */
export function keysIn<Schema extends z.ZodObject>(schema: Schema, settings: z.output<Schema>): z.output<Schema> {
  const kept = Object.entries(definedKeys(settings)).filter(([key]) => key in schema.shape);
  return Object.fromEntries(kept) as z.output<Schema>;
}

export function checkStudy(input: unknown, { directory, places = {} }: LayerSource): StudyLayer {
  const known = { outer: STUDY_KEYS, nested: [...NESTED_KEYS, ...Object.keys(problemDetails.shape)] };
  const parsed = parseKeys(studySchema, input, places, known);
  const notes: string[] = [];
  const located = (choice: SolverSetting): SolverSetting => {
    const read = withParameterFile({ ...choice, name: solverName(choice.name, directory) });
    notes.push(...read.notes);
    return read.choice;
  };
  const settings = definedKeys({
    ...parsed,
    problems: parsed.problems?.map((one) => ({
      ...one,
      ...withAbsolutePaths(keysIn(sourceSchema, one), directory),
      ...(one.real && { real: one.real.map((path) => absolutePath(path, directory)) }),
    })),
    solvers: parsed.solvers?.map(located),
    oracle: parsed.oracle && located(parsed.oracle),
    real: parsed.real && absolutePath(parsed.real, directory),
    out: parsed.out && absolutePath(parsed.out, directory),
  });
  return { settings, places, notes };
}

export function readStudyFile(file: string): StudyLayer {
  const { value, places } = readYaml(file);
  return checkStudy(value, { directory: dirname(resolve(file)), places });
}

/** The later layer wins, and `slurm` merges key by key. */
export function mergeStudies(earlier: StudyLayer, later: StudyLayer): StudyLayer {
  const slurm = (earlier.settings.slurm ?? later.settings.slurm) && {
    ...earlier.settings.slurm,
    ...later.settings.slurm,
  };
  const stillApply = Object.entries(earlier.places).filter(([path]) => !(path.split('.')[0] in later.settings));
  return {
    settings: definedKeys({ ...earlier.settings, ...later.settings, slurm }),
    places: { ...Object.fromEntries(stillApply), ...later.places },
    notes: [...earlier.notes, ...later.notes],
  };
}

/** The keys that give this study again when they are read from a file in `directory`. */
export function portableStudy({ out: _, ...settings }: StudySettings, directory: string): StudyInput {
  const portable = (path: string): string => (isAbsolute(path) ? portablePath(path, directory) : path);
  const problems = settings.problems?.map((one) =>
    definedKeys({
      ...one,
      problem: portable(one.problem),
      generator: one.generator && portable(one.generator),
      rules: one.rules && portable(one.rules),
      repair: one.repair && portable(one.repair),
      from: one.from?.map(portable),
      data: one.data?.map(portable),
      real: one.real?.map(portable),
    }),
  );
  return definedKeys({
    ...settings,
    problems,
    real: settings.real && portable(settings.real),
    memory: settings.memory && formatMemory(settings.memory),
  });
}

export function studyText(settings: StudyInput): string {
  const heading = '# The settings of this study. Times are in seconds; paths start at this file.\n';
  return heading + stringify(settings, { aliasDuplicateObjects: false });
}
