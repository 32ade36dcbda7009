import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openGenerator } from '../../src/generation/index.js';
import { sampleConfiguration } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { NO_HISTORY, printHeader, printRow, readArguments } from '../generation/harness.js';
import { scratch } from '../generation/peer.js';

// Whether AutoIG's generators, unchanged, give instances that their own problem models accept.
const { positionals, numbers } = readArguments('upstream-generators AUTOIG_CHECKOUT [PROBLEM...]', 1, { instances: 5 });
const [checkout, ...chosen] = positionals;
const models = resolve(checkout, 'data', 'models');
const RENAMES: Record<string, Record<string, string>> = { racp: { succ_rel: 'succ' } };
const limits = { seconds: 10, memoryBytes: 2 ** 31 };

printHeader('generator', 'configurations tried', 'instances', 'accepted', 'notes');
for (const name of chosen.length > 0 ? chosen : readdirSync(models)) {
  for (const file of readdirSync(join(models, name)).filter((entry) => /^generator.*\.essence$/.test(entry))) {
    const format = existsSync(join(models, name, 'problem.mzn')) ? 'dzn' : 'param';
    const problem = await loadProblem(join(models, name, format === 'dzn' ? 'problem.mzn' : 'problem.essence'));
    const generator = await openGenerator({
      path: join(models, name, file),
      problem,
      rename: RENAMES[name],
      format,
      limits,
    });
    const random = seededRandom(1, name);
    const refusals: (string | undefined)[] = [];
    let tried = 0;
    while (refusals.length < numbers.instances && tried < 20 * numbers.instances) {
      const configuration = sampleConfiguration(generator.space, random);
      const result = await generator.generate({ configuration, seed: ++tried, history: NO_HISTORY });
      if (result.status !== 'generated') continue;
      const instancePath = join(scratch, `instance.${format}`);
      writeFileSync(instancePath, result.text);
      refusals.push(await validateInstance(problem, instancePath));
    }
    await generator.close();
    const remarks = [...generator.notes, ...new Set(refusals.filter((refusal) => refusal !== undefined))];
    const accepted = refusals.filter((refusal) => refusal === undefined).length;
    printRow(`${name}/${file}`, tried, refusals.length, accepted, remarks.join(' ').replaceAll('\n', ' '));
  }
}
