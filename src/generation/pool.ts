import { type CallResult, SupervisedWorker } from '../processes/supervised-worker.js';
import { configurationKey } from '../racing/space.js';
import { packagePath } from '../support/package.js';
import type { Limits } from '../targets/index.js';
import type { WorkerRequest, WorkerResponse, WorkerResult, WorkerSetup } from './protocol.js';
import type { Generation, GenerationRequest, History } from './types.js';

/** The worker stops its own search on time. Only work that it cannot interrupt needs a kill. */
const GRACE_SECONDS = 2;

/** How much of a configuration's history a worker holds. */
interface Held {
  readonly length: number;
  readonly last?: string;
}

type Call = CallResult<WorkerResponse | undefined>;

interface Slot {
  readonly worker: SupervisedWorker<WorkerSetup | WorkerRequest, WorkerResponse | undefined>;
  readonly held: Map<string, Held>;
  busy: boolean;
}

/** Generator workers: as many as calls overlap, each remembering the configurations that it has compiled. */
export class WorkerPool {
  private readonly slots: Slot[] = [];

  constructor(private readonly setup: WorkerSetup) {}

  async generate(request: GenerationRequest, signal?: AbortSignal): Promise<Generation> {
    const key = configurationKey(request.configuration);
    const slot = this.idleSlot(key);
    slot.busy = true;
    try {
      // The system may kill a worker, and what a worker kept from earlier calls counts towards its memory. Neither is
      // this configuration's fault, so it gets a second chance in a new process.
      const used = slot.worker.running;
      let call = await this.call(slot, key, request, signal);
      if (call.kind === 'crashed' || (call.kind === 'memory-limit' && used)) {
        const again = await this.call(slot, key, request, signal);
        call = { ...again, cpuSeconds: call.cpuSeconds + again.cpuSeconds };
      }
      const { seconds, cpuSeconds } = call;
      const result =
        call.kind === 'done' ? (call.value as WorkerResponse).result : failureOf(call, key, this.setup.options.limits);
      return { ...result, seconds, cpuSeconds };
    } finally {
      slot.busy = false;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.slots.splice(0).map(({ worker }) => worker.close()));
  }

  private idleSlot(key: string): Slot {
    const idle = this.slots.filter(({ busy }) => !busy);
    const warm = idle.filter(({ worker }) => worker.running);
    const found = warm.find(({ held }) => held.has(key)) ?? warm.at(0) ?? idle.at(0);
    if (found) return found;
    const worker: Slot['worker'] = new SupervisedWorker({
      script: packagePath('dist', 'generation', 'worker.js'),
      memoryBytes: this.setup.options.limits.memoryBytes,
    });
    const slot = { worker, held: new Map<string, Held>(), busy: false };
    this.slots.push(slot);
    return slot;
  }

  private async call(
    { worker, held }: Slot,
    key: string,
    { configuration, seed, history, parent }: GenerationRequest,
    signal?: AbortSignal,
  ): Promise<Call> {
    let startUpCpuSeconds = 0;
    if (!worker.running) {
      held.clear();
      const started = await worker.call(this.setup, { signal }).catch(async (error) => {
        await worker.close();
        throw error;
      });
      if (started.kind !== 'done') return started;
      startUpCpuSeconds = started.cpuSeconds;
    }
    const known = held.get(key);
    const continues = known !== undefined && isPrefix(known, history);
    const from = continues ? known.length : 0;
    const fingerprints = Array.from({ length: history.length - from }, (_, index) => history.fingerprint(from + index));
    const sent = { length: history.length, last: fingerprints.at(-1) ?? (continues ? known.last : undefined) };
    held.delete(key);

    const request = { key, configuration, seed, parent, continues, fingerprints };
    const call = await worker.call(request, { seconds: this.setup.options.limits.seconds + GRACE_SECONDS, signal });
    if (call.kind === 'done') {
      held.set(key, sent);
      for (const dropped of call.value?.dropped ?? []) held.delete(dropped);
    }
    return { ...call, cpuSeconds: startUpCpuSeconds + call.cpuSeconds };
  }
}

export function failureOf(
  call: Exclude<CallResult<never>, { kind: 'done' }>,
  key: string,
  { seconds, memoryBytes }: Limits,
): WorkerResult {
  switch (call.kind) {
    case 'time-limit':
      return { status: 'generator-timeout', reason: `the generator was killed, as it did not stop after ${seconds} s` };
    case 'memory-limit':
      return {
        status: 'generator-too-large',
        reason: `the generator needs more than ${Math.round(memoryBytes / 2 ** 20)} MiB`,
      };
    case 'crashed':
      throw new Error(`generating for ${key} failed: ${call.message}`);
  }
}

export function isPrefix({ length, last }: Held, history: History): boolean {
  return length === 0 || (length <= history.length && history.fingerprint(length - 1) === last);
}
