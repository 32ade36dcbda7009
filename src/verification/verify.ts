import { join, resolve } from 'node:path';
import { solverKeys } from '../evaluation/index.js';
import { assertSlurmInstalled } from '../execution/index.js';
import { type BatchOptions, type Perform, runBatch } from '../experiment/batch.js';
import type { MixBuilds } from '../experiment/builds.js';
import { identities } from '../experiment/solvers.js';
import { defaultJobs } from '../settings/resolve.js';
import { assertFlattens } from '../targets/index.js';
import { earlierDirectory, newDirectory } from './directory.js';
import { readVerification, type Verification, writeVerification } from './findings.js';
import { type Changes, type Draft, draftPlan } from './plan.js';
import { type Plan, type Result, readVerificationJournal } from './records.js';
import { readSource } from './source.js';

export type VerifySettings = Changes & MixBuilds;

type Task = Pick<Result, 'instance'>;

const keyOf = ({ instance }: Task): string => String(instance);

/**
 * Judges the accepted instances of a run or an exported set once more, each with a single timing. An unfinished
 * verification of the same plan is continued. An abort rejects, and keeps every result.
 * It counts as unfinished until all its files are on disk, those of `alsoWrite` among them.
 */
export async function verify(
  path: string,
  changes: VerifySettings,
  options: BatchOptions = {},
  alsoWrite?: (directory: string) => Promise<unknown>,
): Promise<{ directory: string; verification: Verification }> {
  const { signal, onWarning } = options;
  const { executor = 'local', jobs = defaultJobs(executor) } = changes;
  const origin = resolve(path);
  const source = readSource(origin, onWarning);
  if (executor === 'slurm') assertSlurmInstalled();
  const draft = await draftPlan(origin, source, { ...changes, jobs }, signal);
  for (const warning of draft.warnings) onWarning?.(warning);
  const earlier = earlierDirectory(origin, draft, changes, onWarning);
  if (earlier === undefined) await tryLibraries(origin, draft, signal);
  const directory = earlier ?? newDirectory(origin, draft, changes.out);

  return runBatch(directory, options, () => {
    const journal = readVerificationJournal(directory);
    return {
      executor,
      jobs,
      slurm: { ...source.slurm, ...changes.slurm },
      clock: draft.experiments[0].experiment.clock,
      journal,
      tasks: journal.plan.instances.map((_, instance) => ({ instance })),
      keyOf,
      prepare: async () => judgeAgain(origin, journal.plan, draft),
      async finish() {
        await alsoWrite?.(directory);
        const verification = readVerification(directory);
        writeVerification(directory, verification);
        return { directory, verification };
      },
    };
  });
}

async function tryLibraries(origin: string, { plan, experiments }: Draft, signal?: AbortSignal): Promise<void> {
  for (const [index, { problem, solvers }] of experiments.entries()) {
    const paths = plan.instances.filter(({ experiment }) => experiment === index).map(({ file }) => join(origin, file));
    for (const solver of Object.values(solvers)) await assertFlattens(solver, problem, paths, signal);
  }
}

function judgeAgain(origin: string, plan: Plan, { experiments }: Draft): Perform<Task, Result> {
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
    const builds = identities(solvers);
    const planned = plan.experiments[index].solvers;
    const isPlanned = solverKeys(builds).every((key) => builds[key]?.fingerprint === planned[key]?.fingerprint);
    const result: Result = { type: 'result', instance, ...verdict, runs, faults: listed, machine };
    return { result: isPlanned ? result : { ...result, solvers: builds }, faults, runs, machine };
  };
}
