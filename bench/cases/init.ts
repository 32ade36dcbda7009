// How many MiniZinc Challenge problems get a working generator from `autoig init`, unedited.
import { mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { draft, isValid, type TrialResult } from '../../src/drafting/index.js';
import { messageOf } from '../../src/support/errors.js';

const command = new Command('init')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--years <list>', 'every problem of these years that has one model and data files', '2018,2019')
  .option('--only <list>', 'just these problems')
  .parse();
const { years, only } = command.opts<{ years: string; only?: string }>();
const out = mkdtempSync(join(tmpdir(), 'autoig-drafts-'));

const counts = { problems: 0, valid: 0, satisfiable: 0 };
console.log('| problem | outcome | message |\n|---|---|---|');
for (const year of years.split(',')) {
  for (const name of readdirSync(join(command.args[0], year)).filter(
    (each) => only?.split(',').includes(each) ?? true,
  )) {
    const folder = join(command.args[0], year, name);
    const files = (pattern: RegExp): string[] =>
      readdirSync(folder).flatMap((file) => (pattern.test(file) ? [join(folder, file)] : []));
    const [models, from] = [files(/\.mzn$/), files(/\.(dzn|json)$/)];
    if (models.length !== 1 || from.length === 0) continue;
    const trial = await draft({ problem: models[0], from, out: join(out, year, name) }).then(
      (result) => result.trial as TrialResult,
      (error: unknown) => ({ outcome: 'no-instance' as const, message: messageOf(error) }),
    );
    counts.problems++;
    if (isValid(trial)) counts.valid++;
    if (trial.outcome === 'satisfiable') counts.satisfiable++;
    console.log(`| ${year}/${name} | ${trial.outcome} | ${trial.message?.replaceAll(/\s+/g, ' ').slice(-160) ?? ''} |`);
  }
}
console.log(
  `\n${counts.valid} of ${counts.problems} accepted, ${counts.satisfiable} with a solution. The drafts are in ${out}.`,
);
