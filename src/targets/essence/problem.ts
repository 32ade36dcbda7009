import { resolve } from 'node:path';
import { checkSolution, compile, type Given, parseParameters, readSpecification } from '../../essence/index.js';
import { isKind, parseData } from '../../minizinc/data/index.js';
import { rangesContain } from '../../solver/ranges.js';
import { formatPlace, InputError, messageOf } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { sharedDataOf } from '../shared-data.js';
import type { CheckResult, Problem, ProblemParameter } from '../types.js';
import { modelToMiniZinc, OUTPUT_NAME } from './minizinc.js';

export type EssenceCheck = Pick<CheckResult, 'verdict' | 'reason'>;

export function describeEssenceProblem(path: string): Problem {
  const { sense = 'satisfy', givens } = readSpecification(path);
  const includes = sharedDataOf(resolve(path));
  return { language: 'essence', path: resolve(path), includes, sense, parameters: givens.map(parameterOf) };
}

function parameterOf({ name, place, type, domain }: Given): ProblemParameter {
  let cell = type;
  let dimensions = 0;
  for (; cell.kind === 'matrix'; cell = cell.item) dimensions++;
  const { kind } = cell.kind === 'set' ? cell.item : cell;
  return {
    name,
    type: kind === 'int' || kind === 'bool' || kind === 'enum' ? kind : 'other',
    dimensions,
    // A given without a domain is an enumerated type, whose members the instance lists.
    set: cell.kind === 'set' || domain === undefined,
    place,
  };
}

/** Compiling is deterministic, so the check numbers the variables as the translation did. */
function instantiate(problemPath: string, instancePath: string) {
  const specification = readSpecification(problemPath);
  const givens = parseParameters(readText(instancePath), instancePath, specification);
  const { model, finds } = compile(specification, givens);
  return { specification, givens, model, finds, shown: [...new Set(finds.flatMap((find) => find.variables))] };
}

/** One instance of an Essence problem as a MiniZinc model that needs no data and has the same objective values. */
export function essenceToMiniZinc(problemPath: string, instancePath: string): string {
  const { model, shown } = instantiate(problemPath, instancePath);
  return modelToMiniZinc(model, shown);
}

/** Decodes a solver's answer to `essenceToMiniZinc`'s model, and has the direct evaluator judge it. */
export function checkEssenceSolution(
  problemPath: string,
  instancePath: string,
  dznSolution: string,
  claimedObjective?: number,
): EssenceCheck {
  const { specification, givens, model, finds, shown } = instantiate(problemPath, instancePath);
  const invalid = (reason: string): EssenceCheck => ({ verdict: 'invalid', reason });
  let answer: ReturnType<typeof parseData>;
  try {
    answer = parseData(dznSolution, 'the solution');
  } catch (error) {
    if (error instanceof InputError) return { verdict: 'unchecked', reason: messageOf(error) };
    throw error;
  }
  const found = answer.get(OUTPUT_NAME);
  if (!isKind(found, 'array') || found.items.length !== shown.length) {
    return invalid(`the solution does not give ${OUTPUT_NAME} its ${shown.length} values`);
  }
  const values = new Int32Array(model.domains.length);
  for (const [i, variable] of shown.entries()) {
    const item = found.items[i];
    const value = typeof item === 'object' ? Number.NaN : Number(item);
    if (!rangesContain(model.domains[variable], value)) {
      return invalid(`${OUTPUT_NAME}[${i + 1}] is outside its domain`);
    }
    values[variable] = value;
  }
  const judged = checkSolution(specification, givens, new Map(finds.map((find) => [find.name, find.decode(values)])));
  if (!judged.valid) return invalid(`${formatPlace(judged.place)}: ${judged.reason}`);
  if (claimedObjective !== undefined && claimedObjective !== judged.objective) {
    return invalid(`the objective is ${judged.objective}, not the claimed ${claimedObjective}`);
  }
  return { verdict: 'valid' };
}
