import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FLATZINC_FILE } from '../../minizinc/compile.js';
import { exposeObjective, outputNames } from '../../minizinc/printed.js';
import { withScratch } from '../../processes/scratch.js';
import type { SolveRequest, SolverRun } from '../types.js';
import { FlatZincOutput } from './flatzinc-output.js';
import { runProgram } from './program.js';
import { Transcript } from './transcript.js';

/** Runs a program on some FlatZinc, with no MiniZinc in between. The solution is as the program printed it. */
export function solveFlatZincText(
  [file, ...args]: readonly string[],
  text: string,
  request: Pick<SolveRequest, 'problem' | 'limits'>,
  signal?: AbortSignal,
): Promise<Omit<SolverRun, 'overheadCpuSeconds'>> {
  return withScratch(async (directory) => {
    const { flatZinc, objective } = exposeObjective(text);
    writeFileSync(join(directory, FLATZINC_FILE), flatZinc);
    const transcript = new Transcript(request);
    const output = new FlatZincOutput({ names: outputNames(flatZinc), objective }, transcript.add);
    const termination = await runProgram({
      command: { file, args: [...args, join(directory, FLATZINC_FILE)], env: { TMPDIR: directory } },
      limits: request.limits,
      transcript,
      signal,
      onLine(line, seconds) {
        transcript.add({ kind: 'output', line });
        output.read(line, seconds);
      },
    });
    if (termination.stop === 'exited') output.end(termination.seconds);
    return transcript.result(termination);
  });
}
