// Shrinks the FlatZinc of a fault, by running the solver's own program on it.
import { improves } from '../../evaluation/answers.js';
import type { Fault } from '../../evaluation/index.js';
import { FALSE_OPTIMUM, FALSE_UNSATISFIABLE, refutingObjective, symptomOf } from '../../evaluation/symptom.js';
import { readFlatZinc } from '../../formats/flatzinc/index.js';
import { constraintCount, shrinkFlatZinc } from '../../formats/flatzinc/shrink.js';
import { Solver } from '../../solver/index.js';
import { beginActivity, refreshActivity } from '../../support/activity.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import { solveFlatZincText } from '../../targets/running/flatzinc-file.js';
import type { SolveRequest } from '../../targets/types.js';
import { untilStopped } from './shrinking.js';

type DirectRun = Awaited<ReturnType<typeof solveFlatZincText>>;

/** How long the built-in solver may take to show that a printed solution cannot be completed. */
const CHECK_SECONDS = 1;

export interface ShrunkFlatZinc {
  readonly text: string;
  /** What the solver's program printed for it, or how it crashed. */
  readonly output: string;
}

/**
 * Nothing unless the program shows the fault on the whole FlatZinc. A false proof needs no referee here, because the
 * solution that refutes it stays a solution when constraints are dropped. `tries` is for a fault that comes and goes.
 */
export async function shrunkFlatZinc(
  flatZinc: string,
  command: readonly string[],
  fault: Fault,
  request: SolveRequest,
  { tries, signal }: { readonly tries: number; readonly signal?: AbortSignal },
): Promise<ShrunkFlatZinc | undefined> {
  let best: ShrunkFlatZinc | undefined;
  const shows = showingOf(fault, request);
  const holds = async (text: string): Promise<boolean> => {
    for (let left = tries; left > 0; left--) {
      const run = await solveFlatZincText(command, text, request, signal);
      if (!shows(run, text)) continue;
      best = { text, output: run.message ?? run.output };
      refreshActivity();
      return true;
    }
    return false;
  };
  const end = beginActivity(() => [`Shrinking the FlatZinc: ${constraintCount(best?.text ?? flatZinc)} constraints`]);
  await untilStopped([signal], async () => {
    // A program that fails on anything is being started wrongly, for instance with a flag that is meant for MiniZinc.
    const goal = request.problem.sense === 'satisfy' ? 'satisfy' : `${request.problem.sense} x`;
    const trivial = `var 1..2: x :: output_var;\nsolve ${goal};\n`;
    if (fault.kind === 'solver-error' && (await solveFlatZincText(command, trivial, request, signal)).stop === 'error')
      return;
    if (await holds(flatZinc)) await shrinkFlatZinc(flatZinc, holds);
  }).finally(end);
  return best;
}

function showingOf(fault: Fault, { problem }: SolveRequest): (run: DirectRun, flatZinc: string) => boolean {
  const symptom = symptomOf(fault);
  if (symptom === FALSE_UNSATISFIABLE) return ({ claim }) => claim === 'unsatisfiable';
  if (symptom === FALSE_OPTIMUM)
    return ({ claim, objective }) =>
      claim === 'optimal' && improves(problem.sense, refutingObjective(fault.reason), objective);
  if (fault.kind === 'wrong-answer') return ({ solution }, text) => solution !== undefined && breaks(solution, text);
  // MiniZinc reports a crash in other words than the program's own, so the first run says what to look for.
  let first: string | undefined;
  return ({ stop, message = '' }) => {
    if (stop !== 'error') return false;
    const own = symptomOf({ kind: 'solver-error', reason: message });
    first ??= own;
    return own === first;
  };
}

/** Whether the built-in solver can read some FlatZinc, and shows that it has no solution with these printed values. */
function breaks(solution: string, flatZinc: string): boolean {
  try {
    const { model, outputs, searchIsProof } = readFlatZinc(flatZinc, 'shrunk.fzn');
    const assumptions = outputs.flatMap(({ name, items, type }) => {
      const [, printed = ''] =
        new RegExp(String.raw`(?<!\w)${name}\s*=\s*(?:array\d+d\([^[]*)?([^;]*);`).exec(solution) ?? [];
      const values = type === 'set' ? [] : (printed.match(/-?\d+|true|false/g) ?? []);
      return values.map((word, at) => [items[at] as number, word === 'true' ? 1 : Number(word) || 0] as const);
    });
    const { stop, solutions } = new Solver(model).solve({ assumptions, ignoreObjective: true, seconds: CHECK_SECONDS });
    return stop === 'complete' && solutions === 0 && searchIsProof();
  } catch (error) {
    if (error instanceof InputError || error instanceof TooLargeError) return false;
    throw error;
  }
}
