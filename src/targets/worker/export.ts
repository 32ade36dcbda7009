// Instances as files that a solver reads without autoig.
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { compile, SOLVER_INCLUDES } from '../../minizinc/compile.js';
import { writeDimacs } from '../../sat/index.js';
import type { Termination } from '../events.js';
import type { SolveRequest } from '../types.js';
import { encodeInstance } from './dimacs.js';
import { timed } from './timed.js';

export interface ExportRequest extends Pick<SolveRequest, 'problem' | 'instancePath' | 'limits'> {
  readonly format: 'dimacs' | 'fzn';
  /** The path to write, without an extension. */
  readonly stem: string;
  /** Each a line. */
  readonly comments: readonly string[];
  /** The best objective value that is known. */
  readonly best?: { readonly objective: number; readonly isOptimal: boolean };
}

/** MiniZinc's comments with paths of this machine, which do not belong in a published file. */
const LOCAL_PATHS = /^% (Solver library|Command line invocation):.*\n/gm;

export async function exportInstance(request: ExportRequest): Promise<string[]> {
  const files = request.format === 'fzn' ? await writeFlatZinc(request) : await writeFormulas(request);
  return files.map((file) => basename(file));
}

async function writeFlatZinc(request: ExportRequest): Promise<string[]> {
  const file = `${request.stem}.fzn`;
  const heading = request.comments.flatMap((text) => text.split(/[\r\n]+/)).map((line) => `% ${line}\n`);
  assertDone(
    await timed(request, {}, (driver, sources, part) => {
      const compiled = compile(driver, sources, {}, part, SOLVER_INCLUDES);
      if (compiled) writeFileSync(file, heading.join('') + compiled.flatZinc.replace(LOCAL_PATHS, ''));
      return part.end(compiled ? 'exited' : 'time-limit');
    }),
  );
  return [file];
}

/** A formula has no objective, so an optimisation problem gives the two that its best value separates. */
async function writeFormulas(request: ExportRequest): Promise<string[]> {
  const { stem, comments, best, problem } = request;
  const { termination, encoded } = await encodeInstance(request, () => {});
  assertDone(termination);
  const { encoding } = encoded as NonNullable<typeof encoded>;
  if (!best || problem.sense === 'satisfy') {
    writeDimacs(`${stem}.cnf`, encoding.cnf, [], comments);
    return [`${stem}.cnf`];
  }
  const [relation, step] = problem.sense === 'minimize' ? ['<=', -1] : ['>=', 1];
  const formulas = [
    [`${stem}.cnf`, best.objective, 'satisfiable'],
    [`${stem}.better.cnf`, best.objective + step, best.isOptimal ? 'unsatisfiable' : 'open'],
  ] as const;
  return formulas.map(([file, bound, status]) => {
    const units = [encoding.reaches(bound)];
    writeDimacs(file, encoding.cnf, units, [...comments, `with objective ${relation} ${bound}: ${status}`]);
    return file;
  });
}

function assertDone({ stop, message }: Termination): void {
  if (stop !== 'exited') throw new Error(message ?? `that broke the ${stop.replace('-', ' ')}`);
}
