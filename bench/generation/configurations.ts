import type { Configuration } from '../../src/racing/space.js';

export interface Case {
  readonly generator: string;
  readonly label: string;
  readonly configuration: Configuration;
  /** A given that changes a single number of the instance. Varying it makes a worker compile the same work anew. */
  readonly neutral: string;
}

const mario = (houses: number): Case => ({
  generator: 'mario',
  label: `${houses} houses`,
  configuration: { num_houses: houses, total_fuel: 5000, max_distance: 300, max_gold: 80 },
  neutral: 'total_fuel',
});

const lotSizing = (types: number, extra: number): Case => ({
  generator: 'lot-sizing',
  label: `${types + extra} orders`,
  configuration: {
    tuner_nb_item_types: types,
    tuner_nb_orders_delta: extra,
    tuner_nb_periods: 30,
    tuner_inventory_cost: 1,
  },
  neutral: 'tuner_inventory_cost',
});

export const macc = (side: number): Case => ({
  generator: 'macc',
  label: `${side}×${side}`,
  configuration: { Ag: 2, Tg: 20, Xg: side, Zg: 8, ground_coverage: 30, avg_height_ratio: 40 },
  neutral: 'Tg',
});

/** A small and a large configuration of AutoIG's generators that need no refinement by Conjure. */
export const CASES: readonly Case[] = [mario(20), mario(100), lotSizing(5, 5), lotSizing(20, 10), macc(8), macc(50)];
