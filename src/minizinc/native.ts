import { execa } from 'execa';
import { withScratch } from '../processes/scratch.js';
import { inputErrorOf, parseMessage } from './messages.js';
import { type Sources, writeSources } from './sources.js';

/** Why a native MiniZinc refuses some sources under these options. Nothing when it accepts them, or time runs out. */
export function nativeRefusal(
  minizinc: string,
  options: readonly string[],
  sources: Sources,
  seconds: number,
  signal?: AbortSignal,
): Promise<string | undefined> {
  return withScratch(async (directory) => {
    const args = [...options, '--json-stream', ...writeSources(sources, directory)];
    const { failed, timedOut, all } = await execa(minizinc, args, {
      stdin: 'ignore',
      all: true,
      reject: false,
      timeout: Math.ceil(1000 * seconds),
      cancelSignal: signal,
    });
    signal?.throwIfAborted();
    if (!failed || timedOut) return undefined;
    const lines = all.trim().split(/\r?\n/);
    const error = lines.map(parseMessage).find((message) => message?.type === 'error');
    return error ? inputErrorOf(error, sources).message : lines.slice(0, 5).join('\n');
  });
}
