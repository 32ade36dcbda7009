// A competing risks model of the search effort near a phase transition. An instance's type is satisfiable or not.
//
// A run ends when it finds a solution or refutes the instance, whichever comes first:
//   P(effort > e) = P(effort to solve > e) × P(effort to refute > e).
// Each effort has a censored regression of its own. A finished run measures one of them, and is a lower bound on the
// other. As instances get tighter, the effort to solve grows and the effort to refute falls. Together they form the
// ridge that a single smooth model would flatten.
import type { Basis, Belief, Point } from './basis.js';
import { type Interval, type Prediction, type Regression, regressionOn } from './regression.js';

/** The standard deviation of the effort to find a solution, in the units of `RunTime`, until it has been learnt. */
const SOLVING_NOISE_DEVIATION = 0.65;
/**
 * The same for the effort to refute. It is smaller because a solution may be found by luck, and a refutation cannot.
 */
const REFUTING_NOISE_DEVIATION = 0.3;
/**
 * Until both types have been seen, this many of the latest observations are kept for the models to learn from later.
 */
const MOST_DEFERRED = 300;

export class EffortByType {
  private readonly models: ReadonlyMap<boolean, Regression>;
  private readonly typesSeen = new Set<boolean>();
  /** Many problems have only one type, so the models do no work until both have been seen. */
  private deferred: { point: Point; effort: Interval; satisfiable?: boolean }[] = [];

  constructor(basis: Basis, belief: Belief) {
    this.models = new Map([
      [true, regressionOn(basis, belief, SOLVING_NOISE_DEVIATION, true)],
      [false, regressionOn(basis, belief, REFUTING_NOISE_DEVIATION, true)],
    ]);
  }

  observe(point: Point, effort: Interval, satisfiable?: boolean): void {
    if (satisfiable !== undefined) this.typesSeen.add(satisfiable);
    this.deferred = [...this.deferred.slice(1 - MOST_DEFERRED), { point, effort, satisfiable }];
    if (this.typesSeen.size < 2) return;
    for (const { point, effort, satisfiable } of this.deferred.splice(0)) {
      for (const [type, model] of this.models) {
        if (type === (satisfiable ?? type)) model.observe(point.features, ...effort);
        else model.observe(point.features, Number.isFinite(effort[1]) ? effort[1] : effort[0], Infinity);
      }
    }
  }

  /** Predicts the effort to solve and the effort to refute. Returns nothing until both types have been seen. */
  predict({ features }: Point): Prediction[] | undefined {
    return this.typesSeen.size < 2 ? undefined : [...this.models.values()].map((model) => model.predict(features));
  }
}
