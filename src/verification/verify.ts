import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { assertSlurmInstalled } from '../execution/index.js';
import { type BatchOptions, type Perform, runBatch } from '../experiment/batch.js';
import { defaultJobs } from '../settings/resolve.js';
import { assertVacant, createDirectory, journalLine, readJournal } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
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

type Task = Pick<Result, 'instance'>;

const keyOf = ({ instance }: Task): string => String(instance);

/**
 * Judges the accepted instances of a run or an exported set once more, each with a single timing. An unfinished
 * verification of the same plan is continued. An abort rejects, and keeps every result.
 */
export async function verify(
  path: string,
  changes: Changes,
  options: BatchOptions = {},
): Promise<{ directory: string; verification: Verification }> {
  const { signal, onWarning } = options;
  const { executor = 'local', jobs = defaultJobs(executor) } = changes;
  const origin = resolve(path);
  const source = readSource(origin, onWarning);
  if (executor === 'slurm') assertSlurmInstalled();
  const draft = await draftPlan(origin, source, { ...changes, jobs }, signal);
  for (const warning of draft.warnings) onWarning?.(warning);
  const directory = prepareDirectory(origin, draft, changes.out);

  return runBatch(directory, options, () => ({
    executor,
    jobs,
    slurm: { ...source.slurm, ...changes.slurm },
    clock: draft.experiments[0].experiment.clock,
    journal: readVerificationJournal(directory),
    tasks: draft.plan.instances.map((_, instance) => ({ instance })),
    keyOf,
    prepare: async () => judgeAgain(origin, draft),
    finish() {
      const verification = readVerification(directory);
      writeVerification(directory, verification);
      return { directory, verification };
    },
  }));
}

function judgeAgain(origin: string, { plan, experiments }: Draft): Perform<Task, Result> {
  return async ({ instance }, executor, signal) => {
    const { file, seed, experiment: index } = plan.instances[instance];
    const { goal, problem, solvers, experiment } = experiments[index];
    const { memory: memoryBytes, clock } = experiment;
    const request = { goal, problem, instancePath: join(origin, file), seed, memoryBytes, clock };
    const evaluation = await executor.evaluate(keyOf({ instance }), request, signal);
    const faults = evaluation.faults.map((fault, number) => {
      const found = Object.values(solvers).find(({ label }) => label === fault.solver);
      const context = { ...request, solver: found?.choice ?? { name: fault.solver }, problemPath: problem.path };
      return { folder: `faults/${instance + 1}-${number + 1}-${fault.kind}`, fault, context };
    });
    const { status, seconds, censored, rival, rivals, runs, machine } = evaluation;
    const listed = faults.map(({ folder, fault: { solver, reason } }) => ({ solver, reason, folder }));
    const verdict = { status, seconds, censored, rival, rivals };
    return { result: { type: 'result', instance, ...verdict, runs, faults: listed, machine }, faults, runs, machine };
  };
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
