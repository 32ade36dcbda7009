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

/** The worker stops its own search on time. Only work that it cannot interrupt needs a kill. */
const GRACE_SECONDS = 2;

/** How much of a history a worker holds. */
interface Held {
  readonly length: number;
  readonly last?: string;
}

interface Slot {
  readonly worker: SourceWorker;
  readonly held: Map<string, Held>;
  busy: boolean;
}

/** The job that readies a new worker for its source. */
type Opening = { [Name in 'openModel' | 'openSamples']: { name: Name; input: JobInput<Name> } }[
  | 'openModel'
  | 'openSamples'];

/** Two configurations can vary samples into the same instance, so all of them share one history. */
export function historyKey(configuration: Configuration, isFromSamples: boolean): string {
  return isFromSamples ? '' : configurationKey(configuration);
}

/** The workers of a source: as many as calls overlap. Each remembers the histories that it has worked on. */
export class WorkerPool {
  private readonly slots: Slot[];
  private readonly isFromSamples: boolean;

  /** `opened` is a worker that has had its opening already. */
  constructor(
    private readonly opening: Opening,
    private readonly limits: Limits,
    opened?: SourceWorker,
  ) {
    this.slots = opened ? [{ worker: opened, held: new Map(), busy: false }] : [];
    this.isFromSamples = opening.name === 'openSamples';
  }

  /** The moves of a source, which are the same calls for a generator and for samples. */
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
      const used = slot.worker.running;
      let call = await this.call(slot, key, request, signal);
      if (call.kind === 'crashed' || (call.kind === 'memory-limit' && used)) {
        const again = await this.call(slot, key, request, signal);
        call = { ...again, cpuSeconds: call.cpuSeconds + again.cpuSeconds };
      }
      // Flattening cannot be limited by a count, so a model that is too large to solve may show only in this way.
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

  /** Prefers a worker that holds the history, and then any that is running. */
  private async withSlot<Value>(key: string, work: (slot: Slot) => Promise<Value>): Promise<Value> {
    const idle = this.slots.filter(({ busy }) => !busy);
    const warm = idle.filter(({ worker }) => worker.running);
    let slot = warm.find(({ held }) => held.has(key)) ?? warm.at(0) ?? idle.at(0);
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
      return await worker.call(this.opening.name, this.opening.input, signal);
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

    // MiniZinc cannot be interrupted while it flattens, so asking the model may take longer than it is given.
    const screening = 2 * ('edit' in order ? SCREEN_SECONDS : (order.screenSeconds ?? 0));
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

function isPrefix({ length, last }: Held, history: History): boolean {
  return length === 0 || (length <= history.length && history.fingerprint(length - 1) === last);
}
