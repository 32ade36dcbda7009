import { join } from 'node:path';
import { ComparingStrategy, type ComparingTrial } from '../../comparison/strategy.js';
import { definitionOf } from '../../evaluation/index.js';
import { MOVE_KINDS } from '../../generation/moves.js';
import { createTuner } from '../../racing/index.js';
import { lineThrough } from '../../racing/lines.js';
import { SmallTuner } from '../../racing/small.js';
import { type Configuration, configurationKey, type ParameterSpace } from '../../racing/space.js';
import type { Outcome, Tuner } from '../../racing/tuner.js';
import type { Evaluation, Resumption } from '../../store/records.js';
import { acceptedOf, JOURNAL, type Run } from '../../store/run.js';
import { InputError } from '../../support/errors.js';
import { bandOf, outcomeOf } from './outcome.js';

/** Only the trials of a comparison say what they are for. */
export type Trial = ComparingTrial;

/** A tuner that may read the whole of each evaluation. */
interface Strategy extends Omit<Tuner, 'ask' | 'tell'> {
  ask(): Trial | undefined;
  tell(id: number, outcome: Outcome, evaluation: Evaluation): void;
}

/** The tuner does not ask for what the journal says it asked for. */
export class ReplayError extends InputError {}

/** A run's tuner, with the trials that it has asked for and not yet heard of. */
export class Schedule {
  private tuner: Strategy;
  private readonly outstanding = new Map<number, Trial>();
  /** Where the present tuner took over: its ids and its budget count from here. */
  private origin = { id: 0, evaluations: 0 };
  private told = 0;
  private budget: number;
  /** The highest id handed out. */
  asked = 0;

  constructor(
    private readonly run: Run,
    private readonly space: ParameterSpace,
  ) {
    const { experiment, inherited } = run.header;
    this.budget = experiment.budget;
    this.tuner = this.newTuner(inherited?.elites);
  }

  /** Repeats the journal's asks and tells. Those before the last restart are only counted. */
  replay(entries: Run['entries']): void {
    const restart = entries.findLastIndex((entry) => entry.type === 'resume' && entry.restartFrom);
    for (const [index, entry] of entries.entries()) {
      if (entry.type === 'resume') this.resume(entry);
      else if (entry.confirms) this.tell(entry);
      else if (index > restart) this.replayEvaluation(entry, index + 2);
      else {
        this.asked = entry.asked;
        this.told++;
      }
    }
  }

  /** Trials that were under way when the run stopped, oldest first. */
  unfinished(): Trial[] {
    return [...this.outstanding.values()];
  }

  ask(): Trial | undefined {
    if (this.told + this.outstanding.size >= this.budget) return undefined;
    const own = this.tuner.ask();
    if (!own) return undefined;
    const { id: offset } = this.origin;
    const trial = { ...own, id: own.id + offset, ...(own.parent !== undefined && { parent: own.parent + offset }) };
    this.outstanding.set(trial.id, trial);
    this.asked = trial.id;
    return trial;
  }

  tell(evaluation: Evaluation): void {
    this.told++;
    if (evaluation.confirms) return;
    this.outstanding.delete(evaluation.id);
    this.tuner.tell(evaluation.id - this.origin.id, outcomeOf(evaluation, this.run.header), evaluation);
  }

  elites(): readonly Configuration[] {
    return this.tuner.elites();
  }

  get isBandEmpty(): boolean {
    return this.tuner.isBandEmpty?.() ?? false;
  }

  private resume({ budget, restartFrom }: Resumption): void {
    const raised = budget > this.budget;
    this.budget = budget;
    if (restartFrom) {
      this.origin = { id: this.asked, evaluations: this.told };
      this.tuner = this.newTuner(restartFrom);
    } else if (raised) {
      this.tuner.extend(budget - this.origin.evaluations);
    }
  }

  private newTuner(initial: readonly Configuration[] | undefined): Strategy {
    const { experiment } = this.run.header;
    const { goal, strategy, seed, test, widest, ladder: steps, start = {} } = experiment;
    const { coverage = widest ? 'none' : steps ? 'band' : undefined } = experiment;
    const lines = Object.keys(start).length > 0 ? [lineThrough(start)] : this.run.header.lines;
    const budget = Math.max(1, this.budget - this.origin.evaluations);
    const earlier = this.run.evaluations.slice(0, this.origin.evaluations);
    const past = earlier
      .filter(({ confirms, move, purpose = 'survey' }) => !confirms && !move && purpose === 'survey')
      .map((evaluation) => ({
        configuration: evaluation.configuration,
        outcome: outcomeOf(evaluation, this.run.header),
      }));
    if (goal === 'faulty') return new SmallTuner({ space: this.space, budget, seed: seed + this.origin.id });
    const { givesUp } = definitionOf(goal);
    const found = acceptedOf({ evaluations: earlier }).flatMap(({ difficulty }) => difficulty ?? []);
    const options = {
      space: this.space,
      budget,
      seed: seed + this.origin.id,
      initial,
      lines,
      evenOver: lines?.[0]?.evenOver,
      test,
      coverage,
      givesUp,
      moves: MOVE_KINDS,
      maximises: widest,
      bandRatio: bandOf(this.run.header).ratio,
      past,
      ladder: steps === undefined ? undefined : { steps, found },
    };
    if (goal === 'compared') return new ComparingStrategy(options, this.run.header, earlier, this.origin.id);
    return createTuner(strategy, options);
  }

  private replayEvaluation(evaluation: Evaluation, line: number): void {
    while (this.asked < evaluation.asked && this.ask());
    const trial = this.outstanding.get(evaluation.id);
    if (!trial || this.asked !== evaluation.asked || !isSameTrial(trial, evaluation)) {
      const place = { file: join(this.run.directory, JOURNAL), line };
      throw new ReplayError('replaying the lines before this one leads to another evaluation', place);
    }
    this.tell(evaluation);
  }
}

export function isSameTrial(a: Omit<Trial, 'id'>, b: Omit<Trial, 'id'>): boolean {
  return a.seed === b.seed && configurationKey(a.configuration) === configurationKey(b.configuration);
}
