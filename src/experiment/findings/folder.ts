// Writes the folder of a finding. It holds all that is needed to see the fault, wherever it is moved.
import { mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Fault } from '../../evaluation/index.js';
import { refutingObjective } from '../../evaluation/symptom.js';
import { constraintCount } from '../../formats/flatzinc/shrink.js';
import { writeFault } from '../../store/faults.js';
import { describeFinding, type Finding } from '../../store/findings.js';
import { copyModel } from '../../store/models.js';
import { renamePath, writeDurably } from '../../support/files.js';
import { portablePath } from '../../support/paths.js';
import { shellWord } from '../../support/words.js';
import { flatZincCommand, flatZincFor, miniZincCommand, programScript } from '../../targets/standalone.js';
import type { SolveRequest, TargetSolver } from '../../targets/types.js';
import { bugReport } from './bug-report.js';
import { shrunkFlatZinc } from './flatzinc.js';
import type { Judge } from './judge.js';

export const BUG_REPORT = 'report.md';
const [WHOLE_FLATZINC, SHRUNK_FLATZINC] = ['instance.fzn', 'shrunk.fzn'];
/** Flattening for the folder is not timed, so a limit that was meant for a warm MiniZinc does not bind it. */
const LEAST_FLATTENING_SECONDS = 20;
const UNSTEADY_TRIES = 5;

export interface Content {
  readonly text: string;
  /** Absent for a gap and for the user's own test. `signal` ends the shrinking of the FlatZinc. */
  readonly faulty?: { readonly solver: TargetSolver; readonly fault: Fault; readonly signal?: AbortSignal };
}

/** Replaces the folder only when the new one is complete. */
export async function writeFinding(
  described: Omit<Finding, 'instance' | 'constraints'>,
  { text, faulty }: Content,
  { context: { problem, memoryBytes }, format }: Judge,
): Promise<Finding> {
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
      writeFault(staging, fault, { solver: solver.choice, problemPath, instancePath, memoryBytes });
      const request = { solver, problem, instancePath, seed: fault.seed, limits };
      const { constraints, ...evidence } = await writeInputs(
        request,
        faulty,
        finding,
        portablePath(problemPath, staging),
      );
      finding = { ...finding, constraints };
      writeDurably(join(staging, BUG_REPORT), bugReport({ solver, fault, finding, instanceText: text, ...evidence }));
    }
    describeFinding({ ...finding, folder: staging });
    rmSync(folder, { recursive: true, force: true });
    renamePath(staging, folder);
    return finding;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Writes what the solver reads beside the instance, and returns the commands that run it. */
async function writeInputs(
  request: SolveRequest,
  { fault, signal }: NonNullable<Content['faulty']>,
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
  const shrunk =
    flatZinc && direct ? await shrunkFlatZinc(flatZinc, direct, fault, request, { tries, signal }) : undefined;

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
