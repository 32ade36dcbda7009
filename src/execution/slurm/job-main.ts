// What runs inside a Slurm job. A job that was disturbed leaves no result, and is submitted again.

import { setTimeout as sleep } from 'node:timers/promises';
import { evaluateCandidate, solveAndCheck } from '../../evaluation/index.js';
import { memoryKills } from '../../processes/control-groups.js';
import { thisMachine } from '../../processes/machine.js';
import { messageOf } from '../../support/errors.js';
import { createRunner, SetUpError } from '../../targets/index.js';
import { OUT_OF_MEMORY } from './overrun.js';
import { hasTask, loadTask, saveResult } from './task.js';

/** Slurm signals a job's processes one by one, so a solver can die of a cancellation before we hear of it. */
const SIGNAL_WAIT_MS = { afterFault: 2000, otherwise: 20 };

const folder = process.argv[2];
const disturbance = new AbortController();
const { signal } = disturbance;

// SIGCONT ends a suspension, during which the solver's clock ran and the solver did not.
for (const name of ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGCONT']) {
  process.on(name, () => disturbance.abort(new Error(`the job was interrupted by ${name}`)));
}

const runner = createRunner();
try {
  const task = loadTask(folder);
  const killsBefore = memoryKills();
  const machine = thisMachine(task.clock);
  const result = await ('goal' in task ? evaluateCandidate(task, runner, signal) : solveAndCheck(task, runner, signal));
  await sleep(result.faults.length > 0 ? SIGNAL_WAIT_MS.afterFault : SIGNAL_WAIT_MS.otherwise);
  signal.throwIfAborted();
  if (!hasTask(folder)) throw new Error('the run directory was moved while the job ran');
  // A solver that the job's own memory limit killed has not crashed.
  if (result.faults.length > 0 && memoryKills() > killsBefore) saveResult(folder, OUT_OF_MEMORY);
  else saveResult(folder, 'goal' in task ? { ...result, machine } : result);
} catch (error) {
  if (error instanceof SetUpError && !signal.aborted) saveResult(folder, { setUpError: error.message });
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  await runner.close();
}
