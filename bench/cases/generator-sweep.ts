import { readFileSync } from 'node:fs';
import { max, median, quantile } from 'simple-statistics';
import type { Generation } from '../../src/generation/index.js';
import { processTable } from '../../src/processes/process-table.js';
import { sampleConfiguration } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { CASES } from '../generation/configurations.js';
import {
  historyOf,
  milliseconds,
  NO_HISTORY,
  open,
  printHeader,
  printRow,
  readArguments,
  upstreamGenerator,
} from '../generation/harness.js';

// Timeouts and memory over uniformly drawn configurations of AutoIG's generators, then the cost of a long history.
const { positionals, numbers } = readArguments('generator-sweep AUTOIG_CHECKOUT [GENERATOR...]', 1, {
  configurations: 200,
  limit: 5,
  history: 1000,
  seed: 1,
});
const [checkout, ...chosen] = positionals;
const names = chosen.length > 0 ? chosen : ['macc', 'carpet-cutting', 'mario', 'racp', 'lot-sizing'];
const TURNS = 31;
const WARM_UPS = 20;

/** The most memory that any live child of this process has ever held. Linux only. */
function peakChildMebibytes(): number {
  if (process.platform !== 'linux') return Number.NaN;
  const table = processTable();
  const children = table.pids.filter((pid) => table.entry(pid)?.parent === process.pid);
  const peak = (pid: number): number =>
    Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0);
  return Math.max(0, ...children.map(peak)) / 1024;
}

if (numbers.configurations > 0) {
  printHeader(
    'generator',
    'generated',
    'unsatisfiable',
    'too large',
    'timed out',
    'median',
    '95th percentile',
    'longest',
    'peak memory',
  );
}
for (const name of numbers.configurations > 0 ? names : []) {
  const generator = await open(upstreamGenerator(checkout, name), numbers.limit);
  const random = seededRandom(numbers.seed, name);
  const results: Generation[] = [];
  let peak = 0;
  while (results.length < numbers.configurations) {
    const configuration = sampleConfiguration(generator.space, random);
    const result = await generator.generate({ configuration, seed: results.length + 1, history: NO_HISTORY });
    if (result.status === 'generator-timeout') console.error(`timed out: ${JSON.stringify(configuration)}`);
    results.push(result);
    peak = Math.max(peak, peakChildMebibytes());
  }
  await generator.close();
  const counts = ['generated', 'generator-unsat', 'generator-too-large', 'generator-timeout'].map(
    (wanted) => results.filter(({ status }) => status === wanted).length,
  );
  const times = results.map(({ seconds }) => seconds);
  printRow(
    name,
    ...counts,
    ...[median(times), quantile(times, 0.95), max(times)].map(milliseconds),
    `${peak.toFixed(0)} MiB`,
  );
}

if (numbers.history > 0) {
  console.log();
  printHeader('generator', 'configuration', '10th candidate', `${numbers.history}th candidate`, 'ratio');
}
for (const { generator: name, label, configuration } of numbers.history > 0 ? CASES : []) {
  if (!names.includes(name)) continue;
  const generator = await open(upstreamGenerator(checkout, name), 60);
  const past: string[] = [];
  while (past.length < numbers.history - 1) {
    const result = await generator.generate({ configuration, seed: past.length + 1, history: historyOf(past) });
    if (result.status !== 'generated') throw new Error(`${name}: ${result.status}`);
    past.push(result.fingerprint);
  }
  // One candidate's time varies threefold with its seed and the moment, so two workers take turns on the same seeds.
  const young = await open(upstreamGenerator(checkout, name), 60);
  const sides = [
    { worker: young, history: historyOf(past.slice(0, 9)), times: [] as number[] },
    { worker: generator, history: historyOf(past), times: [] as number[] },
  ];
  for (let turn = 1; turn <= WARM_UPS + TURNS; turn++) {
    for (const { worker, history, times } of sides) {
      times.push((await worker.generate({ configuration, seed: numbers.history + turn, history })).seconds);
    }
  }
  await Promise.all([generator.close(), young.close()]);
  const [early, late] = sides.map(({ times }) => median(times.slice(WARM_UPS)));
  printRow(name, label, milliseconds(early), milliseconds(late), (late / early).toFixed(2));
}
