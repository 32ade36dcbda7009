// The guided strategy beside that of another build, on simulated problems. Virtual time allows many seeds, so this shows
// how often a run stalls, which six real runs cannot.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { mean, median, sum } from 'simple-statistics';
import { createTuner } from '../../src/racing/index.js';
import { FITTED, fittedLandscape } from '../racing/fitted.js';
import { FAMILIES, type Landscape, makeLandscape } from '../racing/landscapes.js';
import { type Harvest, harvest, simulate } from '../racing/simulate.js';
import { printTable, seedsUpTo } from '../racing/table.js';

const BAND = { min: 0.5, max: 3 };

const command = new Command('racing-beside')
  .argument('<other>', 'another built checkout of autoig')
  .option('--families <list>', 'of simulated problems', [...FITTED, ...Object.keys(FAMILIES)].join())
  .option('--seeds <n>', 'runs of each build on each family', '40')
  .option('--cpu-time <seconds>', 'of each run, in virtual time', Number, 90)
  .parse();
const flags = command.opts<{ families: string; seeds: string; cpuTime: number }>();
const other: { createTuner: typeof createTuner } = await import(
  pathToFileURL(resolve(command.args[0], 'dist/racing/index.js')).href
);

function landscapeOf(family: string, seed: number): Landscape {
  const fitted = FITTED.find((name) => name === family);
  return fitted ? fittedLandscape(fitted, BAND, seed) : makeLandscape(family, BAND, seed);
}

function harvests(create: typeof createTuner, family: string): Harvest[] {
  return seedsUpTo(flags.seeds).map((seed) => {
    const landscape = landscapeOf(family, seed);
    const tuner = create('guided', { ...landscape.options, budget: 2000, seed });
    return harvest(simulate(tuner, landscape, 2, flags.cpuTime), landscape);
  });
}

function stallsOf(runs: readonly Harvest[]): number {
  const counts = runs.map(({ accepted }) => accepted);
  return counts.filter((count) => count < median(counts) / 2).length;
}

const rows = flags.families.split(',').map((family) => {
  const both = [createTuner, other.createTuner].map((create) => harvests(create, family));
  const ratio = (figure: (runs: readonly Harvest[]) => number) => (figure(both[0]) / figure(both[1])).toFixed(2);
  return [
    family,
    ratio((runs) => sum(runs.map(({ accepted }) => accepted)) / sum(runs.map(({ cpuSeconds }) => cpuSeconds))),
    both.map((runs) => median(runs.map(({ accepted }) => accepted))).join(' and '),
    both.map((runs) => Math.min(...runs.map(({ accepted }) => accepted))).join(' and '),
    both.map(stallsOf).join(' and '),
    ratio((runs) => mean(runs.flatMap(({ bandSpread }) => bandSpread ?? []))),
    ratio((runs) => mean(runs.flatMap(({ parameterSpread }) => parameterSpread ?? []))),
  ];
});
printTable(
  ['family', 'yield', 'median run', 'worst run', 'runs under half the median', 'band spread', 'parameter spread'],
  rows,
);
