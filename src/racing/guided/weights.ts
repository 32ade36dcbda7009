import { InputError } from '../../support/errors.js';
import { COVERAGES, type CoverageKind } from '../tuner.js';

/**
 * The weight of each component of the guided strategy. A weight of 0 switches its component off, which is how the
 * benchmarks measure what it adds. Like the other tuned constants of this folder, the weights were chosen on simulated
 * problems. Changing any of them makes old runs restart their tuning when they are resumed.
 */
export const WEIGHTS = {
  /** A trial's expected reward is divided by this power of its expected CPU time. */
  cost: 1.3,
  /** The prior slope of the effort in each parameter. It says how much harder larger values are taken to be. */
  startSmall: 1,
  /** The weight, as an exponent, of the direct model of timeouts against the model of run time. */
  timeouts: 0.2,
  /** Whether failures of the generator, and unwanted instances, are modelled. */
  failures: 1,
  /** Whether the time before search is modelled apart from the search. */
  preparation: 1,
  /** Whether the time to find a solution is modelled apart from the time to refute an instance. */
  types: 1,
  /** Whether the band is looked for by bisection between earlier results. */
  bisection: 1,
  /** Whether configurations that earlier results rule out are left untried. */
  order: 1,
  /** Whether neighbours of earlier instances are tried. */
  neighbours: 1,
  /** Whether a run may be cut short of the band's end. */
  givingUp: 1,
  /** A factor on the log reward for the parts of the band that have few instances. */
  emptyBand: 1,
  /** A factor on the log reward for the parts of the feature space that have few instances. */
  spread: 1,
};

export type Weights = Readonly<typeof WEIGHTS>;

const UNREWARDED: Readonly<Record<CoverageKind, Partial<Weights>>> = {
  all: {},
  band: { spread: 0 },
  features: { emptyBand: 0 },
  none: { spread: 0, emptyBand: 0 },
};

/** The empty steps of a ladder take the place of the reward for emptier parts of the band. */
export function weightsFor(coverage: CoverageKind = 'all', isLadder = false): Weights {
  if (!COVERAGES.includes(coverage))
    throw new InputError(`coverage must be one of ${COVERAGES.join(', ')}, not ${coverage}`);
  return { ...WEIGHTS, ...UNREWARDED[coverage], ...(isLadder && { emptyBand: 0 }) };
}
