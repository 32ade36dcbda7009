import { configurationKey } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';

export const integer = (name, min, max, log = false) => ({ kind: 'integer', name, min, max, log });

export const MIXED = {
  parameters: [
    integer('n', 1, 100),
    integer('m', 1, 1000, true),
    integer('fixed', 7, 7),
    { kind: 'real', name: 'density', min: 0, max: 1 },
    { kind: 'ordinal', name: 'level', values: ['low', 'middle', 'high'] },
    { kind: 'categorical', name: 'shape', values: ['ring', 'grid', true] },
  ],
  isForbidden: ({ n, m }) => n + m > 900,
};

/** Depends on the configuration and the seed alone. */
export function mixedOutcome({ configuration, seed }) {
  const luck = seededRandom(seed, configurationKey(configuration));
  if (configuration.density > 0.85 || luck() < 0.03) return { penalty: Infinity, cpuSeconds: 0.1 };
  const difficulty = Math.min(1, (configuration.n - 30) / 15 + luck() - 0.5);
  const censored = difficulty === 1;
  return { penalty: difficulty >= 0 && !censored ? -1 : 0, difficulty, censored, cpuSeconds: 6 ** difficulty };
}

/** Runs a tuner to its end with `jobs` trials outstanding, which finish in a seeded random order. */
export function drive(tuner, evaluate, { jobs = 1, order = 0, between = () => {} } = {}) {
  const random = seededRandom(order);
  const trials = [];
  const running = [];
  for (;;) {
    const trial = running.length < jobs ? tuner.ask() : undefined;
    if (trial) {
      trials.push(trial);
      running.push(trial);
      continue;
    }
    between({ isStarved: running.length < jobs });
    if (running.length === 0) return trials;
    const [done] = running.splice(Math.floor(random() * running.length), 1);
    const outcome = evaluate(done);
    tuner.tell(done.id, typeof outcome === 'number' ? { penalty: outcome } : outcome);
  }
}

export function drain(tuner) {
  const trials = [];
  for (let trial = tuner.ask(); trial; trial = tuner.ask()) trials.push(trial);
  return trials;
}

export const keysOf = (trials) => trials.map(({ configuration }) => configurationKey(configuration));
