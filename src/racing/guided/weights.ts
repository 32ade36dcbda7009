import { InputError } from '../../support/errors.js';
import { COVERAGES, type CoverageKind } from '../tuner.js';

/**
 * How much each idea of the guided strategy counts. 0 switches one off, which is how the benchmarks measure it. Like the
 * other constants of this folder, these were chosen on simulated problems, and changing one makes old runs restart
 * their tuning when resumed.
 */
export const WEIGHTS = {
  /** The power of the expected CPU time by which the expected reward is divided. */
  cost: 1.3,
  /** Before any evidence: how much harder larger values are taken to be. */
  startSmall: 1,
  /** The say that a direct model of timeouts has against the model of run time. */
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
  /** The reward for emptier parts of the band. */
  emptyBand: 1,
  /** The reward for emptier parts of the feature space. */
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
