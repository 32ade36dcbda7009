// The time from typing `autoig graded --from` to its first trial, beside another build, and again with the same inputs.
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { geometricMean } from 'simple-statistics';
import { withScratch } from '../../src/processes/scratch.js';
import { packagePath } from '../../src/support/package.js';
import type { ChallengeModel } from '../challenge/problems.js';
import { modelsWithData } from '../challenge/with-data.js';
import { printHeader, printRow } from '../generation/harness.js';

const command = new Command('set-up')
  .argument('<other>', 'another built checkout of autoig')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--only <list>', 'these problems', '2020/gbac,2019/accap,2018/concert-hall-cap,2021/wmsmc-int,2021/mapping')
  .parse();
const [other, challenge] = command.args;

/** `home` holds the cache. */
function secondsToStart(checkout: string, { model, instances }: ChallengeModel, home: string): Promise<number> {
  return withScratch(async (folder) => {
    const words = ['graded', '--solver', 'chuffed', '--problem', model, '--out', join(folder, 'run')];
    const startedMs = performance.now();
    const child = execa(process.execPath, [resolve(checkout, 'bin/autoig.js'), ...words, '--from', ...instances], {
      env: { AUTOIG_HOME: home },
      reject: false,
    });
    let seconds: number | undefined;
    for await (const line of child.iterable({ from: 'stderr' })) {
      if (seconds !== undefined || !line.startsWith('Writing to')) continue;
      seconds = (performance.now() - startedMs) / 1000;
      child.kill('SIGKILL');
    }
    if (seconds === undefined) throw new Error((await child).stderr);
    return seconds;
  });
}

const rows: number[][] = [];
printHeader('problem', 'the other build', 'first run', 'second run');
for (const model of modelsWithData(challenge, command.opts<{ only: string }>().only)) {
  const row: number[] = [];
  await withScratch(async (home) => {
    for (const checkout of [other, packagePath(), packagePath()]) row.push(await secondsToStart(checkout, model, home));
  });
  rows.push(row);
  printRow(model.name, ...row.map((seconds) => `${seconds.toFixed(1)} s`));
}
printRow(
  'geometric mean, over the other',
  ...[0, 1, 2].map((column) => geometricMean(rows.map((row) => row[column] / row[0])).toFixed(2)),
);
