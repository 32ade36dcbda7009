/**
 * Chooses the objective value to ask a SAT solver for next. The step doubles with each success, and never passes the
 * middle of the values that are still open.
 */
export class ObjectiveSearch {
  private readonly sign: number;
  /** Times `sign`, so that less is better. */
  private best = Number.POSITIVE_INFINITY;
  private bound: number;
  private step = 1;

  /** No solution is better than `ideal`. */
  constructor(sense: 'minimize' | 'maximize', ideal: number) {
    this.sign = sense === 'minimize' ? 1 : -1;
    this.bound = this.sign * ideal;
  }

  get isProved(): boolean {
    return this.bound >= this.best;
  }

  /** The next better value than the best solution's. */
  get improvement(): number {
    return this.sign * (this.best - 1);
  }

  get target(): number {
    return this.sign * (this.best - Math.min(this.step, Math.ceil((this.best - this.bound) / 2)));
  }

  found(value: number): void {
    if (Number.isFinite(this.best)) this.step = Math.max(2 * this.step, this.best - this.sign * value);
    this.best = this.sign * value;
  }

  /** No solution is as good as this. */
  refuted(value: number): void {
    this.bound = this.sign * value + 1;
  }

  /** The target was too hard to decide. */
  retreat(): void {
    this.step = Math.max(1, Math.floor((this.best - this.sign * this.target) / 4));
  }
}
