import { writeSync } from 'node:fs';
import { checkLayer } from '../../settings/layer.js';
import { solveFile } from '../../solving/solve.js';
import { codeOf } from '../../support/errors.js';
import { counted } from '../../support/words.js';
import { clearOfStatus } from '../status-line.js';

interface SolveFlags {
  readonly all?: boolean;
  readonly count?: boolean;
  readonly json?: boolean;
  readonly maxTime?: string;
  readonly seed: number;
}

export function solveCommand(
  file: string,
  parameters: string | undefined,
  { all, count, json, maxTime, seed }: SolveFlags,
): void {
  const result = solveFile(file, {
    parameters,
    mode: count ? 'count' : all ? 'all' : 'one',
    seconds: checkLayer({ maxTime }, { directory: process.cwd() }).settings.maxTime,
    seed,
    onSolution: json
      ? undefined
      : (text) => clearOfStatus(() => print(`${text.trimEnd()}\n${all ? '----------\n' : ''}`)),
  });
  if (json) {
    console.log(JSON.stringify(result));
    return;
  }
  const { status, solutions, complete, objective, nodes, seconds } = result;
  if (count) console.log(complete ? solutions : `at least ${solutions}`);
  else if (solutions === 0) console.log(status);
  const value = objective === undefined ? '' : `, objective ${objective}`;
  console.error(`${status}${value}: ${counted(solutions, 'solution')}, ${counted(nodes, 'node')}, ${seconds}s`);
}

/** The search never yields, so a stream would buffer without end and never hear that its reader has left. */
function print(text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(process.stdout.fd, rest));
    } catch (error) {
      if (codeOf(error) === 'EPIPE') process.exit(0);
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
