import { isRejection, Ledger } from '../ledger.js';
import type { Configuration } from '../space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../tuner.js';
import { Iterations } from './iterations.js';
import { isRejected, type Lane, rankEntrants, type Schedule } from './race.js';

const PROVISIONAL_ELITES = 5;

/** Hands out the lanes of iterated racing. Decisions wait for whole batches, so timing cannot change them. */
export class IraceTuner implements Tuner {
  private readonly ledger: Ledger<Lane>;
  private readonly iterations: Iterations;
  private readonly schedule: Schedule<void>;
  private batch: readonly Lane[] = [];
  private ready: Lane[] = [];

  constructor(private readonly options: TunerOptions) {
    this.ledger = new Ledger(options.budget);
    this.iterations = new Iterations(options, this.ledger);
    this.schedule = this.iterations.run();
    this.advance();
  }

  ask(): Trial | undefined {
    const lane = this.ready.shift();
    return lane && this.ledger.open(lane.entrant.configuration, lane.seeds[0], lane);
  }

  tell(id: number, outcome: Outcome): void {
    const { entrant, seeds } = this.ledger.close(id, outcome);
    entrant.costs.set(seeds[0], isRejection(outcome) ? Infinity : outcome.penalty);
    if (!isRejection(outcome) && seeds.length > 1) this.ready.push({ entrant, seeds: seeds.slice(1) });
    this.advance();
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
    this.advance();
  }

  elites(): readonly Configuration[] {
    const elites = this.iterations.elites.filter((elite) => !isRejected(elite));
    return (elites.length > 0 ? elites : this.leaders()).map(({ configuration }) => configuration);
  }

  /** The best entrants of a first race that is still going on. */
  private leaders() {
    const started = this.batch
      .map(({ entrant }) => entrant)
      .filter((entrant) => entrant.costs.size > 0 && !isRejected(entrant));
    return rankEntrants(started, this.options.test ?? 'friedman').slice(0, PROVISIONAL_ELITES);
  }

  private advance(): void {
    while (this.ready.length === 0 && this.ledger.running === 0) {
      this.batch = this.schedule.next().value ?? [];
      if (this.batch.length === 0) return;
      this.ready = this.batch.filter(({ seeds }) => seeds.length > 0);
    }
  }
}
