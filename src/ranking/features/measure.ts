// Features come from a ranking's own copies of the files, so they mean the same wherever an instance came from.

import { join } from 'node:path';
import { checkSeconds } from '../../evaluation/index.js';
import { SupervisedWorker } from '../../processes/supervised-worker.js';
import { assertModelsUnchanged, JournalWriter } from '../../store/index.js';
import { runJobs } from '../../support/jobs.js';
import { packagePath } from '../../support/package.js';
import { MINIZINC_NODE_OPTIONS, NO_MODEL_EXTENSION, WORKER_ALLOWANCE_BYTES } from '../../targets/index.js';
import { patience } from '../../targets/running/attempt.js';
import type { Limits } from '../../targets/types.js';
import { loadProblems } from '../plan.js';
import type { RankOptions } from '../rank.js';
import type { Plan } from '../records.js';
import { FEATURE_JOURNAL, type Measured, type Measurement, readFeatureJournal, STEPS } from './records.js';
import type { MeasureRequest } from './worker.js';

type Worker = SupervisedWorker<MeasureRequest, Measured, never>;

const FAILURES = { 'time-limit': 'timeout', 'memory-limit': 'memout', crashed: 'crash' } as const;

export function featureLimits({ limitSeconds, memoryBytes, clock }: Plan): Required<Limits> {
  return { seconds: checkSeconds(limitSeconds), memoryBytes, clock };
}

/** Takes the steps that the journal lacks, and returns them all. The caller holds the directory's lock. */
export async function measureFeatures(
  directory: string,
  plan: Plan,
  jobs: number,
  { signal, onProgress }: RankOptions,
): Promise<Measurement[]> {
  const { entries, bytes } = readFeatureJournal(directory, plan);
  const done = new Set(entries.map(({ instance, step }) => `${instance} ${step}`));
  const hasModel = (instance: number) =>
    !plan.problems[plan.instances[instance].problem].path.endsWith(NO_MODEL_EXTENSION);
  const stepsLeft = (instance: number) =>
    STEPS.filter((step) => !done.has(`${instance} ${step}`) && (step === 'data' || hasModel(instance)));
  const missing = [...plan.instances.keys()].filter((instance) => stepsLeft(instance).length > 0);
  if (missing.length === 0) return entries;

  assertModelsUnchanged(directory, plan.files);
  const problems = await loadProblems(directory, plan, signal);
  const limits = featureLimits(plan);
  const total = plan.instances.length;
  let finished = total - missing.length;
  const journal = new JournalWriter<Measurement>(join(directory, FEATURE_JOURNAL), bytes);
  const idle: Worker[] = [];
  const queue = missing.values();
  try {
    onProgress?.({ directory, finished, total });
    await runJobs({
      jobs,
      signal,
      next: () => queue.next().value,
      async work(instance, halt) {
        const { path, problem } = plan.instances[instance];
        const worker = idle.pop() ?? createWorker(limits);
        try {
          for (const step of stepsLeft(instance)) {
            const request = { step, problem: problems[problem], instancePath: join(directory, path), limits };
            const outcome = await worker.call(request, { ...patience(limits.seconds, limits.clock), signal: halt });
            halt.throwIfAborted();
            const measured: Measured =
              outcome.kind === 'done'
                ? outcome.value
                : { status: FAILURES[outcome.kind], reason: outcome.kind === 'crashed' ? outcome.message : undefined };
            const entry = { instance, step, ...measured };
            journal.append(entry);
            entries.push(entry);
          }
        } finally {
          idle.push(worker);
        }
        finished++;
        onProgress?.({ directory, finished, total });
      },
    });
  } finally {
    journal.close();
    await Promise.all(idle.map((worker) => worker.close()));
  }
  return entries;
}

function createWorker({ memoryBytes }: Limits): Worker {
  return new SupervisedWorker({
    script: packagePath('dist', 'ranking', 'features', 'worker.js'),
    memoryBytes: memoryBytes + WORKER_ALLOWANCE_BYTES,
    nodeOptions: MINIZINC_NODE_OPTIONS,
  });
}
