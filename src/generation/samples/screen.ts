// Screens an instance: flattens the problem with its data, to see whether the model accepts it.

import { compile, SOLVER_INCLUDES } from '../../minizinc/compile.js';
import { isContradiction } from '../../minizinc/features.js';
import { modelSources, withInput } from '../../minizinc/sources.js';
import { withUsedGlobals } from '../../minizinc/used-globals.js';
import { readyDriver } from '../../minizinc/wasm/driver.js';
import { Timer } from '../../processes/clock.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import type { Screening } from '../types.js';

export async function screen(modelPath: string, data: string, seconds: number, format = 'dzn'): Promise<Screening> {
  const sources = withInput(modelSources(modelPath), `candidate.${format}`, data);
  await readyDriver();
  const timer = new Timer(seconds);
  try {
    // Gecode's library keeps most global constraints without decomposing them, so it flattens fastest.
    const compiled = await withUsedGlobals(sources, async (used) =>
      compile(await readyDriver(), used, { name: 'gecode_presolver' }, seconds, SOLVER_INCLUDES),
    );
    return {
      verdict: !compiled ? 'undecided' : isContradiction(compiled.flatZinc) ? 'contradictory' : 'accepted',
      seconds: timer.elapsed(),
    };
  } catch (error) {
    if (error instanceof TooLargeError) return { verdict: 'undecided', seconds: timer.elapsed() };
    if (!(error instanceof InputError)) throw error;
    return { verdict: 'refused', reason: error.message, seconds: timer.elapsed() };
  }
}
