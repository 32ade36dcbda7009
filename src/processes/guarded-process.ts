import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { execa } from 'execa';
import { LONGEST_TIMER_MILLISECONDS } from './clock.js';
import { SAMPLE_MILLISECONDS } from './process-table.js';
import { MARK_VARIABLE, ProcessTree } from './process-tree.js';
import { cancelCleanUp, registerCleanUp } from './reaper.js';

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /** Its standard input. */
  readonly inputFile?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
}

export interface Exit {
  readonly failed: boolean;
  readonly code?: number;
  /** Such as "exited with code 3" or "was killed by SIGSEGV". */
  readonly description: string;
}

export type Breach = 'time-limit' | 'memory-limit';

const DRAIN_MILLISECONDS = 10_000;

/** A child in a session of its own, out of reach of the terminal's Ctrl-C. Its tree ends when it does, or when we do. */
export class GuardedProcess {
  readonly tree: ProcessTree;
  readonly child: ChildProcess;
  /** Settles once the whole tree has gone and its output has been read. */
  readonly closed: Promise<Exit>;
  private exited = false;

  constructor({ file, args, cwd, inputFile, env }: Command, stdio: readonly ('pipe' | 'ignore')[]) {
    const cleanUp = { mark: randomUUID(), root: undefined as number | undefined };
    registerCleanUp(cleanUp);
    const [stdin, stdout, stderr, ...more] = stdio;
    const subprocess = execa(file, args, {
      cwd,
      env: { ...env, [MARK_VARIABLE]: `${process.env[MARK_VARIABLE] ?? ''} ${cleanUp.mark}`.trim() },
      stdio: [inputFile === undefined ? stdin : { file: inputFile }, stdout, stderr, ...more],
      detached: process.platform !== 'win32',
      cleanup: false,
      buffer: false,
      reject: false,
    });
    cleanUp.root = subprocess.pid;
    registerCleanUp(cleanUp);
    this.child = subprocess as ChildProcess;
    this.tree = new ProcessTree(cleanUp.mark, subprocess.pid);
    let hangingUp: NodeJS.Timeout | undefined;
    subprocess.once('exit', () => {
      // Windows finds a tree through its live root only, and soon gives a dead root's id to another process.
      if (process.platform !== 'win32') this.tree.kill();
      this.exited = true;
      // A descendant that escaped us, as one can outside Linux, must not hold the pipes open for ever.
      const hangUp = () => {
        for (const stream of this.child.stdio) stream?.destroy();
      };
      hangingUp = setTimeout(setImmediate, DRAIN_MILLISECONDS, hangUp).unref();
    });
    this.closed = subprocess.then(({ exitCode, signal, originalMessage }) => {
      clearTimeout(hangingUp);
      cancelCleanUp(cleanUp);
      if (signal) return { failed: true, description: `was killed by ${signal}` };
      if (exitCode === undefined) return { failed: true, description: `could not be started (${originalMessage})` };
      return { failed: exitCode !== 0, code: exitCode, description: `exited with code ${exitCode}` };
    });
  }

  kill(): void {
    if (this.exited) return;
    this.tree.kill();
    this.child.kill('SIGKILL');
  }

  /** Whether this process waits for the child before it exits. */
  setReferenced(referenced: boolean): void {
    for (const handle of [this.child, ...(this.child.stdio as (Socket | null)[])]) {
      if (referenced) handle?.ref?.();
      else handle?.unref?.();
    }
  }

  /** Reports the first limit that the tree breaks from now on. Returns the function that ends the watch. */
  watch(
    limits: { readonly seconds?: number; readonly memoryBytes?: number },
    onBreach: (breach: Breach) => void,
    onSample?: () => void,
  ) {
    const { seconds = Number.POSITIVE_INFINITY, memoryBytes = Number.POSITIVE_INFINITY } = limits;
    let watching = true;
    const stop = (): void => {
      watching = false;
      clearInterval(sampler);
      clearTimeout(timer);
    };
    const report = (breach: Breach): void => {
      if (!watching) return;
      stop();
      onBreach(breach);
    };
    const sample = (): void => {
      if (!watching) return;
      if (this.tree.measure() > memoryBytes) report('memory-limit');
      else onSample?.();
    };
    // Output that arrived while we were busy is read between a timer and its immediate.
    const sampler = setInterval(setImmediate, SAMPLE_MILLISECONDS, sample);
    const timer = setTimeout(
      () => setImmediate(report, 'time-limit'),
      Math.min(Math.max(0, 1000 * seconds), LONGEST_TIMER_MILLISECONDS),
    );
    return stop;
  }
}
