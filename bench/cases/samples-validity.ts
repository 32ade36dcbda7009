// How often instances from `generate --from` obey rules that come from the problem's description.

import { Command } from 'commander';
import { generate } from '../../src/experiment/generate.js';
import { SourceWorker } from '../../src/generation/index.js';
import { writeMiniZinc } from '../../src/instance/minizinc/write.js';
import { upTo } from '../../src/instance/structure/fields.js';
import { withScratch } from '../../src/processes/scratch.js';
import { runJobs } from '../../src/support/jobs.js';
import { loadProblem } from '../../src/targets/index.js';
import { VALIDITY } from '../challenge/validity.js';
import { modelsWithData } from '../challenge/with-data.js';

const command = new Command('samples-validity')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--only <list>', 'just these problems', Object.keys(VALIDITY).join())
  .option('--count <n>', 'instances of each', Number, 20)
  .option('--seed <n>', 'drives every random choice', Number, 1)
  .parse();
const { only, count, seed } = command.opts<{ only: string; count: number; seed: number }>();
const problemOf = (name: string) => name.split('/')[1] as keyof typeof VALIDITY;
// Of two years' models of one problem, the later.
const models = [
  ...new Map(modelsWithData(command.args[0], only).map((model) => [problemOf(model.name), model])).values(),
];

const members = (part: number | number[]) => (Array.isArray(part) ? upTo(part[1] - part[0] + 1, part[0]) : part);
const plain = (text: string): unknown => JSON.parse(text, (_, value) => value?.set?.flatMap(members) ?? value);

const totals = { valid: 0, all: 0 };
console.log('| problem | valid | broken rules |\n|---|---|---|');
await runJobs({
  jobs: 2,
  next: () => models.shift(),
  async work({ name, model, instances: from }) {
    const brokenBy = (text: string) =>
      Object.entries(VALIDITY[problemOf(name)]).flatMap(([rule, holds]) => (holds(plain(text)) ? [] : [rule]));
    const wrong = (await asJson(model, from)).flatMap(brokenBy);
    if (wrong.length > 0) {
      console.log(`| ${name} | | A real instance breaks the rule "${wrong[0]}", so that rule is wrong. |`);
      process.exitCode = 1;
      return;
    }
    const broken = await withScratch(async (out) => {
      await generate({ problem: model, from: [...from], count, seed, out });
      return (await asJson(model, [out])).map(brokenBy);
    });
    const valid = broken.filter(({ length }) => length === 0).length;
    totals.valid += valid;
    totals.all += broken.length;
    console.log(`| ${name} | ${valid} of ${broken.length} | ${[...new Set(broken.flat())].join('; ')} |`);
  },
});
console.log(`\n${totals.valid} of ${totals.all} instances obey every rule.`);

async function asJson(model: string, from: readonly string[]): Promise<string[]> {
  const worker = new SourceWorker(4 * 2 ** 30);
  const corpus = await worker.read(await loadProblem(model), from, undefined, false).finally(() => worker.close());
  return corpus.samples.map((sample) => writeMiniZinc({ schema: corpus, ...sample }, 'json'));
}
