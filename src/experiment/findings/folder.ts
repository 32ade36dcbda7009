// Writes the folder of a finding. It holds all that is needed to see the fault, wherever it is moved.
import { mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Fault } from '../../evaluation/index.js';
import { isFalseProof, refutingObjective, symptomOf } from '../../evaluation/symptom.js';
import { constraintCount } from '../../formats/flatzinc/shrink.js';
import { writeFault } from '../../store/faults.js';
import { describeFinding, type Finding } from '../../store/findings.js';
import { copyModel } from '../../store/models.js';
import { renamePath, writeDurably } from '../../support/files.js';
import { portablePath } from '../../support/paths.js';
import { shellWord } from '../../support/words.js';
import { flatZincCommand, flatZincFor, miniZincCommand, programScript } from '../../targets/standalone.js';
import type { Problem, SolveRequest, TargetSolver } from '../../targets/types.js';
import { bugReport } from './bug-report.js';
import { shrunkFlatZinc } from './flatzinc.js';
import type { Judge } from './judge.js';

export const BUG_REPORT = 'report.md';
const [WHOLE_FLATZINC, SHRUNK_FLATZINC] = ['instance.fzn', 'shrunk.fzn'];
/** Flattening for the folder is not timed, so a limit that was meant for a warm MiniZinc does not bind it. */
const LEAST_FLATTENING_SECONDS = 20;
const UNSTEADY_TRIES = 5;

/** A fault, with the solver and the model that gave it. */
export interface FaultyRun {
  readonly fault: Fault;
  readonly solver: TargetSolver;
  readonly problem: Problem;
  /** In a comparison of two models, the other one and its solver. */
  readonly otherSide?: { readonly solver: TargetSolver; readonly problem: Problem };
}

export interface Content {
  readonly text: string;
  /** Absent for a gap and for the user's own test. `signal` ends the shrinking of the FlatZinc. */
  readonly faulty?: FaultyRun & { readonly signal?: AbortSignal };
}

/** Replaces the folder only when the new one is complete. */
export async function writeFinding(
  described: Omit<Finding, 'instance' | 'constraints'>,
  { text, faulty }: Content,
  { context, format }: Judge,
): Promise<Finding> {
  const [{ problem }, { memoryBytes }] = [faulty ?? context, context];
  const { folder } = described;
  const staging = join(dirname(folder), `.${basename(folder)}.partial`);
  rmSync(staging, { recursive: true, force: true });
  mkdirSync(staging, { recursive: true });
  try {
    let finding: Finding = { ...described, instance: `instance.${format}` };
    const instancePath = join(staging, finding.instance);
    writeDurably(instancePath, text);
    // A model's other files may have any names, so such a model gets a folder of its own.
    const [problemPath] = copyModel(
      [problem.path, ...problem.includes],
      join(staging, problem.includes.length > 0 ? 'model' : ''),
    );
    if (faulty) {
      const { solver, fault } = faulty;
      const limits = { seconds: fault.limitSeconds, memoryBytes };
      const otherSide = faulty.otherSide && copyOtherSide(faulty.otherSide, staging);
      writeFault(staging, fault, { solver: solver.choice, problemPath, instancePath, memoryBytes, otherSide });
      const request = { solver, problem, instancePath, seed: fault.seed, limits };
      const { constraints, ...evidence } = await writeInputs(
        request,
        faulty,
        finding,
        portablePath(problemPath, staging),
      );
      finding = { ...finding, constraints };
      const otherModel = otherSide && portablePath(otherSide.problemPath, staging);
      const report = bugReport({ solver, fault, finding, instanceText: text, otherModel, ...evidence });
      writeDurably(join(staging, BUG_REPORT), report);
    }
    describeFinding({ ...finding, folder: staging });
    rmSync(folder, { recursive: true, force: true });
    renamePath(staging, folder);
    return finding;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function copyOtherSide({ solver, problem }: NonNullable<FaultyRun['otherSide']>, folder: string) {
  const [problemPath] = copyModel([problem.path, ...problem.includes], join(folder, 'other-model'));
  return { solver: solver.choice, problemPath };
}

/** Writes what the solver reads beside the instance, and returns the commands that run it. */
async function writeInputs(
  request: SolveRequest,
  { fault, otherSide, signal }: NonNullable<Content['faulty']>,
  { instance, rate }: Finding,
  model: string,
) {
  const { solver, problem, limits } = request;
  const folder = dirname(request.instancePath);
  const untimed = { ...request, limits: { ...limits, seconds: Math.max(limits.seconds, LEAST_FLATTENING_SECONDS) } };
  if (solver.program) {
    const asked = solver.program.input === 'dimacs' ? untimed : request;
    return { script: await programScript(solver.program, asked, folder, refutingObjective(fault.reason)) };
  }
  const line = (words: readonly string[], ...files: string[]) =>
    [...words, ...files.map((file) => file.replace(/^-/, './-'))].map(shellWord).join(' ');
  const [flatZinc, direct, driven] = [
    await flatZincFor(untimed),
    await flatZincCommand(request),
    await miniZincCommand(request),
  ];
  if (flatZinc !== undefined) writeDurably(join(folder, WHOLE_FLATZINC), flatZinc);
  const tries = rate.seen < rate.tries ? UNSTEADY_TRIES : 1;
  // Another model's solution is no solution of this FlatZinc, so it proves nothing about a part of it.
  const isShown = !(otherSide && isFalseProof(symptomOf(fault)));
  const shrunk =
    flatZinc && direct && isShown
      ? await shrunkFlatZinc(flatZinc, direct, fault, request, { tries, signal })
      : undefined;

  const byMiniZinc = driven && problem.language === 'minizinc' ? line(driven, model, instance) : undefined;
  const onFlatZinc = flatZinc && (direct ?? driven) ? line(direct ?? driven ?? [], WHOLE_FLATZINC) : undefined;
  // The program's own command comes first if it was seen to show the fault.
  const command = (shrunk ? onFlatZinc : byMiniZinc) ?? onFlatZinc ?? 'autoig repeat .';
  if (!flatZinc || !direct || !shrunk) return { script: [command] };
  writeDurably(join(folder, SHRUNK_FLATZINC), shrunk.text);
  return {
    script: [command],
    shrunk: { command: line(direct, SHRUNK_FLATZINC), output: shrunk.output },
    constraints: { before: constraintCount(flatZinc), after: constraintCount(shrunk.text) },
  };
}
