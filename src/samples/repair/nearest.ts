// Finds values that obey some constraints and are near the ones that an instance has.

import { clamp, groupBy, spanOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { type Component, componentsOf } from '../../solver/components.js';
import { clip, type Model, type Range, Solver, type Variable } from '../../solver/index.js';
import { type Random, randomSeed, shuffled } from '../../support/random.js';
import type { Unknown } from './unknowns.js';

/**
 * The repair runs one search for each of these radii, until one finds a solution. A radius is how far each value may
 * move, as a share of its usual range. Small radii come first so that values move little, and the last allows the whole
 * domain.
 */
const RELATIVE_RADII = [0, 1 / 32, 1 / 8, 1 / 3, 1, Number.POSITIVE_INFINITY];
/**
 * A search gives up after this many dead ends. The limits are counts and not seconds, so that a seed repeats its
 * result.
 */
const DEAD_ENDS = 2000;
/** Each unknown adds this many dead ends to the limit, so that a larger problem gets a longer search. */
const DEAD_ENDS_PER_UNKNOWN = 20;
/** A search also gives up after this many steps of propagation, since propagation can run long without a dead end. */
const PROPAGATION_STEPS = 2_000_000;
/** Each variable of the model adds this many steps of propagation to the limit. */
const PROPAGATION_STEPS_PER_VARIABLE = 500;

/** Constraints on some cells. The model may have more variables than those of the unknowns. */
export interface RepairProblem {
  readonly model: Model;
  readonly unknowns: readonly Unknown[];
  /** The variable of each unknown. */
  readonly variables: readonly Variable[];
}

/** `impossible` is proved, within the domains of the unknowns. `undecided` means that the search gave up. */
export type RepairFailure = 'impossible' | 'undecided';

/**
 * Returns a value for each unknown. Independent components of the problem are solved separately, so a rule on each row
 * takes linear time. A component whose constraints already hold keeps its values. In any other, all values stay within
 * the smallest radius that gives a solution, and each in turn moves as little as it can. The limits on each search are
 * multiplied by `effort`.
 */
export function nearestValues(
  { model, unknowns, variables }: RepairProblem,
  random: Random,
  effort = 1,
): number[] | RepairFailure {
  if (model.domains.some(({ length }) => length === 0)) return 'impossible';
  // Flattening makes one variable of the cells that a rule says are equal.
  const positions = groupBy(upTo(unknowns.length), (at) => variables[at]);
  const solution = new Map<Variable, number>();
  for (const component of componentsOf(model)) {
    const own = component.variables.flatMap((whole, variable) => {
      const [at] = positions.get(whole) ?? [];
      return at === undefined ? [] : [{ variable, unknown: unknowns[at] }];
    });
    const values = solveComponent(component, own, random, effort);
    if (typeof values === 'string') return values;
    for (const { variable } of own) solution.set(component.variables[variable], values[variable]);
  }
  return variables.map((variable) => {
    const [at] = positions.get(variable) as number[];
    return solution.get(variable) ?? nearestIn(model.domains[variable], unknowns[at].current);
  });
}

function solveComponent(
  { model }: Component,
  own: readonly { variable: Variable; unknown: Unknown }[],
  random: Random,
  effort: number,
): Int32Array | RepairFailure {
  const width = ({ usual: [min, max] }: Unknown): number => max - min;
  // The search assigns values with a narrow range first, so they are the likeliest to stay. For example, a start time
  // moves before a duration does.
  const ordered = shuffled(random, own).sort((a, b) => width(a.unknown) - width(b.unknown));
  const hints = new Map(own.map(({ variable, unknown }) => [variable, unknown.current]));
  const phases = [
    { variables: ordered.map(({ variable }) => variable), variableOrder: 'static', valueOrder: 'median' },
  ] as const;
  const failureLimit = effort * (DEAD_ENDS + DEAD_ENDS_PER_UNKNOWN * own.length);
  const stepLimit = effort * (PROPAGATION_STEPS + PROPAGATION_STEPS_PER_VARIABLE * model.domains.length);
  const seed = randomSeed(random);
  let failure: RepairFailure = 'impossible';
  for (const relativeRadius of own.length > 0 ? RELATIVE_RADII : RELATIVE_RADII.slice(-1)) {
    const boxed = model.copy();
    for (const { variable, unknown } of Number.isFinite(relativeRadius) ? own : [])
      boxed.domains[variable] = within(model.domains[variable], unknown, relativeRadius);
    const { values, stop } = new Solver(boxed).solve({ phases, hints, nearHints: true, failureLimit, stepLimit, seed });
    if (values) return values;
    failure = stop === 'complete' ? 'impossible' : 'undecided';
  }
  return failure;
}

/**
 * Narrows a domain to the usual values within a radius. The value of the domain that is nearest the current one always
 * stays.
 */
function within(
  domain: readonly Range[],
  { current, usual: [min, max] }: Unknown,
  relativeRadius: number,
): readonly Range[] {
  const [centre, radius] = [nearestIn(domain, current), Math.ceil(relativeRadius * (max - min))];
  const [low, high] = spanOf([centre, min, max]);
  return clip(domain, Math.max(low, centre - radius), Math.min(high, centre + radius));
}

function nearestIn(domain: readonly Range[], value: number): number {
  return domain
    .map(([min, max]) => clamp(value, min, max))
    .reduce((best, other) => (Math.abs(other - value) < Math.abs(best - value) ? other : best));
}
