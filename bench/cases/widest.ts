// Whether `discriminate --widest` finds a weakness that is planted in a stand-in solver. The solver sleeps for a time
// that grows with a property of the data, so the runs need little CPU time and several can go at once.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { mean } from 'simple-statistics';
import { runExperiment } from '../../src/experiment/index.js';
import { acceptedOf } from '../../src/store/index.js';
import { runJobs } from '../../src/support/jobs.js';
import { packagePath } from '../../src/support/package.js';
import { printHeader, printRow } from '../generation/harness.js';
import { PROPERTIES, standIns } from '../planted/properties.js';

const flags = new Command('widest')
  .option('--properties <list>', 'the weaknesses to plant', Object.keys(PROPERTIES).join())
  .option('--seeds <list>', 'one run for each', '1,2,3,4,5,6')
  .option('--wall-time <seconds>', 'of each run, which has two jobs', Number, 240)
  .option('--at-once <n>', 'runs at the same time', Number, 1)
  .parse()
  .opts<{ properties: string; seeds: string; wallTime: number; atOnce: number }>();
const folder = mkdtempSync(join(tmpdir(), 'autoig-widest-'));
const seeds = flags.seeds.split(',').map(Number);
const properties = flags.properties.split(',') as (keyof typeof PROPERTIES)[];

/** The property of each instance that the run gives, greatest first, and its mean over the instances that were drawn. */
async function search(property: keyof typeof PROPERTIES, seed: number): Promise<{ given: number[]; drawn: number }> {
  const [favoured, base] = standIns(property).map(({ name, text }: { name: string; text: string }) => {
    const file = join(folder, `${property}-${seed}-${name}.yaml`);
    writeFileSync(file, text);
    return file;
  });
  const { run } = await runExperiment({
    generator: packagePath('bench/planted/items.essence'),
    favoured,
    base,
    widest: true,
    minTime: 0.3,
    maxTime: 5,
    jobs: 2,
    wallTime: flags.wallTime,
    seed,
    out: join(folder, `${property}-${seed}`),
  });
  const measure = ({ instance = '' }) =>
    PROPERTIES[property](JSON.parse(readFileSync(join(run.directory, instance), 'utf8')));
  const drawn = run.evaluations.filter(({ parent, instance, confirms }) => instance && !parent && !confirms);
  return {
    given: acceptedOf(run)
      .map(measure)
      .sort((a, b) => b - a),
    drawn: mean(drawn.map(measure)),
  };
}

const cases = properties.flatMap((property) => seeds.map((seed) => ({ property, seed, given: [0], drawn: 0 })));
const queue = cases.values();
await runJobs({
  jobs: flags.atOnce,
  next: () => queue.next().value,
  work: async (one) => void Object.assign(one, await search(one.property, one.seed)),
});

const percent = (share = 0): string => `${Math.round(100 * share)}%`;
printHeader(
  'property',
  'drawn instances',
  'the best instance, by seed',
  'mean of all that are given',
  'instances given',
);
for (const property of properties) {
  const own = cases.filter((one) => one.property === property);
  printRow(
    property,
    percent(mean(own.map(({ drawn }) => drawn))),
    own.map(({ given }) => percent(given[0])).join(', '),
    percent(mean(own.flatMap(({ given }) => (given.length > 0 ? given : [0])))),
    own.map(({ given }) => given.length).join(', '),
  );
}
console.log(`\nThe runs are in ${folder}.`);
