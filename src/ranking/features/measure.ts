// Features come from a ranking's own copies of the files, so they mean the same wherever an instance came from.

import { join } from 'node:path';
import { checkSeconds } from '../../evaluation/index.js';
import { type BatchOptions, type Perform, runBatch } from '../../experiment/batch.js';
import { SupervisedWorker } from '../../processes/supervised-worker.js';
import { assertModelsUnchanged } from '../../store/index.js';
import { packagePath } from '../../support/package.js';
import { MINIZINC_NODE_OPTIONS, NO_MODEL_EXTENSION, WORKER_ALLOWANCE_BYTES } from '../../targets/index.js';
import { patience } from '../../targets/running/attempt.js';
import type { Limits } from '../../targets/types.js';
import { loadProblems } from '../plan.js';
import type { Plan } from '../records.js';
import { FEATURE_JOURNAL, type Measured, type Measurement, readFeatureJournal, STEPS } from './records.js';
import type { MeasureRequest } from './worker.js';

type Task = Pick<Measurement, 'instance' | 'step'>;
type Worker = SupervisedWorker<MeasureRequest, Measured, never>;

const FAILURES = { 'time-limit': 'timeout', 'memory-limit': 'memout', crashed: 'crash' } as const;

export function featureLimits({ limitSeconds, memoryBytes, clock }: Plan): Required<Limits> {
  return { seconds: checkSeconds(limitSeconds), memoryBytes, clock };
}

/** Takes the steps that the journal lacks, and hands them all to `use` while the directory is still locked. */
export function measureFeatures<Outcome>(
  directory: string,
  plan: Plan,
  jobs: number,
  options: BatchOptions,
  use: (measurements: Measurement[]) => Outcome,
): Promise<Outcome> {
  const limits = featureLimits(plan);
  const idle: Worker[] = [];
  const prepare = async (): Promise<Perform<Task, Measurement>> => {
    assertModelsUnchanged(directory, plan.files);
    const problems = await loadProblems(directory, plan, options.signal);
    return async ({ instance, step }, _executor, signal) => {
      const { path, problem } = plan.instances[instance];
      const request = { step, problem: problems[problem], instancePath: join(directory, path), limits };
      const worker = idle.pop() ?? createWorker(limits);
      const call = worker.call(request, { ...patience(limits.seconds, limits.clock), signal });
      const outcome = await call.finally(() => idle.push(worker));
      if (outcome.kind === 'done') return { result: { instance, step, ...outcome.value } };
      const reason = outcome.kind === 'crashed' ? outcome.message : undefined;
      return { result: { instance, step, status: FAILURES[outcome.kind], reason } };
    };
  };
  const tasks = plan.instances.flatMap(({ problem }, instance) => {
    const hasModel = !plan.problems[problem].path.endsWith(NO_MODEL_EXTENSION);
    return STEPS.filter((step) => step === 'data' || hasModel).map((step) => ({ instance, step }));
  });
  const keyOf = ({ instance, step }: Task) => `${instance} ${step}`;
  return runBatch(directory, options, () => {
    const { entries: results, bytes } = readFeatureJournal(directory, plan);
    const journal = { file: join(directory, FEATURE_JOURNAL), results, bytes };
    return { jobs, journal, tasks, keyOf, prepare, finish: () => use(results) };
  }).finally(() => Promise.all(idle.map((worker) => worker.close())));
}

function createWorker({ memoryBytes }: Limits): Worker {
  return new SupervisedWorker({
    script: packagePath('dist', 'ranking', 'features', 'worker.js'),
    memoryBytes: memoryBytes + WORKER_ALLOWANCE_BYTES,
    nodeOptions: MINIZINC_NODE_OPTIONS,
  });
}
