/**
 * How much each idea of the guided strategy counts. Like the other constants of this folder, these were chosen on the
 * simulated landscapes of `bench/racing`, and changing one makes old runs restart their tuning when resumed.
 * 0 switches one off, which is how the benchmarks measure it.
 */
export const WEIGHTS = {
  /** The power of the expected CPU time by which a configuration's expected reward is divided. */
  cost: 1,
  /** The least that an evaluation is charged, in runs at the bottom of the band, since it also uses up budget. */
  leastCost: 0.3,
  /** Before any evidence: how much harder larger values are taken to be. */
  startSmall: 0.9,
  /** The easiest runs, this share of the way from the easiest one to the band, only bound their difficulty from above. */
  floor: 0.6,
  /** The say that a direct model of timeouts has against the model of run time. */
  timeouts: 0.6,
  /** Whether failures of the generator, and unwanted instances, are modelled. */
  failures: 1,
  /** Whether the models learn which parameters matter. */
  relevance: 1,
  /** An instance's reward falls with this power of the number already in its part of the band. */
  emptyBand: 2,
  /** The reward for being far from earlier instances in the parameter space. */
  spread: 0.75,
  /** The largest share of uniform samples, reached when nothing has succeeded for a long time. */
  uniformShare: 0.5,
  /** The largest share of the trials that goes to racing configurations which have succeeded. */
  racing: 0.2,
  /** Whether the statistical test eliminates. */
  elimination: 1,
};

export type Weights = Readonly<typeof WEIGHTS>;
