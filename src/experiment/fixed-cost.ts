import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { includesOf } from '../minizinc/text/items.js';
import { withScratch } from '../processes/scratch.js';
import { readText } from '../support/text.js';
import { SetUpError } from '../targets/index.js';
import type { Problem, Runner, SolveRequest } from '../targets/types.js';

const RUNS = 2;
/** No solver that works needs this long for nothing. */
const LIMIT_SECONDS = 20;

/**
 * The time that a solver is charged for an instance with nothing in it: reading the libraries that the problem
 * includes, and starting a native program. Nothing if it gives no answer, which its first real run will explain.
 */
export function fixedCost(
  { solver, problem, limits }: Pick<SolveRequest, 'solver' | 'problem' | 'limits'>,
  runner: Runner,
  signal?: AbortSignal,
): Promise<number | undefined> {
  // Only a program's author knows what an empty instance of it looks like.
  if (solver.program && solver.program.input !== 'dimacs') return Promise.resolve(undefined);
  return withScratch(async (folder) => {
    const [path, instancePath] = ['empty.mzn', 'empty.dzn'].map((name) => join(folder, name));
    const includes = librariesOf(problem).map((name) => `include ${JSON.stringify(name)};\n`);
    writeFileSync(path, `${includes.join('')}var 1..2: autoig_empty;\nsolve satisfy;\n`);
    writeFileSync(instancePath, '');
    const request: SolveRequest = {
      solver,
      problem: { language: 'minizinc', path, includes: [], sense: 'satisfy', parameters: [] },
      instancePath,
      seed: 1,
      limits: { ...limits, seconds: LIMIT_SECONDS },
      fullSeconds: limits.seconds,
    };
    const times: number[] = [];
    while (times.length < RUNS) {
      const { claim, seconds } = await runner.solve(request, signal).catch((error: unknown) => {
        // A library that cannot compile what the model includes cannot compile the model, which the user knows by name.
        throw error instanceof SetUpError ? new SetUpError(error.message.replaceAll(path, () => problem.path)) : error;
      });
      if (claim !== 'satisfiable') return undefined;
      times.push(seconds);
    }
    return Math.min(...times);
  });
}

function librariesOf({ language, path, includes }: Problem): string[] {
  if (language !== 'minizinc') return [];
  const own = new Set(includes.map((file) => basename(file)));
  const names = [path, ...includes].flatMap((file) => includesOf(readText(file)).map(({ name }) => name));
  return [...new Set(names)].filter((name) => !own.has(basename(name)));
}
