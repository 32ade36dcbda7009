// A source and an executor that take no time, for whole comparisons in the real loop. The instances are those of
// orders.essence, and the solvers' times are those of changes.js. Each second of a solver counts as a second of CPU time.
import { readFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { evaluateCandidate } from '../../src/evaluation/index.js';
import { normal, secondsFor } from './changes.js';

/** What starting a stand-in costs, and making a candidate. */
const [START_SECONDS, GENERATOR_SECONDS] = [0.06, 0.03];

const integer = (name, min, max) => ({ kind: 'integer', name, min, max });
const PARAMETERS = [integer('nOrders', 5, 60), integer('room', 10, 309), integer('heaviest', 10, 100)];

function statisticsOf(name, values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  const deviation = Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length);
  const [min, max, distinct] = [Math.min(...values), Math.max(...values), new Set(values).size];
  const statistics = { count: values.length, mean, deviation, min, max, zeros: 0, distinct };
  return Object.fromEntries(Object.entries(statistics).map(([key, value]) => [`data.${name}.${key}`, value]));
}

function generate({ configuration: { nOrders, room, heaviest }, seed, parent }) {
  const random = seedrandom(String(seed));
  const old = parent && JSON.parse(parent.choices);
  const value = (most, kept) => (kept && random() > parent.change ? kept : 1 + Math.floor(most * random()));
  const list = (name, most) => Array.from({ length: nOrders }, (_, at) => value(most, old?.[name][at]));
  const [deadline, weight, profit] = [value(100, old?.deadline), list('weight', heaviest), list('profit', 100)];
  const text = JSON.stringify({ capacity: room, deadline, weight, profit });
  const features = {
    'data.capacity': room,
    'data.deadline': deadline,
    ...statisticsOf('weight', weight),
    ...statisticsOf('profit', profit),
  };
  const cost = { seconds: GENERATOR_SECONDS, cpuSeconds: GENERATOR_SECONDS };
  return { status: 'generated', text, fingerprint: String(seed), choices: text, features, ...cost };
}

/**
 * The options of `compare` that put the simulation in place. `secondsOf` gives a run's time from its data, side and
 * seed. A busy machine slows it by a further factor, which is now and then large.
 */
export function simulated({ change = 'none', seedNoise = 0, isBusy = false, secondsOf } = {}) {
  const usual = (data, side, seed) => secondsFor(data, side === 'new' ? change : 'none', { side, seed, seedNoise });
  const runner = {
    async solve({ solver: { name: side }, instancePath, seed, limits }) {
      const data = JSON.parse(readFileSync(instancePath, 'utf8'));
      const luck = normal('machine', data.profit, side, seed);
      const slowness = Math.exp(isBusy ? 0.15 * luck + (luck > 1.6 ? 0.7 : 0) : 0.02 * luck);
      const needed = (START_SECONDS + (secondsOf ?? usual)(data, side, seed)) * slowness;
      const seconds = Math.min(needed, limits.seconds);
      const end =
        needed > seconds ? { claim: 'unknown', stop: 'time-limit' } : { claim: 'unsatisfiable', stop: 'exited' };
      return { ...end, seconds, cpuSeconds: seconds, overheadCpuSeconds: 0, trace: [], output: '' };
    },
  };
  const source = { space: { parameters: PARAMETERS }, includes: [], notes: [], async close() {} };
  return {
    openGenerator: async () => ({ ...source, generate: async (request) => generate(request) }),
    createExecutor: () => ({
      evaluate: (_key, request) => evaluateCandidate(request, runner),
      forget() {},
      async close() {},
    }),
  };
}
