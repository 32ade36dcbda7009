import type { Constraint, Variable } from '../../solver/model.js';
import { highest, lowest } from '../ranges.js';
import type { Builder } from './builder.js';
import { atMost, type Int, single, sum, variableOf } from './linear.js';
import { post } from './posting.js';

type Inequality = Constraint & { readonly kind: 'linear' };

/** With fewer demands than this, search finds a shortage quickly by itself. */
const LEAST_DEMANDS = 4;
/** Enough for the rows and the columns of a matrix. */
const FAMILIES = 2;

/**
 * Links a cap on a sum of flags with demands on disjoint parts of it, such as "at most 90 pairs, and one in every row". Apart,
 * they let search use up the cap and then face a pigeonhole proof. A variable for each part shows the shortage at once.
 */
export function linkCapsWithDemands(builder: Builder): void {
  const sums = builder.constraints.filter((constraint) => constraint.kind === 'linear');
  const weighted = (weight: number): Inequality[] =>
    sums.filter(({ relation, coefficients }) => relation === '<=' && coefficients.every((other) => other === weight));
  const byFirstVariable = new Map<Variable, Inequality[]>();
  for (const demand of weighted(-1)) {
    const others = byFirstVariable.get(demand.variables[0]);
    if (others) others.push(demand);
    else byFirstVariable.set(demand.variables[0], [demand]);
  }
  for (const cap of weighted(1)) {
    const isFlag = (variable: Variable): boolean =>
      lowest(builder.domain(variable)) >= 0 && highest(builder.domain(variable)) <= 1;
    if (cap.variables.length < 2 * LEAST_DEMANDS || !cap.variables.every(isFlag)) continue;
    let demands = cap.variables.flatMap((variable) => byFirstVariable.get(variable) ?? []);
    // The shortest go first, so that a demand on the whole sum does not keep out those on its parts.
    demands.sort((a, b) => a.variables.length - b.variables.length);
    for (let family = 0; family < FAMILIES && demands.length >= LEAST_DEMANDS; family++) {
      demands = linkFamily(builder, cap, demands);
    }
  }
}

/** Links as many of the demands as are disjoint, and returns the others. */
function linkFamily(builder: Builder, cap: Inequality, demands: readonly Inequality[]): Inequality[] {
  const free = new Set(cap.variables);
  const linked: Inequality[] = [];
  const others: Inequality[] = [];
  for (const demand of demands) {
    const fits = demand.variables.every((variable) => free.has(variable));
    (fits ? linked : others).push(demand);
    if (fits) for (const variable of demand.variables) free.delete(variable);
  }
  builder.budget.spend(cap.variables.length + demands.length);
  if (linked.length < LEAST_DEMANDS) return others;
  const counts = linked.map(({ variables, constant }): Int => {
    const count = single(variableOf(builder, sum(variables.map(single))));
    post(builder, atMost(builder, -constant, count));
    return count;
  });
  post(builder, atMost(builder, sum([...counts, ...[...free].map(single)]), cap.constant));
  return others;
}
