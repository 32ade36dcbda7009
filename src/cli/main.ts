import { CommanderError } from 'commander';
import { codeOf, InputError, messageOf, TooLargeError } from '../support/errors.js';
import { sendWarningsTo } from '../support/warnings.js';
import { EXIT } from './exit-codes.js';
import { interruption } from './interruption.js';
import { createProgram } from './program.js';
import { ProgressDisplay } from './progress.js';
import { showStatus } from './status-line.js';

/** What a command is doing while no part of it says more. The others are getting ready to run solvers. */
const ACTIVITIES: Readonly<Record<string, string>> = {
  generate: 'Reading the generator or the samples',
  init: 'Drafting a generator',
  install: 'Installing',
  repeat: 'Running the solver again',
  report: 'Writing the report',
  select: 'Selecting instances',
  shrink: 'Reading the instance and testing it',
  solve: 'Reading and compiling the model',
  solvers: 'Looking for solvers',
};

/** Runs one command line and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader such as `head` may leave, and a terminal may close, without that being our failure.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  sendWarningsTo((message) => console.error(`warning: ${message}`));
  ProgressDisplay.hasStarted = false;
  let endStatus: (() => void) | undefined;
  const program = createProgram().hook('preAction', (_, command) => {
    endStatus = showStatus(ACTIVITIES[command.name()] ?? 'Checking the solvers, the model and the data');
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    return interruption.signal.aborted ? EXIT.interrupted : Number(process.exitCode ?? EXIT.done);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (interruption.signal.aborted) return EXIT.interrupted;
    console.error(`error: ${describe(error)}`);
    return error instanceof InputError || error instanceof TooLargeError ? EXIT.badInput : EXIT.failed;
  } finally {
    endStatus?.();
  }
}

function describe(error: unknown): string {
  if (codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT') {
    const advice = ProgressDisplay.hasStarted
      ? 'Finished work is safe: free some space, then resume.'
      : 'Free some space, then run the command again.';
    return `the disk is full (${messageOf(error)}). ${advice}`;
  }
  const ourOwnFault = error instanceof TypeError || error instanceof RangeError;
  return ourOwnFault && error.stack ? error.stack : messageOf(error);
}
