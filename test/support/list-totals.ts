// A made-up solver for Essence instances, whose time follows the total of the list `x`.
import { readFileSync } from 'node:fs';

export const cellsOf = (file, name = 'x') =>
  readFileSync(file, 'utf8')
    .match(new RegExp(`letting ${name} be \\[([^;]*)`))[1]
    .split(',')
    .map(Number);

/** Grades the lists whose total lies in a band of this width around `middle`. */
export function gradingTotals(middle, width) {
  return {
    async evaluate(_key, { instancePath }) {
      const difficulty = 0.5 + (cellsOf(instancePath).reduce((a, b) => a + b) - middle) / width;
      const status = difficulty < 0 ? 'too-easy-sat' : difficulty <= 1 ? 'graded' : 'too-difficult';
      const penalty = -Number(status === 'graded');
      return { status, penalty, difficulty, runs: [], faults: [], features: {}, cpuSeconds: 1 };
    },
    forget() {},
    async close() {},
  };
}
