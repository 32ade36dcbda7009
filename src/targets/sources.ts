import { edited, modelSources, type Sources, withInstance } from '../minizinc/sources.js';
import { showingAllVariables, withIntegerObjective } from '../minizinc/text/edits.js';
import type { Problem } from './types.js';

/** A MiniZinc problem and its data, as every solver and the check get them. */
export function instanceSources({ path, ordinalObjective }: Problem, instancePath: string): Sources {
  const model = edited(modelSources(path), showingAllVariables);
  return withInstance(ordinalObjective ? edited(model, withIntegerObjective) : model, instancePath);
}
