// The strategy of a run that looks for faults. It wants many cheap instances, and has no band of times to aim at.
import { median } from 'simple-statistics';
import { pick, type Random, randomSeed, seededRandom } from '../support/random.js';
import { Ledger } from './ledger.js';
import { Sampler } from './sampler.js';
import { configure, countValues, isTunable, valueAt } from './scale.js';
import type { Configuration, Parameter, ParameterSpace, ParameterValue } from './space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from './tuner.js';

/** A low value lies this many steps above the least one. */
const LOW_STEPS = [0, 0, 1, 1, 1, 2, 2, 2, 3, 4];
/** The chance that a number is not low, until its high values turn out to be dear. */
const RAISE_CHANCE = 0.3;
/** A trial is dear if it costs this many times as much as the median of the latest ones. */
const DEAR_FACTOR = 3;
const LATEST_TRIALS = 50;
const DRAWS = 200;
/** The search ends after this many trials in a row that gave no new instance. */
const MOST_FRUITLESS = 300;

/**
 * Keeps most numbers near the low end of their range, and raises the others as far as the high end. Nothing says which
 * parameters are sizes, so one is raised less often after each dear trial in which it was raised.
 */
export class SmallTuner implements Tuner {
  private readonly ledger: Ledger<readonly string[]>;
  private readonly sampler: Sampler;
  private readonly space: ParameterSpace;
  private readonly random: Random;
  private readonly raiseChances = new Map<string, number>();
  private costs: number[] = [];
  private fruitless = 0;

  constructor({ space, budget, seed }: TunerOptions) {
    this.ledger = new Ledger(budget);
    this.sampler = new Sampler(space);
    this.space = space;
    this.random = seededRandom(seed, 'small');
  }

  ask(): Trial | undefined {
    if (this.ledger.remaining <= 0 || this.fruitless >= MOST_FRUITLESS) return undefined;
    const { configuration, raised } = this.draw();
    return this.ledger.open(configuration, randomSeed(this.random), raised);
  }

  tell(id: number, outcome: Outcome): void {
    const raised = this.ledger.close(id, outcome);
    const { duplicate, penalty, cpuSeconds = 0, censored } = outcome;
    const isSolved = !duplicate && Number.isFinite(penalty);
    this.fruitless = isSolved ? 0 : this.fruitless + 1;
    if (isSolved) this.costs = [...this.costs.slice(1 - LATEST_TRIALS), cpuSeconds];
    const isDear = censored || (this.costs.length > 0 && cpuSeconds > DEAR_FACTOR * median(this.costs));
    for (const name of raised)
      this.raiseChances.set(name, Math.min(RAISE_CHANCE, this.raiseChance(name) * (isDear ? 0.5 : 1.1)));
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
  }

  elites(): readonly Configuration[] {
    return [];
  }

  private raiseChance(name: string): number {
    return this.raiseChances.get(name) ?? RAISE_CHANCE;
  }

  /** Where low values are forbidden together, each further draw raises more of them. */
  private draw(): { configuration: Configuration; raised: readonly string[] } {
    const { random, space } = this;
    const tunable = space.parameters.filter(isTunable);
    for (let draw = 0; draw < DRAWS; draw++) {
      const raised = tunable.map(({ name }) => name).filter((name) => random() < this.raiseChance(name) + draw / DRAWS);
      const configuration = configure(space.parameters, (parameter) =>
        raised.includes(parameter.name) ? raisedValue(parameter, random) : lowValue(parameter, random),
      );
      if (this.sampler.allows(configuration)) return { configuration, raised };
    }
    return { configuration: this.sampler.any(random), raised: [] };
  }
}

function lowValue(parameter: Parameter, random: Random): ParameterValue {
  if (parameter.kind === 'categorical' || parameter.kind === 'real') return valueAt(parameter, random());
  return valueAbove(parameter, pick(random, LOW_STEPS));
}

/** One value in five is the largest. The others are uniform on a log scale. */
function raisedValue(parameter: Parameter, random: Random): ParameterValue {
  if (parameter.kind === 'categorical') return valueAt(parameter, random());
  if (parameter.kind === 'real') return pick(random, [parameter.min, parameter.max]);
  return valueAbove(parameter, Math.floor(countValues(parameter) ** (1.25 * random())));
}

function valueAbove(parameter: Parameter, steps: number): ParameterValue {
  const within = Math.min(steps, countValues(parameter) - 1);
  return 'values' in parameter ? parameter.values[within] : parameter.min + within;
}
