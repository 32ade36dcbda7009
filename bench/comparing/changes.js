// Changes to a stand-in solver. Each gives the factor by which it slows the solver on some data of orders.essence.
import seedrandom from 'seedrandom';

export const CHANGES = {
  none: { factor: () => 1, verdict: 'level' },
  uniform: { factor: () => 1.2, verdict: 'first-faster' },
  // Each of these holds of a tenth of the instances.
  capacity: { factor: ({ capacity }) => (capacity < 40 ? 3 : 1), verdict: 'first-faster', feature: 'capacity' },
  deadline: { factor: ({ deadline }) => (deadline > 90 ? 3 : 1), verdict: 'first-faster', feature: 'deadline' },
};

/** A standard normal value that depends on its words alone. */
export function normal(...words) {
  const random = seedrandom(words.join(' '));
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/**
 * The time grows with the number of orders, and differs between instances of one size. `seedNoise` is the deviation
 * of its logarithm between seeds. The two sides share no luck, as if they were given different seeds.
 */
export function secondsFor(data, change, { side, seed, seedNoise }) {
  const instance = JSON.stringify(data);
  const luck = 0.3 * normal(instance) + seedNoise * normal(instance, side, seed);
  return 0.05 * Math.exp(data.weight.length / 12 + luck) * CHANGES[change].factor(data);
}

/** The solver files of the two sides. */
export function standIns(change, seedNoise) {
  const program = new URL('solver.js', import.meta.url).pathname;
  return [
    ['old', 'none'],
    ['new', change],
  ].map(([name, own]) => ({
    name,
    text: JSON.stringify({
      name,
      command: [process.execPath, program, '{input}', own, name, '{seed}', String(seedNoise)],
      input: 'json',
      patterns: { unsatisfiable: '^no solution' },
    }),
  }));
}
