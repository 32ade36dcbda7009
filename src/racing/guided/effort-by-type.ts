// The effort of a search near a phase transition, as competing risks.
//
// A run ends when it finds a solution or refutes the instance, whichever comes first:
//   P(effort > e) = P(effort to solve > e) × P(effort to refute > e).
// Each effort has a regression of its own. A run measures one of them, and shows that the other is greater. One grows as
// instances get tighter and the other falls, so together they form the ridge that a single smooth model would flatten.
import type { Basis, Belief, Point } from './basis.js';
import { type Interval, type Prediction, type Regression, regressionOn } from './regression.js';

/** The noise in each effort before any evidence. A solution may be found by luck, and a refutation cannot. */
const [SOLVING_NOISE, REFUTING_NOISE] = [0.65, 0.3];
/** The most observations that are kept for when both types have been seen. */
const MOST_DEFERRED = 300;

export class EffortByType {
  private readonly models: ReadonlyMap<boolean, Regression>;
  private readonly typesSeen = new Set<boolean>();
  /** Many problems have only one type, so the models do no work until both have been seen. */
  private deferred: { point: Point; effort: Interval; satisfiable?: boolean }[] = [];

  constructor(basis: Basis, belief: Belief) {
    this.models = new Map([
      [true, regressionOn(basis, belief, SOLVING_NOISE, true)],
      [false, regressionOn(basis, belief, REFUTING_NOISE, true)],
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

  /** Both efforts. Nothing until both types have been seen. */
  predict({ features }: Point): Prediction[] | undefined {
    return this.typesSeen.size < 2 ? undefined : [...this.models.values()].map((model) => model.predict(features));
  }
}
