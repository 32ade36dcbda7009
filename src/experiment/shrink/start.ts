// Opens the source that says which smaller instances are valid, and finds the first instance in it.
import { extname } from 'node:path';
import { type Editable, Editor } from '../../generation/editor.js';
import { isExtremeSource } from '../../generation/extremes/source.js';
import { openGenerator } from '../../generation/index.js';
import type { InstanceFormat } from '../../generation/types.js';
import { DEFAULTS, resolveExperiment } from '../../settings/resolve.js';
import type { Settings } from '../../settings/schema.js';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import type { Problem } from '../../targets/types.js';
import { generatorFor, instanceFormat } from '../run/setup.js';
import type { Subject } from './subject.js';

/** The caller closes the editor's source. */
export interface Start {
  readonly editor: Editor;
  readonly first: Editable;
  readonly format: InstanceFormat;
}

/** Goes on with the generator or the samples of the run that made the instance. */
export async function startInRun(
  { instancePath }: Subject,
  run: NonNullable<Subject['run']>,
  origin: NonNullable<Subject['origin']>,
  problem: Problem,
  signal?: AbortSignal,
): Promise<Start> {
  const experiment = resolveExperiment({ settings: run.settings, places: {}, notes: [] });
  const source = await generatorFor({ ...experiment, goal: 'faulty' }, problem, {}, { signal });
  if (!isExtremeSource(source)) throw new Error('this source cannot edit its instances');
  // The ranges of other runs were set to reach some difficulty, and say nothing of what is valid.
  const firm = experiment.goal === 'faulty' ? Object.keys(experiment.parameters ?? {}) : [];
  const editor = new Editor(source, firm, experiment.seed, signal);
  return closingOnError(editor, instanceFormat(problem), () => editor.open(origin, readText(instancePath)));
}

/** Takes a data file as the only sample. What is valid is then what the model takes and any stated rules allow. */
export async function startFromFile(
  file: string,
  problem: Problem,
  { keep, rules, seed = DEFAULTS.seed, memory = DEFAULTS.memory, generatorTime = DEFAULTS.generatorTime }: Settings,
  signal?: AbortSignal,
): Promise<Start> {
  if (problem.language === 'none')
    throw new InputError('without a model, an instance can be shrunk only inside the run that made it', { file });
  const isJson = problem.language === 'minizinc' && extname(file).toLowerCase() === '.json';
  const format = isJson ? 'json' : instanceFormat(problem);
  const samples = { from: [file], keep, rules, probes: false, isLoose: true };
  const limits = { seconds: generatorTime, memoryBytes: memory };
  const source = await openGenerator({ path: problem.path, problem, samples, format, limits }, signal);
  const editor = new Editor(source, [], seed, signal);
  return closingOnError(editor, format, async () => {
    const first = await editor.sample(0);
    if (first) return first;
    throw new InputError(`this data cannot be edited: ${editor.refusal}`, { file });
  });
}

async function closingOnError(editor: Editor, format: InstanceFormat, open: () => Promise<Editable>): Promise<Start> {
  try {
    return { editor, format, first: await open() };
  } catch (error) {
    await editor.source.close();
    throw error;
  }
}
