// What reading and varying a sample cost as it grows, in CPU seconds of the worker that does both.

import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, sum } from 'simple-statistics';
import { openGenerator } from '../../src/generation/index.js';
import { reapedCpuSeconds } from '../../src/processes/process-table.js';
import { withScratch } from '../../src/processes/scratch.js';
import { pointOn } from '../../src/racing/lines.js';
import { loadProblem } from '../../src/targets/index.js';
import { LARGE_SAMPLES } from '../generation/large-samples.js';

console.log('| sample | MB | reading and analysis | a candidate of its size |\n|---|--:|--:|--:|');
for (const [name, { model, data }] of Object.entries(LARGE_SAMPLES)) {
  for (const scale of [0.25, 1, 4]) {
    await withScratch(async (folder) => {
      const [path, file] = ['model.mzn', 'sample.dzn'].map((own) => join(folder, own));
      writeFileSync(path, `${model}\nsolve satisfy;\n`);
      writeFileSync(file, data(scale));
      const problem = await loadProblem(path);
      const before = reapedCpuSeconds();
      const limits = { seconds: 300, memoryBytes: 8 * 2 ** 30 };
      const generator = await openGenerator({
        path,
        problem,
        samples: { from: [file], probes: false },
        format: 'dzn',
        limits,
      });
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
        times.push(generation.cpuSeconds);
      }
      await generator.close();
      const opening = reapedCpuSeconds() - before - sum(times);
      console.log(
        `| ${name} | ${(statSync(file).size / 1e6).toFixed(2)} | ${opening.toFixed(1)} s | ${median(times).toFixed(2)} s |`,
      );
    });
  }
}
