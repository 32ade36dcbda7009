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
  centre: 0.3,
  scale: 1,
  noise: 0.55,
  preparedFloor: 0.15,
  jitter: 0.12,
  emptyBand: 1,
  shortfall: 0.4,
  quota: 0.19,
  spread: 1.5,
  wantedSpread: 0.8,
  gain: 4,
  most: 2.3,
  reach: 0.4,
  radius: 0.35,
  crowding: 0.2,
  binCrowding: 0.3,
  uniformShare: 0.5,
  neighbours: 1,
  neighbourCost: 0.95,
  nearMiss: 0.4,
  trust: 2,
  repetition: 0.05,
  givingUp: 1,
  lesson: 0.05,
  patience: 1.05,
  doom: 0.5,
  shares: 1,
  caution: 10,
  restarts: 0.25,
  greed: 20,
};

export type Weights = Readonly<typeof WEIGHTS>;
