import { configurationKey } from '../racing/space.js';
import { packagePath } from '../support/package.js';
import { type Limits, SupervisedWorker } from '../targets/index.js';
import type { WorkerRequest, WorkerResponse, WorkerSetup } from './protocol.js';
import type { Generation, GenerationFailure, GenerationRequest, History } from './types.js';

/** The worker stops its own search on time. Only work that it cannot interrupt, such as compiling, needs a kill. */
const GRACE_SECONDS = 1;

/** How much of a configuration's history a worker holds. */
interface Held {
  readonly length: number;
  readonly last?: string;
}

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
      // The system may kill a worker, as when the machine runs short of memory. Only a repeated crash is ours.
      const first = await this.call(slot, key, request, signal);
      const result = 'crash' in first ? await this.call(slot, key, request, signal) : first;
      if ('crash' in result) throw new Error(`generating for ${key} failed: ${result.crash}`);
      return result;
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
    { configuration, seed, history }: GenerationRequest,
    signal?: AbortSignal,
  ): Promise<Generation | { readonly crash: string }> {
    const { limits } = this.setup.options;
    let startUpCpuSeconds = 0;
    if (!worker.running) {
      held.clear();
      const started = await worker.call(this.setup, { signal });
      if (started.kind === 'crashed') return { crash: started.message };
      if (started.kind !== 'done')
        return { ...tooLarge(limits), seconds: started.seconds, cpuSeconds: started.cpuSeconds };
      startUpCpuSeconds = started.cpuSeconds;
    }
    const known = held.get(key);
    const continues = known !== undefined && isPrefix(known, history);
    const from = continues ? known.length : 0;
    const fingerprints = Array.from({ length: history.length - from }, (_, index) => history.fingerprint(from + index));
    const sent = { length: history.length, last: fingerprints.at(-1) ?? (continues ? known.last : undefined) };
    held.delete(key);

    const request = { key, configuration, seed, continues, fingerprints };
    const outcome = await worker.call(request, { seconds: limits.seconds + GRACE_SECONDS, signal });
    const times = { seconds: outcome.seconds, cpuSeconds: startUpCpuSeconds + outcome.cpuSeconds };
    switch (outcome.kind) {
      case 'done': {
        const { result, dropped } = outcome.value as WorkerResponse;
        held.set(key, sent);
        for (const gone of dropped) held.delete(gone);
        return { ...result, ...times };
      }
      case 'time-limit':
        return { status: 'generator-timeout', reason: `not compiled within ${limits.seconds} s`, ...times };
      case 'memory-limit':
        return { ...tooLarge(limits), ...times };
      case 'crashed':
        return { crash: outcome.message };
    }
  }
}

function tooLarge({ memoryBytes }: Limits): GenerationFailure {
  return {
    status: 'generator-too-large',
    reason: `the generator needs more than ${Math.round(memoryBytes / 2 ** 20)} MiB`,
  };
}

function isPrefix({ length, last }: Held, history: History): boolean {
  return length === 0 || (length <= history.length && history.fingerprint(length - 1) === last);
}
