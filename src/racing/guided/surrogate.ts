import { isRejection, isSuccess } from '../ledger.js';
import { clamp } from '../scale.js';
import type { Outcome } from '../tuner.js';
import type { Basis, Point } from './basis.js';
import { type Prediction, Regression } from './regression.js';
import type { Tuning } from './tuning.js';

export const BINS = 4;
const [FAILED, UNTIMED, EASY, BAND] = [0, 1, 2, 3];
const HARD = BAND + BINS;
const LEVELS = [-0.6, 1, -0.3, 0.125, 0.375, 0.625, 0.875, 1.05];
const DAMPING = [1, 0.2, 1, 0.6, 0.4, 0.3, 0.2, 0.2];

export function binOf(difficulty: number): number {
  return clamp(Math.floor(difficulty * BINS), 0, BINS - 1);
}

function above({ mean, deviation }: Prediction, threshold: number): number {
  return 1 / (1 + Math.exp((1.702 * (threshold - mean)) / deviation));
}

function regress(
  basis: Basis,
  tuning: Tuning,
  centre: number,
  rise: number,
  scale: number,
  noise: number,
  learnsNoise: boolean,
) {
  const prior = basis.prior(centre, rise, scale);
  return new Regression(
    prior,
    { noise, learnsNoise },
    tuning.ard ? (squares) => basis.prior(centre, rise, scale, basis.relevance(squares, prior)) : undefined,
  );
}

class Gate {
  private readonly model: Regression;
  private passes: Float64Array[] | undefined = [];
  constructor(
    basis: Basis,
    private readonly tuning: Tuning,
    rise: number,
  ) {
    this.model = regress(basis, tuning, 1, rise, tuning.gate * 1.3, 1, false);
  }
  observe({ features }: Point, passed: boolean): void {
    if (passed && this.passes) {
      if (this.passes.length < 1000) this.passes.push(features);
      return;
    }
    for (const earlier of this.passes ?? []) this.model.observe(earlier, 0, Infinity);
    this.passes = undefined;
    this.model.observe(features, passed ? 0 : -Infinity, passed ? Infinity : 0);
  }
  chance({ features }: Point): number {
    return this.passes || !this.tuning.gate ? 1 : above(this.model.predict(features), 0);
  }
}

export interface Forecast {
  readonly chance: number;
  readonly value: number;
  readonly cost: number;
}

export class Surrogate {
  private readonly difficulty: Regression;
  private readonly advantage: Regression;
  private readonly cost: Regression;
  private readonly generated: Gate;
  private readonly timed: Gate;
  private readonly answered: Gate;
  private readonly wanted: Gate;
  private isDuel = false;
  private easiest = 0;

  constructor(
    private readonly basis: Basis,
    private readonly tuning: Tuning,
  ) {
    this.difficulty = regress(basis, tuning, tuning.centre, tuning.slopeMean, 1, tuning.noise, true);
    this.advantage = regress(basis, tuning, 0, 0, 0.6, 1, true);
    this.generated = new Gate(basis, tuning, 0);
    this.timed = new Gate(basis, tuning, -0.7);
    this.answered = new Gate(basis, tuning, -0.7);
    this.wanted = new Gate(basis, tuning, 0);
    const slopes = new Array<number>(basis.slopes);
    this.cost = new Regression(
      {
        means: [0, 2, ...LEVELS.map(() => 0), ...slopes.fill(0)],
        variances: [
          100,
          1,
          ...LEVELS.map((_, kind) => (kind < BAND ? 1 : 0.05)),
          ...slopes.fill(tuning.costSlope ** 2),
        ],
      },
      { noise: 0.4, learnsNoise: true },
    );
  }

  observe(point: Point, outcome: Outcome): void {
    const kind = this.learn(point, outcome);
    if (outcome.cpuSeconds === undefined || !Number.isFinite(outcome.cpuSeconds)) return;
    const features = new Float64Array(this.cost.weights.length);
    features.set([1, LEVELS[kind]]);
    features[2 + kind] = 1;
    for (let slope = 0; slope < this.basis.slopes; slope++) {
      features[2 + LEVELS.length + slope] = DAMPING[kind] * point.features[1 + slope];
    }
    const logCost = Math.log(Math.max(outcome.cpuSeconds, 1e-3));
    this.cost.observe(features, logCost, logCost);
  }

  private learn(point: Point, outcome: Outcome): number {
    const isGenerated = !isRejection(outcome) && !outcome.duplicate;
    this.generated.observe(point, isGenerated);
    if (!isGenerated) return FAILED;
    const { censored = false, advantage } = outcome;
    const given = outcome.difficulty ?? (isSuccess(outcome) ? 0.5 : undefined);
    this.timed.observe(point, given !== undefined);
    if (given === undefined) return UNTIMED;
    const difficulty = clamp(given, -3, 3);
    this.easiest = Math.min(this.easiest, difficulty);
    const isFloor = difficulty < this.easiest * (1 - this.tuning.floor);
    this.difficulty.observe(point.features, isFloor ? -Infinity : difficulty, censored ? Infinity : difficulty);
    this.isDuel ||= advantage !== undefined;
    const isAnswered = !censored || advantage !== undefined;
    this.answered.observe(point, isAnswered);
    if (advantage !== undefined) {
      const lead = clamp(advantage, -4, 4);
      this.advantage.observe(point.features, lead, censored && lead > 0 ? Infinity : lead);
    }
    if (difficulty >= 0 && (advantage === undefined ? !censored && difficulty <= 1 : advantage > 0)) {
      this.wanted.observe(point, isSuccess(outcome));
    }
    return censored || difficulty > 1 ? HARD : difficulty < 0 ? EASY : BAND + binOf(difficulty);
  }

  forecast(point: Point, worth: readonly number[]): Forecast {
    const { weights } = this.cost;
    let size = 0;
    for (let slope = 0; slope < this.basis.slopes; slope++) {
      size += weights[2 + LEVELS.length + slope] * point.features[1 + slope];
    }
    const costOf = (kind: number) => Math.exp(weights[1] * LEVELS[kind] + weights[2 + kind] + DAMPING[kind] * size);
    const time = this.difficulty.predict(point.features, this.tuning.doubt);
    let beyond = above(time, 0);
    let cost = (1 - beyond) * costOf(EASY);
    let chance = 0;
    let value = 0;
    for (let bin = 0; bin < BINS; bin++) {
      const share = beyond - above(time, (bin + 1) / BINS);
      beyond -= share;
      chance += share;
      value += share * worth[bin];
      cost += share * costOf(BAND + bin);
    }
    cost += beyond * costOf(HARD);
    const generated = this.generated.chance(point);
    const timed = generated * this.timed.chance(point);
    let passing = timed * this.wanted.chance(point);
    if (this.isDuel) {
      const answered = this.answered.chance(point);
      chance += beyond;
      value += beyond * worth[BINS - 1];
      cost = answered * cost + (1 - answered) * costOf(HARD);
      passing *= answered * above(this.advantage.predict(point.features), 0);
    }
    return {
      chance: passing * chance,
      value: passing * value,
      cost: (1 - generated) * costOf(FAILED) + (generated - timed) * costOf(UNTIMED) + timed * cost,
    };
  }
}
