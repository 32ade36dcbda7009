// Draws the instances that the overall ratio rests on. It is never told which side was faster.
import { mean } from 'simple-statistics';
import { bandStart } from '../evaluation/index.js';
import { createTuner } from '../racing/index.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../racing/tuner.js';
import type { Evaluation, Header } from '../store/records.js';

/** The guided tuner, whose own trial numbers are translated to those of the run and back. */
export class SurveyTuner {
  private readonly tuner: Tuner;
  private readonly bandStart: number;
  /** The run's id of each of the tuner's trials, which count from 1. */
  private readonly ids: number[] = [];
  private readonly outstanding = new Map<number, number>();

  constructor(options: TunerOptions, { experiment: { minTime, maxTime } }: Header) {
    this.tuner = createTuner('guided', { ...options, budget: Number.MAX_SAFE_INTEGER, moves: undefined });
    this.bandStart = bandStart({ minSeconds: minTime, maxSeconds: maxTime });
  }

  /** `id` is the one that the trial will have. Nothing once the tuner has found the band empty. */
  ask(id: number): Omit<Trial, 'id'> | undefined {
    const trial = this.tuner.ask();
    if (!trial) return undefined;
    this.ids.push(id);
    this.outstanding.set(id, trial.id);
    const { configuration, seed, parent } = trial;
    return { configuration, seed, ...(parent !== undefined && { parent: this.ids[parent - 1] }) };
  }

  /** It ignores a trial that is not its own. The time of flattening is the mean of both sides'. */
  tell(id: number, outcome: Outcome, { runs }: Evaluation): void {
    const own = this.outstanding.get(id);
    if (own === undefined) return;
    this.outstanding.delete(id);
    const flattening = runs.flatMap(({ flatteningSeconds }) => flatteningSeconds ?? []);
    const preparation = flattening.length > 0 ? mean(flattening) / this.bandStart : undefined;
    this.tuner.tell(own, { ...outcome, preparation });
  }

  elites() {
    return this.tuner.elites();
  }
}
