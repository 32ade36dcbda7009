import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { geometricMean, median } from 'simple-statistics';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';

const command = new Command('challenge-times')
  .description('Compares the times of the embedded CP-SAT and Chuffed with their official times in the 2020 Challenge.')
  .argument('<checkout>', 'a checkout of MiniZinc/mzn-challenge')
  .argument('<results>', "the organisers' results file of 2020")
  .option('--seconds <limit>', 'for each run', '30')
  .option('--runs <n>', 'of each solver on each instance, with one seed', '2')
  .option('--only <solver>', 'ortools or chuffed')
  .parse();
const [checkout, resultsFile] = command.args;
const flags = command.opts<{ seconds: string; runs: string; only?: string }>();

const ENTRIES = { ortools: 'or-tools-free', chuffed: 'chuffed-free' };
/** Long enough that search outweighs start-up, and short enough for a WebAssembly build to finish. */
const [LEAST_OFFICIAL_MS, MOST_OFFICIAL_MS] = [500, 6000];

const { results } = JSON.parse(readFileSync(resultsFile, 'utf8'));
const officialMs = (entry: string, instance: number): number => {
  const solver = results.solvers.indexOf(entry);
  return results.results[solver][instance].includes('C') ? results.times[solver][instance] : Infinity;
};
const fits = (instance: number) =>
  Object.values(ENTRIES)
    .map((entry) => officialMs(entry, instance))
    .every((ms) => ms >= LEAST_OFFICIAL_MS && ms <= MOST_OFFICIAL_MS);

/** Of each problem, the first instance that both entries finished within the range. */
const chosen = (results.problems as string[]).flatMap((problem, index) => {
  const instance: number | undefined = results.instances[index].find(fits);
  const folder = resolve(checkout, '2020', problem);
  if (instance === undefined || !existsSync(folder)) return [];
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  const data = files.find((file) => basename(file, extname(file)) === results.benchmarks[instance]);
  // Where the data stands in the model, there is no data file to give.
  const model = data?.endsWith('.mzn') ? undefined : files.find((file) => file.endsWith('.mzn'));
  return data && model ? [{ name: `${problem} ${results.benchmarks[instance]}`, instance, model, data }] : [];
});

const limits = { seconds: Number(flags.seconds), memoryBytes: 2 ** 32 };
console.log('| solver | instance | official s | here s | factor |\n|---|---|--:|--:|--:|');
for (const [name, entry] of Object.entries(ENTRIES).filter(([name]) => (flags.only ?? name) === name)) {
  const solver = await resolveSolver({ name: `embedded:${name}` });
  const runner = createRunner();
  const factors: number[] = [];
  const spreads: number[] = [];
  for (const { name: label, instance, model, data } of chosen) {
    const request = { solver, problem: await loadProblem(model), instancePath: data, seed: 1, limits };
    const runs = [];
    while (runs.length < Number(flags.runs)) runs.push(await runner.solve(request));
    const times = runs.map(({ seconds }) => seconds);
    const official = officialMs(entry, instance) / 1000;
    const finished = runs.every(({ stop }) => stop === 'exited');
    factors.push(median(times) / official);
    if (finished) spreads.push(Math.max(...times) / Math.min(...times));
    const shown = times.map((seconds) => seconds.toFixed(2)).join(', ') + (finished ? '' : ` (${runs[0].stop})`);
    console.log(`| ${name} | ${label} | ${official} | ${shown} | ${factors.at(-1)?.toFixed(2)} |`);
  }
  await runner.close();
  const spread = `slowest over fastest run: median ${median(spreads).toFixed(2)}, at most ${Math.max(...spreads).toFixed(2)}`;
  console.log(`| ${name} | geometric mean | | ${spread} | ${geometricMean(factors).toFixed(2)} |`);
}
