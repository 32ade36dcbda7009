// Properties of the data that no parameter controls. Each is about 0.2 for a random instance, and at most 1.
import { fileURLToPath } from 'node:url';

const shareOf = (list, holds) => list.filter(holds).length / list.length;

export const PROPERTIES = {
  /** Weights that are multiples of five. */
  multiples: ({ weight }) => shareOf(weight, (value) => value % 5 === 0),
  /** Weights in the top fifth of their range. */
  heavy: ({ weight }) => shareOf(weight, (value) => value > 80),
  /** Items of the same kind as the item before them. */
  ties: ({ kind }) => shareOf(kind.slice(1), (value, at) => value === kind[at]),
  /** Items whose kind is their colour. */
  matches: ({ kind, colour }) => shareOf(kind, (value, at) => value === colour[at]),
};

/** The time of the stand-in solver that has the weakness. */
export const secondsFor = (property) => 0.1 + 1.9 * property;

/** The solver files of a stand-in without the weakness, and of one with it. */
export function standIns(property) {
  const script = fileURLToPath(new URL('solver.js', import.meta.url));
  return Object.entries({ steady: [], weak: [property] }).map(([name, words]) => {
    const command = [process.execPath, script, '{input}', ...words];
    return {
      name,
      text: JSON.stringify({ name, command, input: 'json', patterns: { unsatisfiable: '^no solution' } }),
    };
  });
}
