import { geometricMean, median } from 'simple-statistics';
import { CASES, type Case } from '../generation/configurations.js';
import {
  milliseconds,
  NO_HISTORY,
  open,
  printHeader,
  printRow,
  readArguments,
  upstreamGenerator,
} from '../generation/harness.js';
import { Peer } from '../generation/peer.js';

// The time to the first candidate of a configuration, compiling included, beside Savile Row and Minion.
const { positionals, numbers } = readArguments('candidates AUTOIG_CHECKOUT SAVILEROW_JAR MINION', 3, {
  runs: 3,
  limit: 10,
});
const [checkout, savileRow, minion] = positionals;
const WARM_UPS = 3;

async function ours({ generator: name, configuration, neutral }: Case): Promise<{ cold: number; warm: number }> {
  const generator = await open(upstreamGenerator(checkout, name), 60);
  const times: number[] = [];
  for (let run = 0; run < WARM_UPS + numbers.runs; run++) {
    const fresh = { ...configuration, [neutral]: Number(configuration[neutral]) + run };
    const began = performance.now();
    const { status } = await generator.generate({ configuration: fresh, seed: run + 1, history: NO_HISTORY });
    if (status !== 'generated') throw new Error(`${name}: ${status}`);
    times.push((performance.now() - began) / 1000);
  }
  await generator.close();
  return { cold: times[0], warm: median(times.slice(WARM_UPS)) };
}

async function theirs({ generator, configuration }: Case): Promise<{ seconds: number; found: boolean }> {
  const peer = new Peer(savileRow, minion);
  const runs = [];
  for (let run = 1; run <= numbers.runs; run++) {
    const translation = await peer.translate(upstreamGenerator(checkout, generator), configuration);
    const { seconds, values } = await peer.solve(run, numbers.limit);
    runs.push({ seconds: translation + seconds, found: values !== undefined });
  }
  return runs.sort((a, b) => a.seconds - b.seconds)[Math.floor(runs.length / 2)];
}

printHeader(
  'generator',
  'configuration',
  'Savile Row + Minion',
  'autoig, new worker',
  'autoig, warm worker',
  'speed-up, warm',
);
const speedUps: number[] = [];
for (const item of CASES) {
  const { seconds, found } = await theirs(item);
  const { cold, warm } = await ours(item);
  speedUps.push(seconds / warm);
  const peer = `${found ? '' : 'none in '}${seconds.toFixed(2)} s`;
  printRow(
    item.generator,
    item.label,
    peer,
    milliseconds(cold),
    milliseconds(warm),
    `${found ? '' : '> '}${(seconds / warm).toFixed(0)}×`,
  );
}
console.log(`\nMedians of ${numbers.runs}. Geometric mean of the speed-ups: ${geometricMean(speedUps).toFixed(0)}×.`);
