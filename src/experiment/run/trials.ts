import { join, sep } from 'node:path';
import { goalForPurpose } from '../../evaluation/goals/compared.js';
import type { EvaluationResult } from '../../evaluation/index.js';
import { isAccepted, Noise, penaltyOf, RivalOrder, rivalsOf } from '../../evaluation/index.js';
import type { EvaluationRequest, Executor } from '../../execution/executor.js';
import type { Generator } from '../../generation/types.js';
import { HistoryError } from '../../store/candidates.js';
import { ladderPlanOf, wantedBy } from '../../store/ladder.js';
import type { Evaluation } from '../../store/records.js';
import { type Run, startOf } from '../../store/run.js';
import { codeOf, messageOf } from '../../support/errors.js';
import { randomSeed, seededRandom } from '../../support/random.js';
import type { Archive } from './archive.js';
import { candidateFor } from './candidates.js';
import { FRESH_SEEDS } from './finalists.js';
import { PlantingPolicy } from './planting.js';
import type { Trial } from './schedule.js';

/** An evaluation that is over and not yet in the journal. */
export type FinishedTrial = Pick<Trial, 'id' | 'configuration' | 'seed' | 'purpose' | 'region'> &
  EvaluationResult &
  Pick<
    Evaluation,
    | 'repaired'
    | 'hasKnownSolution'
    | 'parent'
    | 'move'
    | 'confirms'
    | 'replaces'
    | 'unrelated'
    | 'cause'
    | 'instanceHash'
    | 'instance'
    | 'generatorSeconds'
  >;

/** Writes an evaluation to the journal, and returns its line. */
type Recorder = (finished: FinishedTrial) => Evaluation;

/** Algorithm 1 of the AutoIG paper: generate a candidate, then judge it unless the run has seen it. */
export class Trials {
  /** The latest trial of each history that is getting its candidate. */
  private readonly turns = new Map<string, Promise<unknown>>();
  private readonly noise?: Noise;
  private readonly rivalOrder?: RivalOrder;
  private readonly planting?: PlantingPolicy;

  constructor(
    private readonly run: Run,
    /** A comparison draws its extreme instances from a source of their own. */
    private readonly sources: { readonly usual: Generator; readonly extreme?: Generator },
    private readonly archive: Archive,
    private readonly executor: Executor,
    private readonly request: Omit<EvaluationRequest, 'instancePath' | 'seed'>,
    confirms: boolean,
    /** Why the model refuses a data file, if it does. */
    private readonly refusalOf?: (instancePath: string, signal: AbortSignal) => Promise<string | undefined>,
  ) {
    this.noise = confirms ? new Noise() : undefined;
    this.planting = sources.usual.samples && run.header.experiment.types === 'sat' ? new PlantingPolicy() : undefined;
    const rivals = rivalsOf(startOf(run).solvers);
    this.rivalOrder = rivals.length > 0 ? new RivalOrder(rivals) : undefined;
    for (const evaluation of run.evaluations) this.learnFrom(evaluation);
  }

  async evaluate(trial: Trial, write: Recorder, signal: AbortSignal): Promise<void> {
    const { archive } = this;
    const { id, configuration, seed, giveUpAt, retimeAbove, purpose, region } = trial;
    const { goal } = this.request;
    const source = (purpose === 'extreme' && this.sources.extreme) || this.sources.usual;
    const record = (finished: FinishedTrial): void => archive.judged(write(finished));
    const candidate = await this.inTurn(archive.historyKey(trial), () =>
      candidateFor(trial, source, archive, signal, this.planting?.isAsking(this.run.evaluations)).catch(
        (error: unknown) => this.failureOf(error, signal),
      ),
    );
    const { repaired, seconds: generatorSeconds, cpuSeconds } = candidate;
    const unsolved = {
      id,
      configuration,
      seed,
      ...(purpose && { purpose }),
      ...(region && { region }),
      repaired,
      ...('hasKnownSolution' in candidate && { hasKnownSolution: candidate.hasKnownSolution }),
      ...('move' in candidate && { move: candidate.move }),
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
    const earlier = purpose === 'retime' ? undefined : archive.penaltyOf(instanceHash);
    if (earlier !== undefined)
      return record({ ...unsolved, status: 'duplicate', penalty: await earlier, instanceHash });
    if (copyOf !== undefined) {
      const reason = `a near copy of the candidate of trial ${copyOf}`;
      return record({ ...unsolved, status: 'duplicate', penalty: 0, cause: 'near-copy', reason, instanceHash });
    }

    const key = jobKey(id, instanceHash, seed);
    const ladder = ladderPlanOf(this.run);
    const request = {
      ...this.request,
      ...(goal.kind === 'compared' && purpose && { goal: goalForPurpose(goal, purpose) }),
      instancePath: join(this.run.directory, instance),
      seed,
      ...(giveUpAt !== undefined && !wasAbandoned && { giveUpAt }),
      ...(retimeAbove !== undefined && { retimeAbove }),
      ...(this.run.header.experiment.widest && { isSearching: true }),
      ...(ladder && { repeatWithin: wantedBy(this.run, ladder) }),
      noise: this.noise?.level,
      ...(this.rivalOrder && { rivalOrder: this.rivalOrder.labels }),
    };
    const penalty = this.executor.evaluate(key, request, signal).then(async (judged) => {
      const hasFailed = judged.status === 'solver-error' || judged.status === 'disagreement';
      const mayBeRefused = hasFailed && Object.keys(judged.features).length === 0;
      const refusal = mayBeRefused ? await this.refusalOf?.(request.instancePath, signal) : undefined;
      const result = refusal === undefined ? judged : this.refused(refusal, judged.cpuSeconds);
      this.learnFrom(result);
      const flat = Object.entries(result.features).map(([name, value]) => [`flatzinc.${name}`, value]);
      const features = { ...candidate.features, ...Object.fromEntries(flat) };
      record({
        ...unsolved,
        ...result,
        parent,
        ...(trial.parent !== undefined && parent === undefined && { unrelated: true }),
        instanceHash,
        instance,
        features,
        cpuSeconds: cpuSeconds + result.cpuSeconds,
      });
      this.executor.forget(key);
      return result.penalty;
    });
    archive.judging(instanceHash, penalty);
    await penalty;
  }

  /** Judges a win again with fresh seeds. If that bears it out, it is accepted in place of the instances that it displaces. */
  async confirm(win: Evaluation, displaced: () => number[], write: Recorder, signal: AbortSignal): Promise<void> {
    const { id, configuration, repaired, instance = '', instanceHash = '', features } = win;
    const seed = randomSeed(seededRandom(win.seed, 'confirmation'));
    const { goal } = this.request;
    const request = {
      ...this.request,
      goal: { ...goal, runsPerInstance: Math.max(FRESH_SEEDS, goal.runsPerInstance) },
      instancePath: join(this.run.directory, instance),
      seed,
    };
    const key = jobKey(id, instanceHash, seed);
    const result = await this.executor.evaluate(key, request, signal);
    const replaces = isAccepted(result.status) ? displaced() : [];
    const same = { id, configuration, repaired, instance, instanceHash, features };
    write({ ...result, ...same, seed, confirms: true, ...(replaces.length > 0 && { replaces }), generatorSeconds: 0 });
    this.executor.forget(key);
  }

  /** Lets other work use the source between two trials. Samples have one worker, and a second would read them again. */
  withSource<Value>(work: () => Promise<Value>): Promise<Value> {
    return this.inTurn(this.archive.historyKey({ configuration: {} }), work);
  }

  /** Trials that share a history take turns, so that each sees the candidates of those before it. */
  private inTurn<Value>(key: string, work: () => Promise<Value>): Promise<Value> {
    const turn = (this.turns.get(key) ?? Promise.resolve()).then(work);
    this.turns.set(key, turn);
    const leave = () => this.turns.get(key) === turn && this.turns.delete(key);
    turn.then(leave, leave);
    return turn;
  }

  /** Once a source has worked, an error belongs to one configuration, and every resume would meet it again. */
  private failureOf(error: unknown, signal: AbortSignal) {
    if (this.archive.isEmpty || signal.aborted || error instanceof HistoryError || codeOf(error) !== undefined)
      throw error;
    const reason = this.shortened(messageOf(error));
    return { status: 'generator-error', reason, seconds: 0, cpuSeconds: 0, repaired: undefined } as const;
  }

  /** With paths that start in the run, which may be moved. */
  private shortened(message: string): string {
    return message.replaceAll(this.run.directory + sep, '');
  }

  private learnFrom({ runs }: Pick<Evaluation, 'runs'>): void {
    this.noise?.observe(runs);
    this.rivalOrder?.observe(runs);
  }

  /** Data that the model refuses is the generator's failure, whichever solver met it. */
  private refused(refusal: string, cpuSeconds: number): EvaluationResult & Pick<Evaluation, 'cause'> {
    return {
      status: 'generator-error',
      penalty: penaltyOf('generator-error'),
      cause: 'refused',
      reason: `the model refuses this candidate: ${this.shortened(refusal)}`,
      runs: [],
      faults: [],
      features: {},
      cpuSeconds,
    };
  }
}

/** Names an evaluation for the executor, which finds a Slurm job again by it after a resume. */
function jobKey(id: number, instanceHash: string, seed: number): string {
  return `${id}-${instanceHash.slice(0, 12)}-${seed}`;
}
