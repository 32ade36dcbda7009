// The landscapes on which our irace is compared with R's. fidelity.R states the same costs.
import type { Parameter } from '../../src/racing/index.js';
import { normalCdf } from '../../src/racing/statistics.js';
import type { Random } from '../../src/support/random.js';
import { gaussian } from './landscapes.js';

interface Testbed {
  readonly parameters: readonly Parameter[];
  cost(values: readonly number[], random: Random): number;
  expectedCost(values: readonly number[]): number;
}

const integer = (name: string, max: number, log = false): Parameter => ({ kind: 'integer', name, min: 1, max, log });
const logTime = ([a, b, c]: readonly number[]) => 3 * Math.log((a * b) / 60) + (c - 25) / 10;
const peak = ([a, b, c]: readonly number[]) => Math.exp(-((a - 70) ** 2 + (b - 60) ** 2) / 800 - (c - 5) ** 2 / 50);
const bowl = ([a, b, c, d]: readonly number[]) =>
  Math.log(a / 30) ** 2 / 4 + 8 * (b - 0.3) ** 2 + Math.abs(c - 4) / 2 + (d === 2 ? 0 : 1) - 0.5;

export const TESTBEDS: Readonly<Record<string, Testbed>> = {
  band: {
    parameters: [integer('a', 50), integer('b', 50), integer('c', 50)],
    cost: (values, random) => (Math.abs(logTime(values) + gaussian(random)) < 1 ? -1 : 0),
    expectedCost: (values) => normalCdf(-1 - logTime(values)) - normalCdf(1 - logTime(values)),
  },
  cliff: {
    parameters: [integer('a', 100), integer('b', 100), integer('c', 20), integer('d', 20)],
    cost: (values, random) => (values[1] > values[0] ? Infinity : random() < peak(values) ? -1 : 0),
    expectedCost: (values) => -peak(values),
  },
  mixed: {
    parameters: [
      integer('a', 1000, true),
      { kind: 'real', name: 'b', min: 0, max: 1 },
      { kind: 'ordinal', name: 'c', values: [1, 2, 3, 4, 5] },
      { kind: 'categorical', name: 'd', values: [1, 2, 3, 4] },
    ],
    cost: (values, random) => bowl(values) + gaussian(random) / 2,
    expectedCost: bowl,
  },
};
