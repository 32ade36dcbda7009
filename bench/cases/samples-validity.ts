// How often instances from `generate --from` obey rules that come from the problem's description.

import { Command } from 'commander';
import { generate } from '../../src/experiment/generate.js';
import { withScratch } from '../../src/processes/scratch.js';
import { runJobs } from '../../src/support/jobs.js';
import { VALIDITY } from '../challenge/validity.js';
import { modelsWithData } from '../challenge/with-data.js';
import { brokenBy } from '../samples/judge.js';
import { readPlain } from '../samples/plain.js';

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

const totals = { valid: 0, all: 0 };
console.log('| problem | valid | broken rules |\n|---|---|---|');
await runJobs({
  jobs: 2,
  next: () => models.shift(),
  async work({ name, model, instances: from }) {
    const check = brokenBy(VALIDITY[problemOf(name)]);
    const wrong = (await readPlain(model, from)).flatMap(check);
    if (wrong.length > 0) {
      console.log(`| ${name} | | A real instance breaks the rule "${wrong[0]}", so that rule is wrong. |`);
      process.exitCode = 1;
      return;
    }
    const broken = await withScratch(async (out) => {
      await generate({ problem: model, from: [...from], count, seed, out });
      return (await readPlain(model, [out])).map(check);
    });
    const valid = broken.filter(({ length }) => length === 0).length;
    totals.valid += valid;
    totals.all += broken.length;
    console.log(`| ${name} | ${valid} of ${broken.length} | ${[...new Set(broken.flat())].join('; ')} |`);
  },
});
console.log(`\n${totals.valid} of ${totals.all} instances obey every rule.`);
