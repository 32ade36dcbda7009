// Sends a source's requests to worker processes, and keeps track of how much of each history every worker holds.

import type { CallResult } from '../processes/supervised-worker.js';
import { type Configuration, configurationKey } from '../racing/space.js';
import type { Limits } from '../targets/index.js';
import { SourceWorker } from './client.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';
import type { Answer } from './maker.js';
import {
  type EditRequest,
  type Generation,
  type GenerationFailure,
  type GenerationRequest,
  type History,
  SCREEN_SECONDS,
  type Source,
} from './types.js';

/**
 * A worker is killed this long after its time limit. It normally stops its own search on time, so the kill is only for
 * work that it cannot interrupt.
 */
const GRACE_SECONDS = 2;
/** Screening may take this many times its limit, because MiniZinc cannot be interrupted while it flattens. */
const SCREENING_OVERRUN_FACTOR = 2;

/** The part of a history that a worker holds: the number of fingerprints, and the last of them. */
interface HistoryPrefix {
  readonly length: number;
  readonly last?: string;
}

interface Slot {
  readonly worker: SourceWorker;
  readonly held: Map<string, HistoryPrefix>;
  busy: boolean;
}

/** The first job of every new worker, which loads the generator or the samples. */
type SampleSetup = { [Name in 'openModel' | 'openSamples']: { name: Name; input: JobInput<Name> } }[
  | 'openModel'
  | 'openSamples'];

/**
 * Names the history that a configuration's candidates belong to. With samples, all configurations share one history,
 * because two of them can give the same instance.
 */
export function historyKey(configuration: Configuration, isFromSamples: boolean): string {
  return isFromSamples ? '' : configurationKey(configuration);
}

/** The workers of one source. It starts another whenever all are busy. Each caches the histories that it has seen. */
export class WorkerPool {
  private readonly slots: Slot[];
  private readonly isFromSamples: boolean;

  /** `opened` is a worker that has already run the set-up job. */
  constructor(
    private readonly setupJob: SampleSetup,
    private readonly limits: Limits,
    opened?: SourceWorker,
  ) {
    this.slots = opened ? [{ worker: opened, held: new Map(), busy: false }] : [];
    this.isFromSamples = setupJob.name === 'openSamples';
  }

  /** The methods of `Source` that need a worker. They are the same for a generator model and for samples. */
  readonly moves: Pick<Source, 'generate' | 'edit' | 'outline' | 'close'> = {
    generate: (request, signal) => this.make(request, signal),
    edit: (request, signal) => this.make(request, signal),
    outline: ({ configuration, choices }, signal) => {
      const key = historyKey(configuration, this.isFromSamples);
      return this.require('outline', { key, configuration, choices }, signal, key);
    },
    close: async () => {
      await Promise.all(this.slots.splice(0).map(({ worker }) => worker.close()));
    },
  };

  require<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    signal?: AbortSignal,
    key = '',
  ): Promise<JobOutput<Name>> {
    return this.withSlot<JobOutput<Name>>(key, async (slot): Promise<JobOutput<Name>> => {
      const started = slot.worker.running ? undefined : await this.open(slot, signal);
      if (started && started.kind !== 'done') throw new Error(`the worker did not start again: ${started.kind}`);
      return await slot.worker.require(name, input, signal);
    });
  }

  private make(request: GenerationRequest | EditRequest, signal?: AbortSignal): Promise<Generation> {
    const key = historyKey(request.configuration, this.isFromSamples);
    return this.withSlot(key, async (slot) => {
      // The system may kill a worker, and what a worker kept from earlier calls counts towards its memory. Neither is
      // this configuration's fault, so it gets a second chance in a new process.
      const wasRunning = slot.worker.running;
      let call = await this.call(slot, key, request, signal);
      if (call.kind === 'crashed' || (call.kind === 'memory-limit' && wasRunning)) {
        const again = await this.call(slot, key, request, signal);
        call = { ...again, cpuSeconds: call.cpuSeconds + again.cpuSeconds };
      }
      // Planting a solution flattens the model, and flattening cannot be limited by a count of steps. A model that is
      // too large for planting may therefore hit the time or memory limit. The candidate is then made without planting.
      if (
        (call.kind === 'time-limit' || call.kind === 'memory-limit') &&
        'wantsSolution' in request &&
        request.wantsSolution
      ) {
        const again = await this.call(slot, key, { ...request, wantsSolution: false }, signal);
        const cost = { seconds: call.seconds + again.seconds, cpuSeconds: call.cpuSeconds + again.cpuSeconds };
        if (again.kind === 'done' && again.value.result.status === 'generated')
          return { ...again.value.result, hasKnownSolution: false, ...cost };
        call = { ...again, ...cost };
      }
      const { seconds, cpuSeconds } = call;
      return {
        ...(call.kind === 'done' ? call.value.result : this.failureOf(call, request.configuration)),
        seconds,
        cpuSeconds,
      };
    });
  }

  /** Runs `work` on an idle worker. It prefers one that holds the history `key`, and then any that is running. */
  private async withSlot<Value>(key: string, work: (slot: Slot) => Promise<Value>): Promise<Value> {
    const idle = this.slots.filter(({ busy }) => !busy);
    const running = idle.filter(({ worker }) => worker.running);
    let slot = running.find(({ held }) => held.has(key)) ?? running.at(0) ?? idle.at(0);
    if (!slot) {
      const worker = new SourceWorker(this.limits.memoryBytes, this.isFromSamples ? 'samples' : 'generator');
      slot = { worker, held: new Map(), busy: false };
      this.slots.push(slot);
    }
    slot.busy = true;
    try {
      return await work(slot);
    } finally {
      slot.busy = false;
    }
  }

  private async open({ worker, held }: Slot, signal?: AbortSignal) {
    held.clear();
    try {
      return await worker.call(this.setupJob.name, this.setupJob.input, signal);
    } catch (error) {
      await worker.close();
      throw error;
    }
  }

  /** Sends the request with the part of its history that the worker lacks. */
  private async call(
    slot: Slot,
    key: string,
    { history, ...order }: GenerationRequest | EditRequest,
    signal?: AbortSignal,
  ): Promise<CallResult<Answer>> {
    const { worker, held } = slot;
    const started = worker.running ? undefined : await this.open(slot, signal);
    if (started && started.kind !== 'done') return started;
    const known = held.get(key);
    const continues = known !== undefined && isPrefix(known, history);
    const from = continues ? known.length : 0;
    const fingerprints = Array.from({ length: history.length - from }, (_, index) => history.fingerprint(from + index));
    const sent = { length: history.length, last: fingerprints.at(-1) ?? (continues ? known.last : undefined) };
    held.delete(key);

    const screening = SCREENING_OVERRUN_FACTOR * ('edit' in order ? SCREEN_SECONDS : (order.screenSeconds ?? 0));
    const seconds = this.limits.seconds + GRACE_SECONDS + screening;
    const call = await worker.call('make', { order, update: { key, continues, fingerprints } }, signal, seconds);
    if (call.kind === 'done') {
      held.set(key, sent);
      for (const dropped of call.value.dropped) held.delete(dropped);
    }
    return { ...call, cpuSeconds: (started?.cpuSeconds ?? 0) + call.cpuSeconds };
  }

  private failureOf(
    call: Exclude<CallResult<never>, { kind: 'done' }>,
    configuration: Configuration,
  ): GenerationFailure {
    const { seconds, memoryBytes } = this.limits;
    if (call.kind === 'crashed')
      throw new Error(`generating for ${configurationKey(configuration)} failed: ${call.message}`);
    return call.kind === 'time-limit'
      ? { status: 'generator-timeout', reason: `making the candidate was stopped after ${seconds} s` }
      : {
          status: 'generator-too-large',
          reason: `making the candidate needs more than ${Math.round(memoryBytes / 2 ** 20)} MiB`,
        };
  }
}

function isPrefix({ length, last }: HistoryPrefix, history: History): boolean {
  return length === 0 || (length <= history.length && history.fingerprint(length - 1) === last);
}
