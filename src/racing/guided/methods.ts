// Shares a run's trials among the ways of choosing them. Each trial goes to the method whose successes have lately been
// cheapest. A method that stalls grows dearer with every miss, so the others take over until one of them pays.
import { sum } from 'simple-statistics';
import type { Outcome } from '../tuner.js';

/** The regression models, bisection along a path, and changes to the instance that came closest. */
export type Method = 'models' | 'path' | 'climb';

/** A method's price is the mean over this many of its latest successes, and what it has spent since. */
const RECENT_SUCCESSES = 3;

/** How a method competes. Prices are counted in average trials. */
interface Terms {
  /** Its price before it has been tried. */
  readonly firstPrice: number;
  /** Multiplies what it spends. While no method pays, each gets a share in inverse proportion to this. */
  readonly handicap: number;
  /** Each success raises the handicap by this share, since the instances of one path or one climb are alike. */
  readonly growth: number;
}

/** The method that a run relies on, one that only opens it, and one that is kept for when those stall. */
const [MAIN, OPENING, RESERVE]: readonly Terms[] = [
  { firstPrice: 0, handicap: 1, growth: 0 },
  { firstPrice: 0, handicap: 1, growth: 0.2 },
  { firstPrice: 16, handicap: 2, growth: 0.5 },
];

/**
 * The source's lines know more than the models do at first. A search for the widest gap relies on climbing, since each
 * record that a drawn instance sets makes the next one less likely.
 */
function termsFor(hasLines: boolean, maximises: boolean): Record<Method, Terms> {
  const wait = hasLines ? 12 : 0;
  if (!maximises) return { models: { ...MAIN, firstPrice: wait }, path: hasLines ? OPENING : RESERVE, climb: RESERVE };
  return {
    models: { ...RESERVE, firstPrice: wait / 2 },
    path: hasLines ? { ...RESERVE, firstPrice: 0 } : RESERVE,
    climb: { ...MAIN, firstPrice: 8 },
  };
}

interface Account {
  readonly terms: Terms;
  /** What each of its latest successes cost, and last what it has spent since. */
  costs: number[];
  successes: number;
  running: number;
}

export class Methods {
  private readonly accounts: Readonly<Record<Method, Account>>;
  private trials = 0;
  private cpuSeconds = 0;

  constructor(hasLines: boolean, maximises: boolean) {
    const { models, path, climb } = termsFor(hasLines, maximises);
    const open = (terms: Terms): Account => ({
      terms,
      costs: [terms.firstPrice / terms.handicap],
      successes: 0,
      running: 0,
    });
    this.accounts = { models: open(models), path: open(path), climb: open(climb) };
  }

  /** The cheapest first. */
  ranked(): Method[] {
    return (Object.keys(this.accounts) as Method[]).sort((a, b) => this.priceOf(a) - this.priceOf(b));
  }

  isBusy(method: Method): boolean {
    return this.accounts[method].running > 0;
  }

  begin(method: Method): void {
    this.accounts[method].running++;
  }

  /** `progress` is a step towards a success. It halves what the method has spent since its last one. */
  end(method: Method, { cpuSeconds = 0 }: Outcome, result: 'success' | 'progress' | 'miss'): void {
    const seconds = Number.isFinite(cpuSeconds) ? cpuSeconds : 0;
    this.trials++;
    this.cpuSeconds += seconds;
    const account = this.accounts[method];
    account.running--;
    // A trial uses up both budget and time, and each counts for half.
    const cost = (1 + (this.cpuSeconds > 0 ? (seconds * this.trials) / this.cpuSeconds : 1)) / 2;
    const spent = (account.costs.pop() ?? 0) + cost;
    account.costs.push(result === 'progress' ? spent / 2 : spent);
    if (result !== 'success') return;
    account.successes++;
    account.costs = [...account.costs.slice(-RECENT_SUCCESSES), 0];
  }

  /** A trial that is under way counts as half a miss, so that many jobs are shared out too. */
  private priceOf(method: Method): number {
    const { terms, costs, successes, running } = this.accounts[method];
    return (terms.handicap * (1 + terms.growth * successes) * (sum(costs) + running / 2)) / costs.length;
  }
}
