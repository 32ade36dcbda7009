// What is decided about a whole model before any clause is written.
import { type Constraint, type Model, type Range, variablesOf } from '../solver/index.js';
import { hull, rangesContain, rangesOf, sizeOf } from '../solver/ranges.js';
import type { Thresholds } from './context.js';

/** Domains up to the first size always get the order encoding, and none above the second does. */
const ORDER_SIZES = [16, 4096] as const;
/** Between the two, the smallest get it until their values in all their constraints come to this many. */
const ORDER_CLAUSES = 2_000_000;
/** Shared among the sums of a model, so that a few long ones can be strong. */
const TOTALIZER_CLAUSES = 600_000;
const TABLE_ROWS = 1024;

/** The domains without the values that a table or an array of constants lacks, which often makes a wide one small. */
export function narrowedDomains({ domains: declared, constraints }: Model): (readonly Range[])[] {
  const domains = [...declared];
  const narrow = (variable: number, values: readonly number[]): void => {
    domains[variable] = rangesOf([...new Set(values)].filter((value) => rangesContain(domains[variable], value)));
  };
  for (const constraint of constraints) {
    if (constraint.kind === 'table') {
      for (const [at, variable] of constraint.variables.entries())
        narrow(
          variable,
          constraint.tuples.map((row) => row[at]),
        );
    } else if (constraint.kind === 'element') {
      const { variables, index, firstIndex, result } = constraint;
      const entries = variables
        .filter((_, at) => rangesContain(domains[index], firstIndex + at))
        .map((entry) => hull(domains[entry]));
      if (entries.every(([min, max]) => min === max))
        narrow(
          result,
          entries.map(([value]) => value),
        );
    }
  }
  return domains;
}

export function thresholdsFor(domains: readonly (readonly Range[])[], constraints: readonly Constraint[]): Thresholds {
  const sizes = domains.map(sizeOf);
  const clauses = new Map<number, number>();
  const use = (variable: number, times: number): void => {
    const size = sizes[variable];
    if (size > ORDER_SIZES[0] && size <= ORDER_SIZES[1]) clauses.set(size, (clauses.get(size) ?? 0) + times * size);
  };
  for (const variable of sizes.keys()) use(variable, 1);
  let sums = 1;
  for (const posted of constraints) {
    const constraint = 'literal' in posted ? posted.constraint : posted;
    const open = variablesOf(constraint).filter((variable) => sizes[variable] > 1);
    if (constraint.kind === 'linear' && open.length > 2) sums += posted.kind === 'reify' ? 2 : 1;
    if (open.length > 1) for (const variable of open) use(variable, clausesPerValue(posted, constraint));
  }
  let [orderSize, total]: number[] = [ORDER_SIZES[0], 0];
  for (const [size, count] of [...clauses].sort(([a], [b]) => a - b)) {
    total += count;
    if (total > ORDER_CLAUSES) break;
    orderSize = size;
  }
  return { orderSize, totalizerClauses: TOTALIZER_CLAUSES / sums, tableRows: TABLE_ROWS };
}

function clausesPerValue(posted: Constraint, inner: Constraint): number {
  if (inner.kind !== 'linear') return 2;
  return (inner.relation === '<=' ? 0.5 : 1) * (posted.kind === 'reify' ? 2 : 1);
}
