// Keeps a run's successes about even among the values of one categorical parameter, such as the sample that is varied.
// The configurations with one value are a stratum. A stratum gets no trials while its count is too far above the
// lowest:
//
//   count = successes + expected successes of its running trials + (failed cost / (allowance × (1 + successes)))²
//
// The failed cost is what the stratum has spent since its latest success, as a multiple of the run's mean cost of a
// success. It is measured in trials or in CPU time, whichever gives more. Because of that term, a stratum that yields
// nothing gets an ever smaller share of the run, but is never given up.
import { sum } from 'simple-statistics';
import { pick, type Random } from '../../support/random.js';
import type { Configuration, ParameterSpace, ParameterValue } from '../space.js';
import type { Outcome } from '../tuner.js';

/** All strata stay open until the run has this many successes, which show what a success usually costs. */
const UNRESTRICTED_SUCCESSES = 4;
/** A stratum is closed while its count is more than this many successes above the lowest count. */
const MOST_COUNT_DIFFERENCE = 2.5;
/**
 * The allowance in the formula above. A stratum without a success counts as having one once it has spent this many
 * times the mean cost of a success.
 */
const FAILED_COST_ALLOWANCE = 2.5;

interface Cost {
  trials: number;
  cpuSeconds: number;
}

interface Stratum {
  successes: number;
  running: number;
  /** What the stratum has spent since its latest success. */
  sinceSuccess: Cost;
}

/** Without the name of a parameter there are no strata, and every configuration is open. */
export class Strata {
  private readonly strata = new Map<ParameterValue, Stratum>();
  /** The total cost of all successes, including the misses that came before each in its stratum. */
  private readonly costOfSuccesses: Cost = { trials: 0, cpuSeconds: 0 };
  private readonly closed = new Set<ParameterValue>();

  constructor(
    { parameters }: ParameterSpace,
    private readonly name = '',
  ) {
    const parameter = parameters.find((one) => one.name === name);
    for (const value of parameter && 'values' in parameter ? parameter.values : [])
      this.strata.set(value, { successes: 0, running: 0, sinceSuccess: { trials: 0, cpuSeconds: 0 } });
  }

  isOpen(configuration: Configuration): boolean {
    return !this.closed.has(configuration[this.name]);
  }

  /** Returns the configuration, moved to a random open stratum if its own is closed. */
  opened(configuration: Configuration, random: Random): Configuration {
    if (this.isOpen(configuration)) return configuration;
    const open = [...this.strata.keys()].filter((value) => !this.closed.has(value));
    return { ...configuration, [this.name]: pick(random, open) };
  }

  begin(configuration: Configuration): void {
    const stratum = this.strata.get(configuration[this.name]);
    if (!stratum) return;
    stratum.running++;
    this.updateClosed();
  }

  end(configuration: Configuration, { cpuSeconds = 0 }: Outcome, isNewSuccess: boolean): void {
    const stratum = this.strata.get(configuration[this.name]);
    if (!stratum) return;
    // `begin` was not called for the results of an earlier tuner, so the number could otherwise fall below zero.
    stratum.running = Math.max(0, stratum.running - 1);
    stratum.sinceSuccess.trials++;
    stratum.sinceSuccess.cpuSeconds += cpuSeconds;
    if (isNewSuccess) {
      stratum.successes++;
      this.costOfSuccesses.trials += stratum.sinceSuccess.trials;
      this.costOfSuccesses.cpuSeconds += stratum.sinceSuccess.cpuSeconds;
      stratum.sinceSuccess = { trials: 0, cpuSeconds: 0 };
    }
    this.updateClosed();
  }

  private updateClosed(): void {
    const { costOfSuccesses } = this;
    const all = sum([...this.strata.values()].map(({ successes }) => successes));
    if (all < UNRESTRICTED_SUCCESSES) return;
    const counts = [...this.strata].map(([value, { successes, running, sinceSuccess }]) => {
      const failedCost =
        all *
        Math.max(
          sinceSuccess.trials / costOfSuccesses.trials,
          sinceSuccess.cpuSeconds / costOfSuccesses.cpuSeconds || 0,
        );
      const expectedSuccesses = successes + (running * all) / costOfSuccesses.trials;
      return { value, count: expectedSuccesses + (failedCost / (FAILED_COST_ALLOWANCE * (1 + successes))) ** 2 };
    });
    const lowest = counts.reduce((least, { count }) => Math.min(least, count), Infinity);
    this.closed.clear();
    for (const { value, count } of counts) if (count > lowest + MOST_COUNT_DIFFERENCE) this.closed.add(value);
  }
}
