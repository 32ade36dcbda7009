import { upTo } from '../../src/instance/structure/fields.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';

const random = seededRandom(1, 'samples');
const roll = (min: number, max: number) => randomInteger(random, min, max);

/** Each gives about a megabyte of data at scale 1. */
export const LARGE_SAMPLES: Record<string, { model: string; data(scale: number): string }> = {
  'tasks with windows and successors': {
    model: `int: n; int: horizon; array[1..n] of int: release; array[1..n] of int: due; array[1..n] of int: length;
      array[1..n] of set of 1..n: after; array[1..n] of var 0..horizon: start;`,
    data(scale) {
      const tasks = upTo(36_000 * scale, 1);
      const [release, length] = [9000, 60].map((most) => tasks.map(() => roll(1, most)));
      const due = release.map((time, at) => time + length[at] + roll(0, 900));
      const after = tasks.map(
        (task) => `{${[...new Set([task + 1, task + roll(1, 50)])].filter((next) => next <= tasks.length)}}`,
      );
      return `n = ${tasks.length}; horizon = 10000; release = [${release}]; due = [${due}]; length = [${length}]; after = [${after}];`;
    },
  },
  'a distance matrix': {
    model: 'int: n; array[1..n, 1..n] of int: distance; array[1..n] of var 1..n: next;',
    data(scale) {
      const points = upTo(Math.round(500 * Math.sqrt(scale))).map(() => [roll(0, 600), roll(0, 600)]);
      const rows = points.map(([x, y]) => points.map(([u, v]) => Math.abs(x - u) + Math.abs(y - v)));
      return `n = ${points.length}; distance = [|${rows.join('|\n')}|];`;
    },
  },
  'a weighted edge list': {
    model: `int: n; int: m; array[1..m] of 1..n: tail; array[1..m] of 1..n: head; array[1..m] of int: weight;
      array[1..n] of var bool: side;`,
    data(scale) {
      const n = 17_000 * scale;
      const edges = upTo(n, 1).flatMap((node) =>
        [1, roll(2, 99), roll(100, 999), roll(1000, 1999)].map((gap) => [node, node + gap]),
      );
      const kept = edges.filter(([, head]) => head <= n);
      const [tail, head] = [0, 1].map((end) => kept.map((edge) => edge[end]));
      return `n = ${n}; m = ${kept.length}; tail = [${tail}]; head = [${head}]; weight = [${kept.map(() => roll(1, 999))}];`;
    },
  },
};
