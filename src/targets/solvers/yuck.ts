// What Yuck needs beyond its .msc file, whether autoig installed it or the user did.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { execa } from 'execa';

/** Unless this is 0, Yuck prints its solutions once a second, which would be their times. Versions before 2025 lack it. */
export const THROTTLE_FLAG = '--output-throttling-interval';
const HELP_MILLISECONDS = 120_000;

/** Java needs memory beside its heap: this much, or a tenth of the limit if that is more. */
const BESIDE_HEAP_MEBIBYTES = 256;

const UNQUOTED_CLASS_PATH = '-cp %CLASS_PATH%';

const throttles = new Map<string, boolean>();

/** Whether this Yuck has the flag. Its .msc file never says, so the program is asked, once. */
export async function hasThrottle(launcher: readonly string[], signal?: AbortSignal): Promise<boolean> {
  const key = JSON.stringify(launcher);
  const known = throttles.get(key);
  if (known !== undefined) return known;
  const [program, ...args] = launcher;
  const { all = '', exitCode } = await execa(program, [...args, '--help'], {
    stdin: 'ignore',
    all: true,
    reject: false,
    timeout: HELP_MILLISECONDS,
    cancelSignal: signal,
  });
  signal?.throwIfAborted();
  const found = all.includes(THROTTLE_FLAG);
  if (exitCode !== undefined) throttles.set(key, found);
  return found;
}

/**
 * The `JAVA_OPTS` that make the heap fill the memory limit. Java would otherwise take a quarter of the machine's memory,
 * whatever the limit. The user's own options come last, so that a heap size among them wins.
 */
export function javaOptions(memoryBytes: number): string {
  const limit = memoryBytes / 2 ** 20;
  const heap = Math.max(limit / 2, limit - Math.max(BESIDE_HEAP_MEBIBYTES, limit / 10));
  return `-Xmx${Math.floor(heap)}m ${process.env.JAVA_OPTS ?? ''}`.trim();
}

/** The text of `yuck.bat`, mended so that it works in a folder whose path has a space. */
export function withQuotedClassPath(script: string): string {
  return script.replace(UNQUOTED_CLASS_PATH, '-cp "%CLASS_PATH%"');
}

/** Why this launcher cannot start Java, if it is a `yuck.bat` that has not been mended and needs to be. */
export function faultOfLauncher([program]: readonly string[]): string | undefined {
  if (!/ .*\.bat$/i.test(program) || !readFileSync(program, 'latin1').includes(UNQUOTED_CLASS_PATH)) return undefined;
  return (
    `${program} does not work in a folder whose path has a space. Put quotes around %CLASS_PATH% in its last line, ` +
    `or make a mended copy with: autoig install yuck --from "${dirname(dirname(program))}"`
  );
}
