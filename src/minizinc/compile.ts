import { existsSync } from 'node:fs';
import type { Deadline } from '../processes/deadline.js';
import { InputError, TooLargeError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { readText } from '../support/text.js';
import { interfaceOf, type ModelInterface } from './interface.js';
import {
  type DriverMessage,
  inputErrorOf,
  OBJECTIVE_PROBE,
  OUT_OF_MEMORY,
  OUTPUT_ARGUMENTS,
  parseMessage,
} from './messages.js';
import { modelSources, NO_SOURCES, type Sources, withInput } from './sources.js';
import { optimises } from './text/edits.js';
import { type Driver, type DriverCall, readyDriver, SHARE } from './wasm/driver.js';

/** A solver's MiniZinc library: the embedded one called `name` if there is one, or else the one in `directory`. */
export interface Library {
  readonly name?: string;
  readonly directory?: string;
}

export interface Compiled {
  readonly flatZinc: string;
  /** Turns what a solver prints into values of the model's own variables. */
  readonly outputModel: string;
}

export const FLATZINC_FILE = 'flat.fzn';
const OUTPUT_MODEL_FILE = 'flat.ozn';
/**
 * Lets a model that includes `chuffed.mzn` or `gecode.mzn` be read with another library. The standard library comes
 * first, or those solvers' global constraints would replace its decompositions.
 */
export const SOLVER_INCLUDES = ['std', 'chuffed_internal', 'gecode_presolver'].flatMap((name) => [
  '-I',
  `${SHARE}/${name}`,
]);

export function shippedLibrary(...segments: readonly string[]): Library {
  return { directory: packagePath('mznlib', ...segments) };
}

export function libraryArguments(driver: Driver, { name, directory }: Library): string[] {
  if (name && driver.has(`${SHARE}/${name}`)) return ['-G', name];
  if (!directory) return ['-G', 'std'];
  if (!existsSync(directory)) throw new InputError("the solver's MiniZinc library is missing", { file: directory });
  return ['-G', driver.mount(directory)];
}

/**
 * Runs the driver on some sources and returns its messages, or nothing when time ran out.
 * Throws an InputError for what MiniZinc refuses, and a TooLargeError when it runs out of memory.
 */
export function runDriver(
  driver: Driver,
  sources: Sources,
  { args, seconds, input }: Pick<DriverCall, 'args' | 'seconds' | 'input'>,
): DriverMessage[] | undefined {
  const messages: DriverMessage[] = [];
  const otherLines: string[] = [];
  const exit = driver.run({
    args: [...args, ...sources.inputs],
    files: sources.files,
    input,
    seconds,
    onLine(line) {
      const message = parseMessage(line);
      if (message) messages.push(message);
      else otherLines.push(line);
      return false;
    },
  });
  if (exit.kind === 'time-limit') return undefined;
  const error = messages.find((message) => message.type === 'error');
  if (!error && exit.kind === 'exited' && exit.code === 0) return messages;
  const said = [exit.kind === 'crashed' ? exit.message : '', ...otherLines.slice(-20)].join('\n').trim();
  if (OUT_OF_MEMORY.test(error?.message ?? said)) throw new TooLargeError('MiniZinc ran out of memory');
  throw inputErrorOf(error ?? { type: 'error', message: `MiniZinc failed: ${said}` }, sources);
}

/** Nothing when time ran out. */
export function compile(
  driver: Driver,
  sources: Sources,
  library: Library,
  seconds: Deadline,
  more: readonly string[] = [],
): Compiled | undefined {
  // Compiling needs some solver to be named; only its library matters, and that is replaced.
  const target = ['--solver', 'chuffed', ...libraryArguments(driver, library), ...more];
  const args = [...target, ...OUTPUT_ARGUMENTS, '-c', '--fzn', FLATZINC_FILE, '--ozn', OUTPUT_MODEL_FILE];
  if (!runDriver(driver, sources, { args, seconds })) return undefined;
  return { flatZinc: driver.read(FLATZINC_FILE) ?? '', outputModel: driver.read(OUTPUT_MODEL_FILE) ?? '' };
}

/** Throws a located InputError unless the model can be read with a solver's library. It needs no data. */
export async function assertReadable(modelPath: string, library: Library, data?: string): Promise<void> {
  const driver = await readyDriver();
  const args = ['--solver', 'chuffed', ...libraryArguments(driver, library), '--json-stream', '--model-check-only'];
  runDriver(driver, checkedSources({ modelPath, data }), { args, seconds: Infinity });
}

/** Turns the assignments that a FlatZinc solver printed into data for the model. */
export async function decodeSolution(outputModel: string, assignments: string): Promise<string> {
  const completed = `${outputModel}\n${readText(packagePath('mznlib', 'embedded', 'output.mzn'))}`;
  const sources = { ...NO_SOURCES, files: new Map([[OUTPUT_MODEL_FILE, completed]]) };
  const args = ['--json-stream', '--ozn-file', OUTPUT_MODEL_FILE];
  const messages = runDriver(await readyDriver(), sources, {
    args,
    seconds: Infinity,
    input: `${assignments}\n----------\n`,
  });
  const solution = messages?.find((message) => message.type === 'solution')?.output.dzn;
  if (solution === undefined) throw new Error('MiniZinc made no solution of it');
  return solution;
}

export interface ModelRequest {
  readonly modelPath: string;
  /** More items for the model. */
  readonly extraModel?: string;
  /** In dzn syntax. */
  readonly data?: string;
}

export interface CompileRequest extends ModelRequest {
  readonly library: 'builtin' | 'ortools' | 'std';
  readonly limits?: { readonly seconds: number };
}

/** The options that only check a model ignore data files, so `data` comes as a part of it. */
export function checkedSources({ data, ...request }: ModelRequest): Sources {
  return data ? withInput(sourcesOf(request), 'enums.mzn', data) : sourcesOf(request);
}

function sourcesOf({ modelPath, extraModel, data }: ModelRequest): Sources {
  const model = modelSources(modelPath);
  const extended = extraModel ? withInput(model, 'extra.mzn', extraModel) : model;
  return data ? withInput(extended, 'data.dzn', data) : extended;
}

/**
 * Flattens in this process, which it blocks, so call it in a worker. Nothing when time ran out.
 * Throws a located InputError for a fault of the model or the data, and a TooLargeError when memory runs out.
 */
export async function compileToFlatZinc(request: CompileRequest): Promise<Compiled | undefined> {
  const library = request.library === 'std' ? {} : shippedLibrary(request.library);
  return compile(await readyDriver(), sourcesOf(request), library, request.limits?.seconds ?? Infinity);
}

/** Type-checks a model in this process, which it blocks, so call it in a worker. */
export async function modelInterface(request: ModelRequest): Promise<ModelInterface> {
  const model = checkedSources(request);
  const probed = [...model.files.values()].some(optimises);
  const sources = probed ? withInput(model, 'objective.mzn', `any: ${OBJECTIVE_PROBE} = _objective;`) : model;
  const questions = ['--json-stream', '--model-interface-only', '--model-types-only'];
  const args = ['--solver', 'chuffed', '-G', 'std', ...SOLVER_INCLUDES, ...questions];
  const messages = runDriver(await readyDriver(), sources, { args, seconds: Infinity }) ?? [];
  const message = messages.find((candidate) => candidate.type === 'interface');
  if (!message) throw new InputError('MiniZinc could not describe this model', { file: request.modelPath });
  const ordinal = messages.some((candidate) => candidate.type === 'objective' && candidate.ordinal);
  return interfaceOf(message, sources, ordinal);
}
