// Draws the instances that the overall ratio rests on. It is never told which side was faster.
import { mean } from 'simple-statistics';
import { bandStart } from '../evaluation/index.js';
import { GuidedTuner } from '../racing/guided/tuner.js';
import { weightsFor } from '../racing/guided/weights.js';
import type { Configuration } from '../racing/space.js';
import type { Outcome, TunerOptions } from '../racing/tuner.js';
import type { Evaluation, Header } from '../store/records.js';
import type { Random } from '../support/random.js';
import type { Configurations } from './configurations.js';

/** The guided tuner finds the band alone until it has had this many instances in it. */
const OPENING_INSTANCES = 3;
/** After that it gets this share of the trials. It stays near its successes, so the rest go further afield. */
const GUIDED_SHARE = 0.35;

export class Surveyor {
  private readonly tuner: GuidedTuner;
  private readonly bandStart: number;
  /** The tuner's own id of each of its trials that is under way. */
  private readonly outstanding = new Map<number, number>();
  private readonly evaluations: Evaluation[] = [];

  constructor(
    options: TunerOptions,
    { experiment: { minTime, maxTime } }: Header,
    private readonly configurations: Configurations,
  ) {
    // A neighbour or a climb would give an instance that is not independent of its parent.
    const weights = { ...weightsFor(options.coverage), neighbours: 0 };
    this.tuner = new GuidedTuner({ ...options, budget: Number.MAX_SAFE_INTEGER, moves: undefined }, weights);
    this.bandStart = bandStart({ minSeconds: minTime, maxSeconds: maxTime });
  }

  /** `id` is the one that the trial will have. */
  ask(id: number, random: Random): Configuration {
    const accepted = this.evaluations.filter(({ status }) => status === 'compared');
    const trial = accepted.length < OPENING_INSTANCES || random() < GUIDED_SHARE ? this.tuner.ask() : undefined;
    if (!trial) return this.configurations.elsewhere(this.evaluations, random);
    this.outstanding.set(id, trial.id);
    return trial.configuration;
  }

  /** The tuner learns from every trial of the survey. The time of flattening is the mean of both sides'. */
  tell(id: number, told: Outcome, evaluation: Evaluation): void {
    this.evaluations.push(evaluation);
    const flattening = evaluation.runs.flatMap(({ flatteningSeconds }) => flatteningSeconds ?? []);
    const outcome = { ...told, preparation: flattening.length > 0 ? mean(flattening) / this.bandStart : undefined };
    const own = this.outstanding.get(id);
    this.outstanding.delete(id);
    if (own === undefined) this.tuner.observe(evaluation.configuration, outcome);
    else this.tuner.tell(own, outcome);
  }

  elites(): readonly Configuration[] {
    return this.tuner.elites();
  }
}
