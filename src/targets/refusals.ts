// Whether a model takes some data. Unsatisfiable data is taken.
import { isJsonFile } from '../formats/json.js';
import { combined } from '../minizinc/batch.js';
import { compile, SOLVER_INCLUDES } from '../minizinc/compile.js';
import { causeInData } from '../minizinc/data/cause.js';
import { isContradiction } from '../minizinc/features.js';
import { modelDeclarations, modelSources, type Sources } from '../minizinc/sources.js';
import { readyDriver } from '../minizinc/wasm/driver.js';
import { withDeadline } from '../processes/deadline.js';
import { InputError, TooLargeError } from '../support/errors.js';
import { readText } from '../support/text.js';
import { instanceSources } from './sources.js';
import type { Problem } from './types.js';

/** Flattening many together gains nothing once each takes as long as a start of MiniZinc. */
const BATCH_SECONDS = { first: 1, each: 0.2 };

export interface Refusal {
  /** With the place at which the model objects. */
  readonly message: string;
  /** The message without its place, when that is in the data file. */
  readonly reason: string;
  /** In the data file. */
  readonly line?: number;
}

/** Gecode's library takes most global constraints whole, so it flattens fastest. */
async function flatten(sources: Sources, seconds: number) {
  return compile(await readyDriver(), sources, { name: 'gecode_presolver' }, seconds, SOLVER_INCLUDES);
}

/** Nothing when the model takes the data, or is still flattening when time is up. */
export async function refusalOf(problem: Problem, file: string, seconds: number): Promise<Refusal | undefined> {
  try {
    if (problem.language === 'minizinc') await flatten(instanceSources(problem, file), seconds);
    else {
      const { essenceToMiniZinc } = await import('./essence/index.js');
      withDeadline(seconds, () => essenceToMiniZinc(problem.path, file));
    }
    return undefined;
  } catch (error) {
    if (error instanceof TooLargeError) return undefined;
    if (!(error instanceof InputError)) throw error;
    const refusal = ({ message, reason, place }: InputError, line?: number): Refusal =>
      place?.file === file ? { message, reason, line: place.line || line } : { message, reason: message, line };
    if (problem.language !== 'minizinc') return refusal(error);
    try {
      return refusal(error, causeInData(error, file, readText(file), modelDeclarations(problem.path)).line);
    } catch (clearer) {
      if (clearer instanceof InputError) return refusal(clearer);
      throw clearer;
    }
  }
}

/** True when one run of MiniZinc shows that a model takes all these files. False says nothing about them. */
export async function takesAll({ path }: Problem, files: readonly string[]): Promise<boolean> {
  const data = files.map((file) => ({ text: readText(file), json: isJsonFile(file) }));
  try {
    const seconds = BATCH_SECONDS.first + BATCH_SECONDS.each * files.length;
    const compiled = await flatten(combined(modelSources(path), data), seconds);
    // MiniZinc stops at the first contradiction, and so would not see a fault in a later file.
    return compiled !== undefined && !isContradiction(compiled.flatZinc);
  } catch (error) {
    if (error instanceof InputError || error instanceof TooLargeError) return false;
    throw error;
  }
}
