import { checkSeconds } from '../evaluation/index.js';
import { readFault, type SavedFault } from '../store/faults.js';
import { createRunner, loadProblem, resolveSolver } from '../targets/index.js';
import type { CheckResult, SolverRun, TargetSolver } from '../targets/types.js';

export interface Repetition {
  readonly fault: SavedFault;
  readonly solver: TargetSolver;
  readonly run: SolverRun;
  readonly check?: CheckResult;
}

/** Runs a solver again as a folder under `faults/` describes, and checks any solution that it gives. */
export async function repeatFault(folder: string, signal?: AbortSignal): Promise<Repetition> {
  const fault = readFault(folder);
  const { instancePath, seed, limitSeconds: seconds, memoryBytes } = fault;
  const solver = await resolveSolver(fault.solver);
  const problem = await loadProblem(fault.problemPath, signal, instancePath);
  const runner = createRunner();
  try {
    const run = await runner.solve({ solver, problem, instancePath, seed, limits: { seconds, memoryBytes } }, signal);
    const { solution, objective } = run;
    if (solution === undefined || run.unchecked) return { fault, solver, run };
    const limits = { seconds: checkSeconds(seconds), memoryBytes };
    return {
      fault,
      solver,
      run,
      check: await runner.check({ solver, problem, instancePath, solution, objective, limits }, signal),
    };
  } finally {
    await runner.close();
  }
}
