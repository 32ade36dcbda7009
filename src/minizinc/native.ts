import { execa } from 'execa';
import { withScratch } from '../processes/scratch.js';
import { checkedSources } from './compile.js';
import { inputErrorOf, parseMessage } from './messages.js';
import { writeSources } from './sources.js';

const CHECK_MILLISECONDS = 120_000;

/** Why a native MiniZinc cannot read a model with a solver's library. Nothing when it can. It needs no data. */
export function nativeRefusal(
  minizinc: string,
  solver: string,
  modelPath: string,
  data?: string,
): Promise<string | undefined> {
  return withScratch(async (directory) => {
    const sources = checkedSources({ modelPath, data });
    const args = ['--solver', solver, '--json-stream', '--model-check-only', ...writeSources(sources, directory)];
    const { failed, timedOut, all } = await execa(minizinc, args, {
      stdin: 'ignore',
      all: true,
      reject: false,
      timeout: CHECK_MILLISECONDS,
    });
    if (!failed || timedOut) return undefined;
    const lines = all.trim().split(/\r?\n/);
    const error = lines.map(parseMessage).find((message) => message?.type === 'error');
    return error ? inputErrorOf(error, sources).message : lines.slice(0, 5).join('\n');
  });
}
