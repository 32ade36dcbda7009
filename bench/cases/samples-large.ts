// What reading and varying a sample cost as it grows.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { openGenerator } from '../../src/generation/index.js';
import { upTo } from '../../src/instance/structure/fields.js';
import { withScratch } from '../../src/processes/scratch.js';
import { pointOn } from '../../src/racing/lines.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { loadProblem } from '../../src/targets/index.js';

const random = seededRandom(1, 'samples');
const roll = (min: number, max: number) => randomInteger(random, min, max);

/** Each gives about a megabyte of data at scale 1. */
const CASES: Record<string, { model: string; data(scale: number): string }> = {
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

console.log('| sample | MB | reading and analysis | a candidate of its size |\n|---|--:|--:|--:|');
for (const [name, { model, data }] of Object.entries(CASES)) {
  for (const scale of [0.25, 1, 4]) {
    await withScratch(async (folder) => {
      const [path, file] = ['model.mzn', 'sample.dzn'].map((own) => join(folder, own));
      writeFileSync(path, `${model}\nsolve satisfy;\n`);
      writeFileSync(file, data(scale));
      const problem = await loadProblem(path);
      const started = performance.now();
      const limits = { seconds: 300, memoryBytes: 8 * 2 ** 30 };
      const generator = await openGenerator({
        path,
        problem,
        samples: { from: [file], probes: false },
        format: 'dzn',
        limits,
      });
      const opening = (performance.now() - started) / 1000;
      const [line] = generator.samples?.lines ?? [];
      const times: number[] = [];
      for (const seed of [1, 2, 3]) {
        const request = {
          configuration: pointOn(line, generator.space, 0),
          seed,
          history: { length: 0, fingerprint: () => '' },
        };
        const generation = await generator.generate(request);
        if (generation.status !== 'generated') throw new Error(`${name}: ${generation.reason}`);
        times.push(generation.seconds);
      }
      await generator.close();
      console.log(
        `| ${name} | ${(statSync(file).size / 1e6).toFixed(2)} | ${opening.toFixed(1)} s | ${median(times).toFixed(2)} s |`,
      );
    });
  }
}
