import { join, sep } from 'node:path';
import type { EvaluationResult } from '../../evaluation/index.js';
import { Noise, penaltyOf, RivalOrder, rivalsOf } from '../../evaluation/index.js';
import type { EvaluationRequest, Executor } from '../../execution/executor.js';
import type { Trial } from '../../racing/tuner.js';
import type { Evaluation } from '../../store/records.js';
import { type Run, startOf } from '../../store/run.js';
import type { Candidates } from './candidates.js';

/** An evaluation that is over and not yet in the journal. */
export type FinishedTrial = Pick<Trial, 'id' | 'configuration' | 'seed'> &
  EvaluationResult &
  Pick<Evaluation, 'repaired' | 'parent' | 'instanceHash' | 'instance' | 'generatorSeconds'>;

/** How the reason for a candidate that the model refuses begins. */
export const REFUSED = 'the model refuses this candidate: ';

type Recorder = (finished: FinishedTrial) => void;

/** Algorithm 1 of the AutoIG paper: generate a candidate, then judge it unless the run has seen it. */
export class Trials {
  /** The penalty of every candidate seen, by hash. It settles once that evaluation is in the journal. */
  private readonly seen: Map<string, number | Promise<number>>;
  private readonly noise?: Noise;
  private readonly rivalOrder?: RivalOrder;

  constructor(
    private readonly run: Run,
    private readonly candidates: Candidates,
    private readonly executor: Executor,
    private readonly request: Omit<EvaluationRequest, 'instancePath' | 'seed'>,
    confirms: boolean,
    /** Why the model refuses a data file, if it does. */
    private readonly refusalOf?: (instancePath: string, signal: AbortSignal) => Promise<string | undefined>,
  ) {
    this.noise = confirms ? new Noise() : undefined;
    const rivals = rivalsOf(startOf(run).solvers);
    this.rivalOrder = rivals.length > 0 ? new RivalOrder(rivals) : undefined;
    for (const evaluation of run.evaluations) this.learnFrom(evaluation);
    this.seen = new Map(Object.entries(penaltiesByHash(run)));
  }

  evaluate(trial: Trial, record: Recorder, signal: AbortSignal): Promise<void> {
    const finish = (finished: FinishedTrial): void => {
      record(finished);
      this.candidates.judged(finished);
    };
    return this.judge(trial, finish, signal);
  }

  private async judge(trial: Trial, record: Recorder, signal: AbortSignal): Promise<void> {
    const { id, configuration, seed, giveUpAt } = trial;
    const candidate = await this.candidates.produce(trial, signal);
    const { repaired, seconds: generatorSeconds, cpuSeconds } = candidate;
    const unsolved = {
      id,
      configuration,
      seed,
      repaired,
      generatorSeconds,
      cpuSeconds,
      runs: [],
      faults: [],
      features: {},
    };
    if (candidate.status !== 'generated') {
      return record({
        ...unsolved,
        status: candidate.status,
        penalty: penaltyOf(candidate.status),
        reason: candidate.reason,
      });
    }

    const { hash: instanceHash, path: instance, parent, copyOf, wasAbandoned } = candidate;
    const earlier = this.seen.get(instanceHash);
    if (earlier !== undefined)
      return record({ ...unsolved, status: 'duplicate', penalty: await earlier, instanceHash });
    if (copyOf !== undefined) {
      const reason = `a near copy of the candidate of trial ${copyOf}`;
      return record({ ...unsolved, status: 'duplicate', penalty: 0, reason, instanceHash });
    }

    const key = `${id}-${instanceHash.slice(0, 12)}-${seed}`;
    const request = {
      ...this.request,
      instancePath: join(this.run.directory, instance),
      seed,
      ...(giveUpAt !== undefined && !wasAbandoned && { giveUpAt }),
      noise: this.noise?.level,
      ...(this.rivalOrder && { rivalOrder: this.rivalOrder.labels }),
    };
    const penalty = this.executor.evaluate(key, request, signal).then(async (judged) => {
      const mayBeRefused = judged.status === 'solver-error' && Object.keys(judged.features).length === 0;
      const refusal = mayBeRefused ? await this.refusalOf?.(request.instancePath, signal) : undefined;
      const result = refusal === undefined ? judged : this.refused(refusal, judged.cpuSeconds);
      this.learnFrom(result);
      const flat = Object.entries(result.features).map(([name, value]) => [`flatzinc.${name}`, value]);
      const features = { ...candidate.features, ...Object.fromEntries(flat) };
      record({
        ...unsolved,
        ...result,
        parent,
        instanceHash,
        instance,
        features,
        cpuSeconds: cpuSeconds + result.cpuSeconds,
      });
      this.executor.forget(key);
      if (result.status === 'abandoned') this.seen.delete(instanceHash);
      return result.penalty;
    });
    this.seen.set(instanceHash, penalty);
    await penalty;
  }

  private learnFrom({ runs }: Pick<Evaluation, 'runs'>): void {
    this.noise?.observe(runs);
    this.rivalOrder?.observe(runs);
  }

  /** Data that the model refuses is the generator's failure, whichever solver met it. */
  private refused(refusal: string, cpuSeconds: number): EvaluationResult {
    const reason = `${REFUSED}${refusal.replaceAll(this.run.directory + sep, '')}`;
    return {
      status: 'generator-error',
      penalty: penaltyOf('generator-error'),
      reason,
      runs: [],
      faults: [],
      features: {},
      cpuSeconds,
    };
  }
}

/** Every candidate that a run has judged or inherited. */
export function penaltiesByHash(run: Run): Record<string, number> {
  const penalties = { ...run.header.inherited?.penalties };
  for (const { instanceHash, status, penalty } of run.evaluations) {
    if (instanceHash && status !== 'abandoned' && status !== 'duplicate') penalties[instanceHash] ??= penalty;
  }
  return penalties;
}
