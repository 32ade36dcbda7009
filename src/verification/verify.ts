import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { assertSlurmInstalled, createExecutor } from '../execution/index.js';
import { LoadWatch } from '../experiment/caveats.js';
import { defaultJobs } from '../settings/resolve.js';
import { slurmSettings } from '../settings/slurm.js';
import {
  assertVacant,
  createDirectory,
  JournalWriter,
  journalLine,
  lockDirectory,
  readJournal,
  writeFault,
} from '../store/index.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { runJobs } from '../support/jobs.js';
import { readVerification, type Verification, writeVerification } from './findings.js';
import { type Changes, type Draft, draftPlan } from './plan.js';
import {
  isVerificationDirectory,
  type Result,
  readVerificationJournal,
  VERIFICATION_JOURNAL,
  VERIFICATIONS,
  verificationsIn,
} from './records.js';
import { readSource } from './source.js';

export interface VerifyOptions {
  readonly signal?: AbortSignal;
  /** Called before the first instance and after each one. */
  readonly onProgress?: (progress: {
    readonly directory: string;
    readonly finished: number;
    readonly total: number;
  }) => void;
  readonly onWarning?: (message: string) => void;
}

/**
 * Judges the accepted instances of a run or an exported set once more, each with a single timing. An unfinished
 * verification of the same plan is continued. An abort rejects, and keeps every result.
 */
export async function verify(
  path: string,
  changes: Changes,
  options: VerifyOptions = {},
): Promise<{ directory: string; verification: Verification }> {
  const { signal, onWarning } = options;
  const { executor: kind = 'local', jobs = defaultJobs(kind) } = changes;
  const origin = resolve(path);
  const source = readSource(origin, onWarning);
  if (kind === 'slurm') assertSlurmInstalled();
  const draft = await draftPlan(origin, source, { ...changes, jobs }, signal);
  for (const warning of draft.warnings) onWarning?.(warning);
  const directory = prepareDirectory(origin, draft, changes.out);

  const lock = lockDirectory(directory);
  try {
    const { plan, results, bytes } = readVerificationJournal(directory);
    const executor = createExecutor({ kind, directory, slurm: slurmSettings(source.slurm, changes.slurm), onWarning });
    const journal = new JournalWriter<Result>(join(directory, VERIFICATION_JOURNAL), bytes);
    const done = new Set(results.map(({ instance }) => instance));
    const queue = [...plan.instances.keys()].filter((instance) => !done.has(instance)).values();
    const load = new LoadWatch(draft.experiments[0].experiment.clock, onWarning);
    const report = () => options.onProgress?.({ directory, finished: done.size, total: plan.instances.length });

    const work = async (instance: number, halt: AbortSignal): Promise<void> => {
      const { file, seed, experiment: index } = plan.instances[instance];
      const { goal, problem, solvers, experiment } = draft.experiments[index];
      const request = {
        goal,
        problem,
        instancePath: join(origin, file),
        seed,
        memoryBytes: experiment.memory,
        clock: experiment.clock,
      };
      const { status, seconds, censored, rival, rivals, runs, machine, ...result } = await executor.evaluate(
        String(instance),
        request,
        halt,
      );
      halt.throwIfAborted();
      lock.assertHeld();
      const faults = result.faults.map((fault, number) => {
        const folder = `faults/${instance + 1}-${number + 1}-${fault.kind}`;
        const solver = Object.values(solvers).find(({ label }) => label === fault.solver)?.choice ?? {
          name: fault.solver,
        };
        writeFault(join(directory, folder), fault, { ...request, solver, problemPath: problem.path });
        return { solver: fault.solver, reason: fault.reason, folder };
      });
      journal.append({ type: 'result', instance, status, seconds, censored, rival, rivals, runs, faults, machine });
      done.add(instance);
      executor.forget(String(instance));
      load.observe({ runs, machine });
      report();
    };
    try {
      report();
      await runJobs({ jobs, signal, next: () => queue.next().value, work });
    } finally {
      journal.close();
      await executor.close();
    }
    const verification = readVerification(directory);
    writeVerification(directory, verification);
    return { directory, verification };
  } finally {
    lock.release();
  }
}

function prepareDirectory(origin: string, { plan }: Draft, out: string | undefined): string {
  const isSame = (directory: string): boolean => {
    const [saved] = readJournal(join(directory, VERIFICATION_JOURNAL), z.looseObject({})).entries;
    const work = ({ experiments, instances }: Record<string, unknown>) =>
      JSON.parse(journalLine({ experiments, instances }));
    return isDeepStrictEqual(work(saved), work(plan));
  };
  if (out !== undefined && isVerificationDirectory(out)) {
    if (isSame(out)) return resolve(out);
    throw new InputError(
      'a verification with other instances, solvers or seeds is already here. Choose another --out.',
      { file: out },
    );
  }
  const unfinished =
    out === undefined &&
    verificationsIn(origin).findLast((each) => isSame(each) && readVerification(each).unfinished > 0);
  if (unfinished) return unfinished;

  let number = Number(basename(verificationsIn(origin).at(-1) ?? '0')) + 1;
  while (existsSync(join(origin, VERIFICATIONS, String(number)))) number++;
  const directory = resolve(out ?? join(origin, VERIFICATIONS, String(number)));
  assertVacant(directory);
  createDirectory(directory, (folder) => writeDurably(join(folder, VERIFICATION_JOURNAL), journalLine(plan)));
  return directory;
}
