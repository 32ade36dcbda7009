// How long the guided strategy takes to fill a ladder on simulated problems, when it aims at the empty steps and when
// it only spreads its instances over the band.
import { Command } from 'commander';
import { createTuner } from '../../src/racing/index.js';
import { FITTED, fittedLandscape } from '../racing/fitted.js';
import { secondsToFill } from '../racing/ladder.js';
import { FAMILIES, makeLandscape } from '../racing/landscapes.js';
import { printTable, seedsUpTo } from '../racing/table.js';

const GRADED_FAMILIES = [...FITTED, ...Object.keys(FAMILIES).filter((name) => name !== 'two-solvers')];

const flags = new Command('ladder-simulated')
  .option('--families <list>', 'of simulated problems', GRADED_FAMILIES.join())
  .option('--seeds <n>', 'runs on each family', '20')
  .option('--steps <n>', 'of the ladder', Number, 12)
  .option('--min-time <seconds>', 'the start of the band', Number, 0.4)
  .option('--max-time <seconds>', 'the end of the band', Number, 12)
  .option('--cpu-time <seconds>', 'the limit of each run, in virtual time', Number, 840)
  .parse()
  .opts<Record<'families' | 'seeds', string> & Record<'steps' | 'minTime' | 'maxTime' | 'cpuTime', number>>();
const { steps, cpuTime } = flags;
const band = { min: flags.minTime, max: flags.maxTime };

function figuresOf(family: string, aims: boolean): string[] {
  const fitted = FITTED.find((name) => name === family);
  const times = seedsUpTo(flags.seeds).map((seed) => {
    const landscape = fitted ? fittedLandscape(fitted, band, seed) : makeLandscape(family, band, seed);
    const ladder = aims ? { steps } : undefined;
    const tuner = createTuner('guided', { ...landscape.options, budget: 2000, seed, coverage: 'band', ladder });
    return secondsToFill(tuner, landscape, band, steps, cpuTime);
  });
  const middle = times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)];
  return [
    `${times.filter(Number.isFinite).length} of ${times.length}`,
    Number.isFinite(middle) ? middle.toFixed(0) : `over ${cpuTime}`,
  ];
}

printTable(
  ['family', 'filled', 'median CPU seconds', 'filled without aiming', 'median CPU seconds'],
  flags.families.split(',').map((family) => [family, ...figuresOf(family, true), ...figuresOf(family, false)]),
);
