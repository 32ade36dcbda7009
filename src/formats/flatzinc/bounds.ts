import type { Constraint, Model, Variable } from '../../solver/index.js';
import { hull, hullOf } from '../../solver/ranges.js';

const MAX_SWEEPS = 200;

/** Bounds that every solution of a model respects, for variables that were declared without usable ones. */
export class ImpliedBounds {
  readonly min: number[];
  readonly max: number[];
  /** Two bounds crossed, so there is no solution. */
  contradictory = false;
  private progressed = false;

  constructor(
    domains: Model['domains'],
    private readonly constraints: readonly Constraint[],
    private readonly limit: number,
  ) {
    this.min = domains.map((domain) => hull(domain)[0]);
    this.max = domains.map((domain) => hull(domain)[1]);
  }

  fits(variable: Variable): boolean {
    return this.min[variable] >= -this.limit && this.max[variable] <= this.limit;
  }

  /** Sweeps forwards and backwards in turn, for as long as that brings another bound within the limit. */
  propagate(): void {
    const order = [...this.constraints];
    for (let sweep = 0; sweep < MAX_SWEEPS && !this.contradictory; sweep++) {
      this.progressed = false;
      for (const constraint of order) this.revise(constraint);
      if (!this.progressed) break;
      order.reverse();
    }
  }

  /** A bound that is not a safe integer may have been rounded, so it is ignored. */
  narrow(variable: Variable, low: number, high: number): void {
    const { min, max, limit } = this;
    if (low > min[variable] && Number.isSafeInteger(low)) {
      this.progressed ||= min[variable] < -limit && low >= -limit;
      min[variable] = low + 0;
    }
    if (high < max[variable] && Number.isSafeInteger(high)) {
      this.progressed ||= max[variable] > limit && high <= limit;
      max[variable] = high + 0;
    }
    this.contradictory ||= min[variable] > max[variable];
  }

  private revise(constraint: Constraint): void {
    const within = (variable: Variable, magnitude: number) => this.narrow(variable, -magnitude, magnitude);
    switch (constraint.kind) {
      case 'and':
        for (const part of constraint.constraints) this.revise(part);
        break;
      case 'linear':
        if (constraint.relation !== '!=') this.atMost(constraint, 1);
        if (constraint.relation === '=') this.atMost(constraint, -1);
        break;
      case 'member':
        this.narrow(constraint.variable, ...hull(constraint.ranges));
        break;
      case 'product':
        within(constraint.result, this.magnitude(constraint.left) * this.magnitude(constraint.right));
        break;
      case 'power':
        within(constraint.result, Math.max(1, this.magnitude(constraint.left)) ** this.magnitude(constraint.right));
        break;
      case 'divide':
        within(constraint.result, this.magnitude(constraint.left));
        break;
      case 'modulo':
        within(constraint.result, this.magnitude(constraint.right));
        break;
      case 'absolute':
        this.narrow(constraint.result, 0, this.magnitude(constraint.operand));
        within(constraint.operand, this.max[constraint.result]);
        break;
      case 'minimum':
      case 'maximum':
      case 'element':
        this.oneOf(constraint.kind, constraint.variables, constraint.result);
        if (constraint.kind === 'element') {
          this.narrow(constraint.index, constraint.firstIndex, constraint.firstIndex + constraint.variables.length - 1);
        }
        break;
      case 'occurrence':
        this.narrow(constraint.count, 0, constraint.variables.length);
        break;
      case 'table':
        constraint.variables.forEach((variable, column) => {
          if (!this.fits(variable)) this.narrow(variable, ...hullOf(constraint.tuples.map((tuple) => tuple[column])));
        });
        break;
      default:
    }
  }

  private magnitude(variable: Variable): number {
    return Math.max(-this.min[variable], this.max[variable]);
  }

  private oneOf(kind: 'minimum' | 'maximum' | 'element', variables: readonly Variable[], result: Variable): void {
    const lows = hullOf(variables.map((variable) => this.min[variable]));
    const highs = hullOf(variables.map((variable) => this.max[variable]));
    this.narrow(result, lows[kind === 'maximum' ? 1 : 0], highs[kind === 'minimum' ? 0 : 1]);
    for (const variable of variables) {
      if (kind === 'maximum') this.narrow(variable, -Infinity, this.max[result]);
      if (kind === 'minimum') this.narrow(variable, this.min[result], Infinity);
    }
  }

  private atMost({ coefficients, variables, constant }: Constraint & { kind: 'linear' }, sign: number): void {
    const least = variables.map((variable, i) => {
      const coefficient = sign * coefficients[i];
      return coefficient * (coefficient > 0 ? this.min : this.max)[variable];
    });
    const finite = least.filter(Number.isFinite);
    const open = least.length - finite.length;
    if (open > 1 || !Number.isSafeInteger(finite.reduce((sum, term) => sum + Math.abs(term), Math.abs(constant))))
      return;
    const slack = finite.reduce((rest, term) => rest - term, sign * constant);
    variables.forEach((variable, i) => {
      if (open === 1 && Number.isFinite(least[i])) return;
      const coefficient = sign * coefficients[i];
      const bound = (open === 1 ? slack : slack + least[i]) / coefficient;
      if (coefficient > 0) this.narrow(variable, -Infinity, Math.floor(bound));
      else this.narrow(variable, Math.ceil(bound), Infinity);
    });
  }
}
