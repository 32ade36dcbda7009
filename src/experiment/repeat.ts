import { improves } from '../evaluation/answers.js';
import { checkSeconds, type Fault, solveAndCheck } from '../evaluation/index.js';
import { isFalseProof, isSameSymptom, refutingObjective, symptomOf } from '../evaluation/symptom.js';
import { objectiveOf } from '../minizinc/messages.js';
import { solverName } from '../settings/layer.js';
import { assertFaultFolder, readFault, readWholeFault, type SavedFault } from '../store/faults.js';
import { isFindingFolder, readFinding } from '../store/findings.js';
import { createRunner, loadProblem, resolveSolver } from '../targets/index.js';
import type { CheckResult, Problem, Runner, SolverRun, TargetSolver } from '../targets/types.js';
import { triesFor } from './findings/shrinking.js';

export interface RepeatOptions {
  /** Another build, in place of the one that had the fault. It gets the same flags. */
  readonly solver?: string;
  readonly signal?: AbortSignal;
}

export interface Repetition {
  readonly fault: SavedFault;
  readonly solver: TargetSolver;
  /** The last run, and the check of its solution. */
  readonly run: SolverRun;
  readonly check?: CheckResult;
  /** `other-fault` means that the solver still goes wrong, but in another way. */
  readonly outcome: 'reproduced' | 'gone' | 'other-fault';
  /** What went wrong this time. */
  readonly reason?: string;
  /** A finding that is known to come and go is tried several times. */
  readonly tries: number;
}

/** Runs a solver again as a folder under `faults/` or `findings/` describes, and compares what happens with the record. */
export async function repeatFault(folder: string, { solver: name, signal }: RepeatOptions = {}): Promise<Repetition> {
  assertFaultFolder(folder);
  const fault = readFault(folder);
  const solver = await resolveSolver({ ...fault.solver, ...(name && { name: solverName(name, process.cwd()) }) });
  const problem = await loadProblem(fault.problemPath, signal, fault.instancePath);
  const recorded = readWholeFault(folder, solver.label);
  const mostTries = isFindingFolder(folder) ? triesFor(readFinding(folder).rate) : 1;
  const runner = createRunner();
  try {
    for (let tries = 1; ; tries++) {
      const result = await repeatOnce({ fault, recorded, solver, problem }, runner, signal);
      if (result.outcome !== 'gone' || tries === mostTries) return { fault, solver, ...result, tries };
    }
  } finally {
    await runner.close();
  }
}

async function repeatOnce(
  { fault, recorded, solver, problem }: { fault: SavedFault; recorded: Fault; solver: TargetSolver; problem: Problem },
  runner: Runner,
  signal?: AbortSignal,
): Promise<Pick<Repetition, 'run' | 'check' | 'outcome' | 'reason'>> {
  const { instancePath, seed, limitSeconds: seconds, memoryBytes } = fault;
  const [runs, checks]: [SolverRun[], CheckResult[]] = [[], []];
  const kept = <Result>(list: Result[], result: Result): Result => list[list.push(result) - 1];
  const watched: Runner = {
    solve: async (...call) => kept(runs, await runner.solve(...call)),
    check: async (...call) => kept(checks, await runner.check(...call)),
    close: () => runner.close(),
  };
  const { faults } = await solveAndCheck(
    { solver, problem, instancePath, seed, seconds, memoryBytes },
    watched,
    signal,
  );
  const [[run], [check], [now]] = [runs, checks, faults];
  if (now)
    return { run, check, outcome: isSameSymptom(now, recorded) ? 'reproduced' : 'other-fault', reason: now.reason };

  const { solution } = recorded;
  if (!isFalseProof(symptomOf(recorded))) {
    const isSameDispute = recorded.kind === 'wrong-answer' && run.unchecked && run.solution === solution;
    return isSameDispute ? { run, outcome: 'reproduced', reason: recorded.reason } : { run, check, outcome: 'gone' };
  }
  const objective = refutingObjective(recorded.reason) ?? objectiveOf(solution ?? '');
  const isRefuted =
    run.claim === 'unsatisfiable' || (run.claim === 'optimal' && improves(problem.sense, objective, run.objective));
  // The recorded solution was checked when it was found, but the user may have edited the model or the data since.
  const limits = { seconds: checkSeconds(seconds), memoryBytes };
  const itsModel = fault.otherSide ? await loadProblem(fault.otherSide.problemPath, signal, instancePath) : problem;
  const witness =
    isRefuted && solution !== undefined && problem.language !== 'none'
      ? await runner.check({ problem: itsModel, instancePath, solution, objective, limits }, signal)
      : undefined;
  if (!isRefuted || witness?.verdict === 'invalid') return { run, check, outcome: 'gone' };
  const reason =
    run.claim === 'optimal'
      ? `it calls the objective ${run.objective} optimal, but the recorded solution has ${objective}`
      : 'it calls the instance unsatisfiable, but a solution is recorded';
  return { run, check, outcome: 'reproduced', reason };
}
