import { CommanderError } from 'commander';
import { codeOf, InputError, messageOf, TooLargeError } from '../support/errors.js';
import { sendWarningsTo } from '../support/warnings.js';
import { interruption } from './interruption.js';
import { createProgram } from './program.js';

const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** Runs one command line and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader such as `head` may leave, and a terminal may close, without that being our failure.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  sendWarningsTo((message) => console.error(`warning: ${message}`));
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return interruption.signal.aborted ? EXIT.interrupted : Number(process.exitCode ?? EXIT.done);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    if (interruption.signal.aborted) return EXIT.interrupted;
    console.error(`error: ${describe(error)}`);
    return error instanceof InputError || error instanceof TooLargeError ? EXIT.badInput : EXIT.failed;
  }
}

function describe(error: unknown): string {
  if (codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT') {
    return `the disk is full (${messageOf(error)}). Finished work is safe: free some space, then resume.`;
  }
  const ourOwnFault = error instanceof TypeError || error instanceof RangeError;
  return ourOwnFault && error.stack ? error.stack : messageOf(error);
}
