import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, shuffle, standardDeviation } from 'simple-statistics';
import type { Generator } from '../../src/generation/index.js';
import type { Configuration } from '../../src/racing/space.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { macc } from '../generation/configurations.js';
import {
  historyOf,
  NO_HISTORY,
  open,
  printHeader,
  printRow,
  readArguments,
  upstreamGenerator,
} from '../generation/harness.js';
import { Peer, scratch } from '../generation/peer.js';

// How evenly first candidates spread, beside Minion and beside a perfect sampler that draws as often.
const { positionals, numbers } = readArguments('variety AUTOIG_CHECKOUT SAVILEROW_JAR MINION', 3, {
  draws: 500,
  maps: 100,
});
const [checkout, savileRow, minion] = positionals;
const peer = new Peer(savileRow, minion);
const random = seededRandom(1, 'variety');
const MINION_SECONDS = 1;

const list = (size: number, domain: string): string =>
  `find x : matrix indexed by [int(1..${size})] of int(${domain})\n`;
const SMALL_MODELS: Record<string, string> = {
  'five numbers that add up to 6': `${list(5, '0..6')}such that sum(x) = 6`,
  'a knapsack': `${list(4, '0..9')}such that x[1] + 2 * x[2] + 3 * x[3] + 4 * x[4] <= 10`,
  'a sorted list': `${list(4, '1..6')}such that forAll i : int(2..4) . x[i - 1] <= x[i]`,
  'a permutation without fixed points': `${list(5, '1..5')}such that allDiff(x), forAll i : int(1..5) . x[i] != i`,
  'three piles of 7 blocks on 5 cells': `${list(5, '0..4')}such that sum(x) = 7, (sum i : int(1..5) . toInt(x[i] > 0)) = 3`,
  'a product under a limit': `${list(3, '1..12')}such that x[1] * x[2] * x[3] <= 16`,
  'six queens and a free square': `${list(7, '1..6')}such that forAll i, j : int(1..6) . (i < j) -> (x[i] != x[j] /\\ |x[i] - x[j]| != j - i)`,
  'a switch that frees five bits': `${list(6, '0..1')}such that (x[1] = 0) -> (sum(x) = 0)`,
  'two far-apart clusters': `${list(4, '0..9')}such that (forAll i : int(1..4) . x[i] = 0) \\/ (forAll i : int(1..4) . x[i] >= 7)`,
};

async function draw(generator: Generator, configuration: Configuration, count: number): Promise<string[]> {
  const texts: string[] = [];
  for (let seed = 1; seed <= count; seed++) {
    const result = await generator.generate({ configuration, seed, history: NO_HISTORY });
    if (result.status !== 'generated') throw new Error(result.status);
    texts.push(result.text);
  }
  return texts;
}

async function countSolutions(generator: Generator): Promise<number> {
  const past: string[] = [];
  for (;;) {
    const result = await generator.generate({ configuration: {}, seed: past.length, history: historyOf(past) });
    if (result.status === 'generator-exhausted') return past.length;
    if (result.status !== 'generated') throw new Error(result.status);
    past.push(result.fingerprint);
  }
}

async function drawWithMinion(count: number): Promise<Map<string, number>[]> {
  const solutions = [];
  for (let seed = 1; seed <= count; seed++) solutions.push((await peer.solve(seed, MINION_SECONDS)).values);
  return solutions.filter((values) => values !== undefined);
}

/** Total variation distance between the frequencies of the draws and the uniform distribution. */
function distanceFromUniform(draws: readonly unknown[], solutions: number): string {
  const counts = new Map<unknown, number>();
  for (const drawn of draws) counts.set(drawn, (counts.get(drawn) ?? 0) + 1);
  return [...counts.values()]
    .reduce((sum, count) => sum + Math.max(0, count / draws.length - 1 / solutions), 0)
    .toFixed(2);
}

printHeader('model', 'solutions', 'Minion', 'autoig', 'perfect sampler');
for (const [title, text] of Object.entries(SMALL_MODELS)) {
  const path = join(scratch, 'small.essence');
  writeFileSync(path, text);
  const generator = await open(path, 60);
  const solutions = await countSolutions(generator);
  const ours = await draw(generator, {}, numbers.draws);
  await generator.close();
  await peer.translate(path, {});
  const theirs = (await drawWithMinion(numbers.draws)).map((values) => [...values.values()].join());
  const perfect = ours.map(() => randomInteger(random, 1, solutions));
  printRow(title, solutions, ...[theirs, ours, perfect].map((draws) => distanceFromUniform(draws, solutions)));
}

/** Each map lists the heights of its inner cells, row by row. */
function describeMaps(maps: readonly (readonly number[])[]): string[] {
  if (maps.length === 0) return ['0', '', ''];
  const totals = maps[0].map((_, cell) => mean(maps.map((map) => map[cell])));
  const half = (map: readonly number[]): number =>
    map.slice(0, map.length / 2).reduce((sum, height) => sum + height, 0);
  const firstHalf = mean(maps.map((map) => half(map) / map.reduce((sum, height) => sum + height, 0)));
  return [
    String(maps.length),
    (standardDeviation(totals) / mean(totals)).toFixed(2),
    `${(100 * firstHalf).toFixed(0)}%`,
  ];
}

console.log();
printHeader('macc map', 'sampler', 'maps found', 'variation between cells', 'blocks in the top half');
for (const side of [6, 8, 10]) {
  const { configuration, label } = macc(side);
  const path = upstreamGenerator(checkout, 'macc');
  const inner = Array.from({ length: (side - 2) ** 2 }, (_, cell) => [
    Math.floor(cell / (side - 2)) + 1,
    (cell % (side - 2)) + 1,
  ]);
  const generator = await open(path, 60, 'json');
  const ours = (await draw(generator, configuration, numbers.maps)).map((text) => {
    const { building } = JSON.parse(text) as { building: number[][] };
    return inner.map(([row, column]) => building[row][column]);
  });
  await generator.close();
  await peer.translate(path, configuration);
  const cellName = (cell: number[]): string =>
    `building_${cell.map((index) => String(index).padStart(5, '0')).join('_')}`;
  const theirs = (await drawWithMinion(numbers.maps)).map((values) =>
    inner.map((cell) => values.get(cellName(cell)) ?? Number.NaN),
  );
  // All inner cells are alike, so shuffling a map gives what an even sampler would.
  const shuffled = ours.map((map) => shuffle(map, random));
  printRow(label, 'Minion', ...describeMaps(theirs));
  printRow(label, 'autoig', ...describeMaps(ours));
  printRow(label, 'even', ...describeMaps(shuffled));
}
