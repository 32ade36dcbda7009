// Tells the user when a run's samples have solutions and most of its candidates do not.
import type { Executor } from '../../execution/executor.js';
import {
  isMostlyUnsatisfiable,
  SAMPLE_SECONDS,
  trySamples,
  unsatisfiableWarning,
} from '../../generation/mostly-unsatisfiable.js';
import type { Run } from '../../store/run.js';
import { readSampleEvidence, tallyOf, writeSampleEvidence } from '../../store/samples.js';
import { type Setup, satisfiabilityRequest } from './setup.js';

/** The warning as the run stands now, if it is due. */
export function satisfiabilityWarning({ directory, header, evaluations }: Run): string | undefined {
  const { from, types } = header.experiment;
  const tally = tallyOf(evaluations);
  if (!from || types === 'unsat' || !isMostlyUnsatisfiable(tally)) return undefined;
  return unsatisfiableWarning(
    `${tally.unsatisfiable} of the ${tally.decided} candidates that were decided are unsatisfiable`,
    readSampleEvidence(directory) ?? { type: 'unknown' },
    types === 'all',
  );
}

/** Solves the smallest samples when most candidates have turned out unsatisfiable, and warns once. */
export class SatisfiabilityWatch {
  private isDone: boolean;
  private readonly tally = { decided: 0, unsatisfiable: 0 };
  private counted = 0;

  constructor(
    private readonly setup: Setup,
    private readonly run: Run,
    private readonly executor: Executor,
    private readonly onWarning: (message: string) => void,
  ) {
    const { from, types, goal } = setup.experiment;
    this.isDone = !from || types === 'unsat' || goal === 'faulty';
  }

  /** A job calls this between two trials, so that the samples take no core from a solver that is being timed. */
  async check(signal: AbortSignal): Promise<void> {
    const { run, tally } = this;
    if (this.isDone) return;
    const { decided, unsatisfiable } = tallyOf(run.evaluations.slice(this.counted));
    this.counted = run.evaluations.length;
    tally.decided += decided;
    tally.unsatisfiable += unsatisfiable;
    if (signal.aborted || !isMostlyUnsatisfiable(tally)) return;
    this.isDone = true;
    if (!readSampleEvidence(run.directory)) {
      const files = this.setup.experiment.from ?? [];
      writeSampleEvidence(run.directory, await trySamples(files, (file, at) => this.claimOn(file, at, signal)));
    }
    const warning = satisfiabilityWarning(run);
    if (warning) this.onWarning(warning);
    // Other jobs may have found solutions meanwhile.
    else this.isDone = readSampleEvidence(run.directory)?.type === 'unsat';
  }

  private async claimOn(instancePath: string, attempt: number, signal: AbortSignal): Promise<string> {
    const key = `sample-${attempt + 1}`;
    const request = satisfiabilityRequest(this.setup, instancePath, SAMPLE_SECONDS);
    try {
      const { run, faults } = await this.executor.solve(key, request, signal);
      this.executor.forget(key);
      return faults.length > 0 ? 'unknown' : run.claim;
    } catch (error) {
      if (signal.aborted) throw error;
      // This is only for a warning, so a solver that cannot take a sample does not end the run.
      return 'unknown';
    }
  }
}
