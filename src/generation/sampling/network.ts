import { satisfies, sizeOf, valueAt } from '../../solver/index.js';
import type { Constraint, Literal, Model, Variable } from '../../solver/model.js';
import { variablesOf } from '../../solver/scope.js';
import { variableOf } from '../../solver/variables.js';
import { type Random, randomInteger } from '../../support/random.js';
import { findDefinitions, NO_OUTPUT, resultOf } from './definitions.js';

/** `randomNeighbour` passes through at most this many constraints in search of a free variable. */
const MAX_NEIGHBOUR_HOPS = 6;

const NOT_LINEAR = 0;
const RELATIONS = { '<=': 1, '=': 2, '!=': 3 } as const;

/**
 * Holds one solution of a model, and evaluates small changes to it incrementally, as local search does. `propose`
 * changes free variables. `settle` then recomputes the variables that are defined from them, and undoes the whole
 * change unless every constraint that it touches still holds.
 */
export class Network {
  readonly values: Int32Array;
  readonly min: Int32Array;
  readonly max: Int32Array;
  /** The variables that can be changed: neither constant nor always defined by a constraint. */
  readonly free: readonly Variable[];
  /** The number of visits to constraints so far. It is a measure of time that is the same on every machine. */
  work = 0;

  private readonly outputs: Int32Array;
  private readonly levels: Int32Array;
  private readonly freeFlags: Uint8Array;
  private readonly scopes: (readonly Variable[])[];
  /**
   * For each constraint, the relation of its linear part, which may be reified or implied. Others have `NOT_LINEAR`.
   */
  private readonly relations: Uint8Array;
  /** For each linear part, the present value of its sum minus its constant. For `x + y <= 5` that is `x + y - 5`. */
  private readonly excess: Float64Array;
  /**
   * A use is one occurrence of a variable in a constraint. The uses of `v` are numbered from `firstUse[v]` up to just
   * before `firstUse[v + 1]`. The next two arrays give the constraint and the linear coefficient of each.
   */
  private readonly firstUse: Int32Array;
  private readonly useConstraint: Int32Array;
  private readonly useCoefficient: Float64Array;

  private readonly touched: Uint8Array;
  /** The constraints that the pending change touches: definitions by level, and last those that are only checked. */
  private readonly agenda: number[][];
  /** The trail of the pending change: each variable, followed by the value that it had. */
  private readonly changed: number[] = [];
  /** Whether the pending change has put a variable outside its domain. */
  private isOutsideDomain = false;

  constructor(
    private readonly model: Model,
    decisions: ReadonlySet<Variable>,
  ) {
    const { domains, constraints } = model;
    this.values = new Int32Array(domains.length);
    this.min = Int32Array.from(domains, (ranges) => ranges[0][0]);
    this.max = Int32Array.from(domains, (ranges) => ranges[ranges.length - 1][1]);
    ({ outputs: this.outputs, levels: this.levels } = findDefinitions(model, decisions));
    this.freeFlags = Uint8Array.from(this.min, (min, variable) => Number(min < this.max[variable]));
    this.outputs.forEach((output, index) => {
      if (output !== NO_OUTPUT && constraints[index].kind !== 'imply') this.freeFlags[output] = 0;
    });
    this.free = [...domains.keys()].filter((variable) => this.isFree(variable));

    const checkLevel = this.levels.reduce((deepest, level) => Math.max(deepest, level), 0) + 1;
    this.agenda = Array.from({ length: checkLevel + 1 }, () => []);
    this.touched = new Uint8Array(constraints.length);
    this.relations = new Uint8Array(constraints.length);
    this.excess = new Float64Array(constraints.length);
    this.firstUse = new Int32Array(domains.length + 1);
    this.scopes = constraints.map((constraint, index) => {
      const linear = linearPart(constraint);
      this.relations[index] = linear ? RELATIONS[linear.relation] : NOT_LINEAR;
      if (this.outputs[index] === NO_OUTPUT) this.levels[index] = checkLevel;
      const scope = variablesOf(constraint);
      for (const variable of scope) this.firstUse[variable]++;
      return scope;
    });
    for (let variable = 1; variable <= domains.length; variable++)
      this.firstUse[variable] += this.firstUse[variable - 1];
    this.useConstraint = new Int32Array(this.firstUse[domains.length]);
    this.useCoefficient = new Float64Array(this.useConstraint.length);
    this.scopes.forEach((scope, index) => {
      const coefficients = linearPart(constraints[index])?.coefficients;
      for (let term = 0; term < scope.length; term++) {
        const use = --this.firstUse[scope[term]];
        this.useConstraint[use] = index;
        this.useCoefficient[use] = coefficients && term < coefficients.length ? coefficients[term] : 0;
      }
    });
  }

  /** Starts from a solution. From here on the objective, if there is one, may improve but not worsen. */
  load(solution: Int32Array): void {
    const { constraints, objective } = this.model;
    this.values.set(solution);
    constraints.forEach((constraint, index) => {
      const linear = linearPart(constraint);
      if (!linear) return;
      let sum = -linear.constant;
      for (let term = 0; term < linear.variables.length; term++) {
        sum += linear.coefficients[term] * solution[linear.variables[term]];
      }
      this.excess[index] = sum;
    });
    if (!objective) return;
    const bounds = objective.sense === 'minimize' ? this.max : this.min;
    bounds[objective.variable] = solution[objective.variable];
  }

  isFree(variable: Variable): boolean {
    return this.freeFlags[variable] === 1;
  }

  /** Draws a value uniformly from the variable's domain. */
  randomValue(variable: Variable, random: Random): number {
    const ranges = this.model.domains[variable];
    if (ranges.length === 1) return randomInteger(random, this.min[variable], this.max[variable]);
    return valueAt(ranges, Math.floor(random() * sizeOf(ranges)));
  }

  /**
   * Picks a free variable that is a few constraints away, or returns `variable` if it finds none. The choice does not
   * depend on the present values, which keeps the walk's proposals symmetric.
   */
  randomNeighbour(variable: Variable, random: Random): Variable {
    let reached = variable;
    for (let hop = 0; hop < MAX_NEIGHBOUR_HOPS && this.firstUse[reached] < this.firstUse[reached + 1]; hop++) {
      const scope =
        this.scopes[this.useConstraint[randomInteger(random, this.firstUse[reached], this.firstUse[reached + 1] - 1)]];
      reached = scope[Math.floor(random() * scope.length)];
      if (reached !== variable && this.isFree(reached)) return reached;
    }
    return variable;
  }

  /** Adds an assignment to the pending change, which the next `settle` keeps or undoes. */
  propose(variable: Variable, value: number): void {
    const old = this.values[variable];
    if (value === old || this.isOutsideDomain) return;
    if (!this.allows(variable, value)) {
      this.isOutsideDomain = true;
      return;
    }
    this.changed.push(variable, old);
    this.values[variable] = value;
    const end = this.firstUse[variable + 1];
    this.work += end - this.firstUse[variable];
    for (let use = this.firstUse[variable]; use < end; use++) {
      const index = this.useConstraint[use];
      this.excess[index] += this.useCoefficient[use] * (value - old);
      if (this.touched[index] === 1) continue;
      this.touched[index] = 1;
      this.agenda[this.levels[index]].push(index);
    }
  }

  /** Keeps the pending change if it gives a solution, and undoes it otherwise. Returns whether it was kept. */
  settle(): boolean {
    let valid = !this.isOutsideDomain;
    this.work += this.agenda.length;
    for (const pending of this.agenda) {
      for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
        valid &&= this.outputs[index] === NO_OUTPUT ? this.isSatisfied(index) : this.recompute(index);
        this.touched[index] = 0;
      }
    }
    while (this.changed.length > 0) {
      const old = this.changed.pop() as number;
      const variable = this.changed.pop() as Variable;
      if (!valid) this.restore(variable, old);
    }
    this.isOutsideDomain = false;
    return valid;
  }

  private restore(variable: Variable, value: number): void {
    const step = value - this.values[variable];
    this.values[variable] = value;
    for (let use = this.firstUse[variable]; use < this.firstUse[variable + 1]; use++) {
      this.excess[this.useConstraint[use]] += this.useCoefficient[use] * step;
    }
  }

  private allows(variable: Variable, value: number): boolean {
    if (!(value >= this.min[variable] && value <= this.max[variable])) return false;
    const ranges = this.model.domains[variable];
    return ranges.length === 1 || ranges.some(([min, max]) => value >= min && value <= max);
  }

  private isSatisfied(index: number): boolean {
    const constraint = this.model.constraints[index];
    if (this.relations[index] === NOT_LINEAR) {
      this.work += this.scopes[index].length;
      return satisfies(constraint, this.values);
    }
    if (constraint.kind === 'reify') return this.sumHolds(index) === this.isTrue(constraint.literal);
    return this.sumHolds(index) || (constraint.kind === 'imply' && !this.isTrue(constraint.literal));
  }

  private isTrue(literal: Literal): boolean {
    return this.values[variableOf(literal)] === (literal < 0 ? 0 : 1);
  }

  private hasChanged(variable: Variable): boolean {
    return this.changed.some((entry, at) => at % 2 === 0 && entry === variable);
  }

  private sumHolds(index: number): boolean {
    const relation = this.relations[index];
    return relation === RELATIONS['<=']
      ? this.excess[index] <= 0
      : (this.excess[index] === 0) === (relation === RELATIONS['=']);
  }

  private recompute(index: number): boolean {
    const constraint = this.model.constraints[index];
    const output = this.outputs[index];
    if (this.relations[index] === NOT_LINEAR) {
      this.work += this.scopes[index].length;
      this.propose(output, resultOf(constraint, this.values));
    } else if (constraint.kind === 'reify') {
      this.propose(output, Number(this.sumHolds(index) === constraint.literal >= 0));
    } else if (!this.isSatisfied(index)) {
      // The output of an implied equation is also a free variable. If this move has set it, or has just switched the
      // condition on, overwriting it would make a move that has no reverse. That would bias the walk.
      if (constraint.kind === 'imply' && (this.hasChanged(output) || this.hasChanged(variableOf(constraint.literal))))
        return false;
      let use = this.firstUse[output];
      while (this.useConstraint[use] !== index) use++;
      // The output's coefficient is 1 or -1, so multiplying by it is the same as dividing.
      this.propose(output, this.values[output] - this.excess[index] * this.useCoefficient[use]);
    }
    return !this.isOutsideDomain;
  }
}

function linearPart(constraint: Constraint): Extract<Constraint, { kind: 'linear' }> | undefined {
  const inner = 'constraint' in constraint ? constraint.constraint : constraint;
  return inner.kind === 'linear' ? inner : undefined;
}
