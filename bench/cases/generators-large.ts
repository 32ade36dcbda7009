// The cost of one candidate of large permutations, injections, sets and relations, at some size and at ten times that.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { openGenerator } from '../../src/generation/index.js';
import { withScratch } from '../../src/processes/scratch.js';
import { peakMiB } from '../generation/harness.js';
import { LARGE_GENERATORS } from '../generation/large.js';

const { only, scale } = new Command('generators-large')
  .option('--only <text>', 'the generators whose names hold this', '')
  .option('--scale <factor>', 'multiplies all sizes', Number, 1)
  .parse()
  .opts<{ only: string; scale: number }>();

async function measure(text: string, n: number): Promise<{ seconds: number; cell: string }> {
  return withScratch(async (folder) => {
    const path = join(folder, text.startsWith('include') ? 'generator.mzn' : 'generator.essence');
    writeFileSync(path, text);
    const limits = { seconds: 60, memoryBytes: 8 * 2 ** 30 };
    const generator = await openGenerator({ path, format: path.endsWith('.mzn') ? 'dzn' : 'param', limits });
    try {
      const history = { length: 0, fingerprint: () => '' };
      const { status, seconds } = await generator.generate({ configuration: { n }, seed: 1, history });
      const cost = status === 'generated' ? `${(await peakMiB()).toFixed(0)} MiB` : status;
      return { seconds, cell: `${seconds.toFixed(2)} s, ${cost}` };
    } finally {
      await generator.close();
    }
  });
}

console.log('| generator | n | a candidate | at 10 n | ratio |\n|---|--:|--:|--:|--:|');
for (const [name, { text, n }] of Object.entries(LARGE_GENERATORS)) {
  if (!name.includes(only)) continue;
  const [small, large] = [await measure(text, scale * n), await measure(text, 10 * scale * n)];
  console.log(
    `| ${name} | ${scale * n} | ${small.cell} | ${large.cell} | ${(large.seconds / small.seconds).toFixed(1)} |`,
  );
}
