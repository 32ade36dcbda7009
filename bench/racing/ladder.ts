import type { Tuner } from '../../src/racing/index.js';
import { liesWithin, wantedWindows } from '../../src/racing/ladder.js';
import type { Band, Landscape } from './landscapes.js';
import { simulate } from './simulate.js';

/** The runs that a step's time needs besides the first. */
const FURTHER_RUNS = 2;

/** The CPU seconds that a tuner takes to fill a ladder with two jobs, in virtual time. Infinite beyond `cpuLimit`. */
export function secondsToFill(tuner: Tuner, landscape: Landscape, band: Band, steps: number, cpuLimit: number): number {
  const found: number[] = [];
  let wanted = wantedWindows(found, steps);
  let cpuSeconds = 0;
  const untilFull: Tuner = {
    ask: () => (wanted.length > 0 && cpuSeconds < cpuLimit ? tuner.ask() : undefined),
    tell(id, outcome) {
      const { accepted, difficulty = -1 } = outcome;
      const fillsStep = accepted && liesWithin(wanted, difficulty);
      if (wanted.length > 0) cpuSeconds += outcome.cpuSeconds ?? 0;
      if (fillsStep) {
        cpuSeconds += FURTHER_RUNS * band.min * (band.max / band.min) ** difficulty;
        found.push(difficulty);
        wanted = wantedWindows(found, steps);
      }
      tuner.tell(id, { ...outcome, provisional: !fillsStep });
    },
    extend: (budget) => tuner.extend(budget),
    elites: () => tuner.elites(),
  };
  simulate(untilFull, landscape, 2);
  return wanted.length === 0 && cpuSeconds <= cpuLimit ? cpuSeconds : Infinity;
}
