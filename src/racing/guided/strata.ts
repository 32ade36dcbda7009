// Keeps a run's successes about even among the values of one categorical parameter, such as the sample that is varied.
import { sum } from 'simple-statistics';
import { pick, type Random } from '../../support/random.js';
import type { Configuration, ParameterSpace, ParameterValue } from '../space.js';
import type { Outcome } from '../tuner.js';

/** So many successes may come from anywhere, which shows what one usually costs. */
const FIRST_SUCCESSES = 4;
/** A stratum gets no trials while it is this many successes ahead of another. */
const LEAD = 2.5;
/**
 * A stratum that has spent this many times the usual price of a success in vain counts as if it had had one. That grows
 * with the square of what it has spent, so one that gives nothing gets an ever smaller share of the run. Each success
 * of its own earns it as much patience again.
 */
const PATIENCE = 2.5;

interface Spending {
  trials: number;
  cpuSeconds: number;
}

interface Stratum {
  successes: number;
  running: number;
  /** Since its latest success. */
  inVain: Spending;
}

/** The configurations with one value of the parameter are a stratum. Without a parameter, all are always open. */
export class Strata {
  private readonly strata = new Map<ParameterValue, Stratum>();
  /** What led up to all the successes. */
  private readonly paid: Spending = { trials: 0, cpuSeconds: 0 };
  private readonly closed = new Set<ParameterValue>();

  constructor(
    { parameters }: ParameterSpace,
    private readonly name = '',
  ) {
    const parameter = parameters.find((one) => one.name === name);
    for (const value of parameter && 'values' in parameter ? parameter.values : [])
      this.strata.set(value, { successes: 0, running: 0, inVain: { trials: 0, cpuSeconds: 0 } });
  }

  isOpen(configuration: Configuration): boolean {
    return !this.closed.has(configuration[this.name]);
  }

  /** The configuration, moved to an open stratum if its own is closed. */
  opened(configuration: Configuration, random: Random): Configuration {
    if (this.isOpen(configuration)) return configuration;
    const open = [...this.strata.keys()].filter((value) => !this.closed.has(value));
    return { ...configuration, [this.name]: pick(random, open) };
  }

  begin(configuration: Configuration): void {
    const stratum = this.strata.get(configuration[this.name]);
    if (!stratum) return;
    stratum.running++;
    this.closeLeaders();
  }

  end(configuration: Configuration, { cpuSeconds = 0 }: Outcome, isNewSuccess: boolean): void {
    const stratum = this.strata.get(configuration[this.name]);
    if (!stratum) return;
    // The results of an earlier tuner were never begun here.
    stratum.running = Math.max(0, stratum.running - 1);
    stratum.inVain.trials++;
    stratum.inVain.cpuSeconds += cpuSeconds;
    if (isNewSuccess) {
      stratum.successes++;
      this.paid.trials += stratum.inVain.trials;
      this.paid.cpuSeconds += stratum.inVain.cpuSeconds;
      stratum.inVain = { trials: 0, cpuSeconds: 0 };
    }
    this.closeLeaders();
  }

  private closeLeaders(): void {
    const { paid } = this;
    const all = sum([...this.strata.values()].map(({ successes }) => successes));
    if (all < FIRST_SUCCESSES) return;
    const standings = [...this.strata].map(([value, { successes, running, inVain }]) => {
      const prices = all * Math.max(inVain.trials / paid.trials, inVain.cpuSeconds / paid.cpuSeconds || 0);
      const earned = successes + (running * all) / paid.trials;
      return { value, standing: earned + (prices / (PATIENCE * (1 + successes))) ** 2 };
    });
    const last = standings.reduce((least, { standing }) => Math.min(least, standing), Infinity);
    this.closed.clear();
    for (const { value, standing } of standings) if (standing > last + LEAD) this.closed.add(value);
  }
}
