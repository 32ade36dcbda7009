import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { assertReadable, decodeSolution, type Library } from '../../minizinc/compile.js';
import { interfaceWithEnums } from '../../minizinc/enums.js';
import { featuresOf, isWhole } from '../../minizinc/features.js';
import { exposeObjective, outputNames, type Printout } from '../../minizinc/printed.js';
import type { Sources } from '../../minizinc/sources.js';
import { settingUp } from '../../processes/serve.js';
import type { Report, Termination } from '../events.js';
import { refusalOf, takesAll } from '../refusals.js';
import { sharedDataOf } from '../shared-data.js';
import type { EmbeddedRoute, EngineRoute, WorkerRoute } from '../solvers/route.js';
import type { CheckRequest, Problem, SolveRequest } from '../types.js';
import { checkSolution } from './check.js';
import { convertData } from './data-formats.js';
import { firstFormula, nextFormula } from './dimacs.js';
import { solveEmbedded } from './embedded.js';
import { solveWithEngine } from './engine.js';
import { exportInstance } from './export.js';
import { flattenFor, prepareSources, TimedPart } from './timed.js';
import { warmUp } from './warm-up.js';

/** Everything that a solver worker does. Each job takes plain data and returns plain data. */
export const jobs = {
  async describe({ path, dataPath }: { path: string; dataPath?: string }): Promise<Problem> {
    if (/\.essence$/i.test(path)) return (await import('../essence/index.js')).describeEssenceProblem(path);
    const { includes, sense, parameters, ordinalObjective, enumData } = await interfaceWithEnums(path, dataPath);
    return {
      language: 'minizinc',
      path,
      includes: [...new Set([...includes, ...sharedDataOf(path)])],
      sense,
      parameters,
      ...(ordinalObjective && { ordinalObjective }),
      ...(enumData && { enumData }),
    };
  },

  validate({ problem, instancePath, seconds }: { problem: Problem; instancePath: string; seconds: number }) {
    return refusalOf(problem, instancePath, seconds);
  },

  takesAll({ problem, files }: { problem: Problem; files: readonly string[] }) {
    return takesAll(problem, files);
  },

  readWith({ path, library, enumData }: { path: string; library: Library; enumData?: string }) {
    return assertReadable(path, library, enumData);
  },

  warmUp({ request, route }: { request: SolveRequest; route: WorkerRoute }) {
    return warmUp(request, route);
  },

  solve({ request, route }: { request: SolveRequest; route: EmbeddedRoute | EngineRoute }, report: Report) {
    return route.kind === 'embedded' ? solveEmbedded(request, route, report) : solveWithEngine(request, route, report);
  },

  /** Writes FlatZinc for a solver that is a program. `printout` is absent when the run is already over. */
  async flatten({ request, library, file }: { request: SolveRequest; library: Library; file: string }, report: Report) {
    let printout: Printout | undefined;
    const termination = await flattenFor(request, library, report, (compiled, part) => {
      // The clock stops here, because handing the FlatZinc over is our work and not the solver's.
      const flattened = part.end('exited');
      const { flatZinc, objective } = exposeObjective(compiled.flatZinc);
      writeFileSync(file, flatZinc);
      printout = { names: outputNames(flatZinc), objective };
      return flattened;
    });
    return { termination, printout };
  },

  /** Turns an Essence problem into MiniZinc for a native driver. */
  async translate({
    problem,
    instancePath,
    limits,
  }: SolveRequest): Promise<{ termination: Termination; sources?: Sources }> {
    const sourcesWithin = await settingUp(() => prepareSources(problem, instancePath));
    const part = new TimedPart(limits);
    try {
      const sources = sourcesWithin(part);
      return { termination: part.end(sources ? 'exited' : 'time-limit'), sources };
    } catch (error) {
      return { termination: part.fail(error) };
    }
  },

  async measure(file: string, report: Report): Promise<void> {
    const flatZinc = existsSync(file) ? readFileSync(file, 'latin1') : '';
    if (isWhole(flatZinc)) report({ kind: 'features', features: featuresOf(flatZinc) });
  },

  convertData,
  firstFormula,
  nextFormula,
  export: exportInstance,

  decode({ outputModel, assignments }: { outputModel: string; assignments: string }) {
    return decodeSolution(outputModel, assignments);
  },

  check(request: CheckRequest) {
    return checkSolution(request);
  },
};

export type JobName = keyof typeof jobs;
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;

export interface JobRequest {
  readonly name: JobName;
  readonly input: unknown;
}

export interface JobResponse {
  readonly output: unknown;
  readonly residentBytes: number;
}
