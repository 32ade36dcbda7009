import type { Readable } from 'node:stream';
import { frame, onFrames } from './frames.js';
import { type Breach, type Exit, GuardedProcess } from './guarded-process.js';
import { REPLY_DESCRIPTOR, type Reply, unpackError } from './protocol.js';

export interface WorkerOptions {
  /** A module that calls `serve`. */
  readonly script: string;
  /** Resident memory of the worker and whatever it starts. */
  readonly memoryBytes?: number;
  readonly nodeOptions?: readonly string[];
}

export interface CallOptions<Progress> {
  /** Wall time until the worker is killed, counted from when it is given the request, or from the end of `settingUp`. */
  readonly seconds?: number;
  /** CPU time until then, where that can be seen from outside. */
  readonly cpuSeconds?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

type CallEnd<Response> =
  | { readonly kind: 'done'; readonly value: Response }
  | { readonly kind: Breach }
  | { readonly kind: 'crashed'; readonly message: string };

/** After anything but `done` the process is gone, and with it whatever it remembered. */
export type CallResult<Response> = CallEnd<Response> & {
  readonly seconds: number;
  /** Everything since the previous outcome, so start-up too when this call needed one. */
  readonly cpuSeconds: number;
  /** The part that the call's limits counted: none of it when the call ended while starting or setting up. */
  readonly limited: { readonly wallSeconds: number; readonly cpuSeconds: number };
};

/** These two guard against a hang. Setting up may load an engine and warm it, so it gets longer than starting. */
const START_SECONDS = 300;
const SET_UP_SECONDS = 1800;
const KEPT_ERROR_CHARACTERS = 4000;
const SMALLEST_HEAP_MEBIBYTES = 64;
const OUT_OF_MEMORY =
  /heap out of memory|Allocation failed|Fatal (process|javascript) (OOM|out of memory)|invalid size error/i;

/**
 * A Node child process that answers requests one at a time, under limits that hold even while it blocks.
 * It starts on the first call, and again after a call that killed it. An idle one keeps no program alive.
 */
export class SupervisedWorker<Request, Response, Progress = never> {
  private process?: GuardedProcess;
  private onReply?: (reply: Reply<Response, Progress>) => void;
  private onExit?: (exit: Exit) => void;
  private errorOutput = '';
  private usedCpuSeconds = 0;
  private countedCpuSeconds = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private closing = new AbortController();

  constructor(private readonly options: WorkerOptions) {}

  /** False when the next call will start a fresh process. */
  get running(): boolean {
    return this.process !== undefined;
  }

  /** Rejects with what the handler threw, or with the signal's reason after killing the worker. Calls queue up. */
  call(request: Request, options: CallOptions<Progress> = {}): Promise<CallResult<Response>> {
    const signals = options.signal ? [options.signal, this.closing.signal] : [this.closing.signal];
    const outcome = this.queue.then(() => this.exchange(request, options, signals));
    this.queue = outcome.catch(() => {});
    return outcome;
  }

  /** Kills the process and rejects the calls under way. A later call starts a new one. */
  async close(): Promise<void> {
    this.closing.abort(new Error('the worker was closed'));
    this.closing = new AbortController();
    this.queue = this.queue.then(() => this.discard());
    await this.queue;
  }

  private async exchange(
    request: Request,
    { seconds, cpuSeconds: cpuLimit = Number.POSITIVE_INFINITY, onProgress }: CallOptions<Progress>,
    signals: readonly AbortSignal[],
  ): Promise<CallResult<Response>> {
    for (const signal of signals) signal.throwIfAborted();
    const message = frame(request);
    const fresh = !this.process;
    const worker = this.process ?? this.start();
    const { memoryBytes } = this.options;
    let began = performance.now();
    let limitedFrom: { readonly at: number; readonly cpuSeconds: number } | undefined;
    let intact = false;
    let stopWatching = (): void => {};
    let onAbort = (): void => {};
    worker.setReferenced(true);
    try {
      const ending = await new Promise<CallEnd<Response>>((resolve, reject) => {
        const watch = (phase: 'starting' | 'setting-up' | 'working'): void => {
          const isLimited = phase === 'working';
          limitedFrom = isLimited ? { at: performance.now(), cpuSeconds: this.usedCpuSeconds } : undefined;
          stopWatching();
          stopWatching = worker.watch(
            {
              seconds: { starting: START_SECONDS, 'setting-up': SET_UP_SECONDS, working: seconds }[phase],
              memoryBytes,
            },
            (kind) => resolve({ kind }),
            () => {
              if (isLimited && worker.tree.cpuSeconds - this.usedCpuSeconds > cpuLimit) resolve({ kind: 'time-limit' });
            },
          );
        };
        const send = (): void => {
          began = performance.now();
          watch('working');
          worker.child.stdin?.write(message);
        };
        onAbort = () => reject(signals.find((signal) => signal.aborted)?.reason);
        for (const signal of signals) signal.addEventListener('abort', onAbort);
        this.onExit = (exit) => resolve(this.crash(exit));
        this.onReply = (reply) => {
          if (reply.kind === 'progress') {
            try {
              onProgress?.(reply.value);
            } catch (error) {
              reject(error);
            }
            return;
          }
          this.usedCpuSeconds = reply.cpuSeconds;
          intact = reply.kind === 'done' || reply.kind === 'thrown';
          if (reply.kind === 'ready') send();
          else if (reply.kind === 'done') resolve({ kind: 'done', value: reply.value });
          else if (reply.kind === 'thrown') reject(unpackError(reply.error));
          else watch(reply.kind === 'set-up' ? 'working' : 'setting-up');
        };
        if (fresh) watch('starting');
        else send();
      });
      const ended = performance.now();
      if (ending.kind !== 'done') {
        intact = false;
        worker.kill();
        this.usedCpuSeconds = Math.max(this.usedCpuSeconds, worker.tree.cpuSeconds);
      }
      const cpuSeconds = this.usedCpuSeconds - this.countedCpuSeconds;
      this.countedCpuSeconds = this.usedCpuSeconds;
      const limited = limitedFrom
        ? { wallSeconds: (ended - limitedFrom.at) / 1000, cpuSeconds: this.usedCpuSeconds - limitedFrom.cpuSeconds }
        : { wallSeconds: 0, cpuSeconds: 0 };
      return { ...ending, seconds: (ended - began) / 1000, cpuSeconds, limited };
    } finally {
      stopWatching();
      for (const signal of signals) signal.removeEventListener('abort', onAbort);
      this.onReply = undefined;
      this.onExit = undefined;
      if (intact) worker.setReferenced(false);
      else await this.discard();
    }
  }

  private start(): GuardedProcess {
    const { script, memoryBytes, nodeOptions = [] } = this.options;
    const heapMebibytes = memoryBytes && Math.max(SMALLEST_HEAP_MEBIBYTES, Math.ceil(memoryBytes / 2 ** 20));
    const heap = heapMebibytes ? [`--max-old-space-size=${heapMebibytes}`] : [];
    const command = { file: process.execPath, args: [...heap, ...nodeOptions, script] };
    const worker = new GuardedProcess(command, ['pipe', 'ignore', 'pipe', 'pipe']);
    this.process = worker;
    this.errorOutput = '';
    this.usedCpuSeconds = 0;
    this.countedCpuSeconds = 0;
    worker.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.errorOutput = (this.errorOutput + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    onFrames<Reply<Response, Progress>>(worker.child.stdio[REPLY_DESCRIPTOR] as Readable, (reply) => {
      if (this.process === worker) this.onReply?.(reply);
    });
    worker.closed.then((exit) => {
      if (this.process !== worker) return;
      this.process = undefined;
      this.onExit?.(exit);
    });
    return worker;
  }

  private crash({ description }: Exit): CallEnd<Response> {
    if (OUT_OF_MEMORY.test(this.errorOutput)) return { kind: 'memory-limit' };
    return { kind: 'crashed', message: `the worker ${description}\n${this.errorOutput}`.trim() };
  }

  private async discard(): Promise<void> {
    const worker = this.process;
    this.process = undefined;
    worker?.setReferenced(true);
    worker?.kill();
    await worker?.closed;
  }
}
