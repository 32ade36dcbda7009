// Shares a run's trials among the methods that choose them. It is a greedy rule for a multi-armed bandit: each trial
// goes to the method with the lowest estimated cost of a success.
//
//   estimate = multiplier × (1 + growth × successes) × mean(costs of the latest successes, and cost since the last one)
//
// Costs are counted in average trials. The estimate of a method that stalls rises with every miss, so the others take
// over until one of them succeeds.
import { sum } from 'simple-statistics';
import type { Outcome } from '../tuner.js';

/** The regression models, bisection along a path, and changes to the instance that came closest. */
export type Method = 'models' | 'path' | 'climb';

/** A method's estimate uses the costs of this many of its latest successes. */
const RECENT_SUCCESSES = 3;
/** A running trial counts as this many average trials, so that parallel jobs are shared among the methods too. */
const RUNNING_TRIAL_COST = 0.5;
/** Progress towards a success leaves a method with this share of its cost since its last success. */
const COST_KEPT_ON_PROGRESS = 0.5;
/**
 * The models' initial cost in a run with lines, in average trials. At first the lines are a better guide than the
 * models.
 */
const MODELS_INITIAL_COST_WITH_LINES = 12;
/** The same cost in a search for the widest gap. */
const MODELS_INITIAL_COST_WHEN_MAXIMISING = 6;
/**
 * The initial cost of climbing in a search for the widest gap, in average trials. Other methods draw instances first.
 */
const CLIMB_INITIAL_COST_WHEN_MAXIMISING = 8;

/** The settings of one method's estimate. */
interface MethodSettings {
  /** The estimate before the method has been tried, in average trials. */
  readonly initialCost: number;
  /** A factor on the method's costs. While no method succeeds, each gets a share in inverse proportion to this. */
  readonly multiplier: number;
  /** Each success raises the multiplier by this share, since the instances of one path or one climb are alike. */
  readonly growth: number;
}

/** The settings of the method that a run relies on. */
const MAIN: MethodSettings = { initialCost: 0, multiplier: 1, growth: 0 };
/** The settings of a method that starts a run, and gives way to the main one as its successes add up. */
const OPENING: MethodSettings = { initialCost: 0, multiplier: 1, growth: 0.2 };
/**
 * The settings of a method that is used only when the others stall, because its instances are alike. In simulation,
 * bisecting from the fifth miss on cost a tenth of the yield and a sixth of the spread on problems with six or more
 * parameters.
 */
const RESERVE: MethodSettings = { initialCost: 16, multiplier: 2, growth: 0.5 };

/**
 * Gives each method its role. A search for the widest gap relies on climbing, since each record that a drawn instance
 * sets makes the next record less likely.
 */
function settingsFor(hasLines: boolean, maximises: boolean): Record<Method, MethodSettings> {
  if (!maximises) {
    return {
      models: { ...MAIN, initialCost: hasLines ? MODELS_INITIAL_COST_WITH_LINES : 0 },
      path: hasLines ? OPENING : RESERVE,
      climb: RESERVE,
    };
  }
  return {
    models: { ...RESERVE, initialCost: hasLines ? MODELS_INITIAL_COST_WHEN_MAXIMISING : 0 },
    path: hasLines ? { ...RESERVE, initialCost: 0 } : RESERVE,
    climb: { ...MAIN, initialCost: CLIMB_INITIAL_COST_WHEN_MAXIMISING },
  };
}

interface MethodState {
  readonly settings: MethodSettings;
  /** The cost of each of the method's latest successes. The last entry is its cost since then. */
  costs: number[];
  successes: number;
  running: number;
}

export class MethodSelector {
  private readonly states: Readonly<Record<Method, MethodState>>;
  private trials = 0;
  private cpuSeconds = 0;

  constructor(hasLines: boolean, maximises: boolean) {
    const { models, path, climb } = settingsFor(hasLines, maximises);
    const initialState = (settings: MethodSettings): MethodState => ({
      settings,
      costs: [settings.initialCost / settings.multiplier],
      successes: 0,
      running: 0,
    });
    this.states = { models: initialState(models), path: initialState(path), climb: initialState(climb) };
  }

  /** Lists the methods, with the lowest estimated cost first. */
  ranked(): Method[] {
    return (Object.keys(this.states) as Method[]).sort((a, b) => this.estimatedCost(a) - this.estimatedCost(b));
  }

  isBusy(method: Method): boolean {
    return this.states[method].running > 0;
  }

  begin(method: Method): void {
    this.states[method].running++;
  }

  /** Records the outcome of a method's trial. `progress` is a miss that came closer to a success. */
  end(method: Method, { cpuSeconds = 0 }: Outcome, result: 'success' | 'progress' | 'miss'): void {
    const seconds = Number.isFinite(cpuSeconds) ? cpuSeconds : 0;
    this.trials++;
    this.cpuSeconds += seconds;
    const state = this.states[method];
    state.running--;
    // A trial uses up both the budget of trials and CPU time. Its cost is the mean of the two, each relative to an
    // average trial.
    const cost = (1 + (this.cpuSeconds > 0 ? (seconds * this.trials) / this.cpuSeconds : 1)) / 2;
    const spent = (state.costs.pop() ?? 0) + cost;
    state.costs.push(result === 'progress' ? spent * COST_KEPT_ON_PROGRESS : spent);
    if (result !== 'success') return;
    state.successes++;
    state.costs = [...state.costs.slice(-RECENT_SUCCESSES), 0];
  }

  private estimatedCost(method: Method): number {
    const { settings, costs, successes, running } = this.states[method];
    return (
      (settings.multiplier * (1 + settings.growth * successes) * (sum(costs) + running * RUNNING_TRIAL_COST)) /
      costs.length
    );
  }
}
