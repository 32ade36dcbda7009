import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { blocksOf } from '../support/docs.js';
import { scratch } from '../support/scratch.js';

test("the tutorial works as written, and Debian's MiniZinc accepts its benchmark set", async () => {
  const cwd = scratch({ 'package.json': '{}' });
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(packagePath('bin/autoig.js'), join(cwd, 'node_modules/.bin/autoig'));
  let printed = '';
  for (const { file, text } of blocksOf('docs/tutorial.md')) {
    // Only the runs are judged by their times here.
    const env = { npm_config_offline: 'true', AUTOIG_WARM_UP: text.includes('autoig run') ? 'on' : 'off' };
    if (file) writeFileSync(join(cwd, file), text);
    else printed += (await execa('sh', ['-ec', text], { cwd, env })).stdout;
  }
  expect(printed).toMatch(
    /The problem accepts[\s\S]*0 graded instances[\s\S]*too easy[\s\S]*4 graded instances[\s\S]*6 graded instances/,
  );
  expect(readFileSync(join(cwd, 'knapsack.html'), 'utf8')).toContain('Borda scores');
  expect(existsSync(join(cwd, 'benchmark/manifest.json'))).toBe(true);

  const instances = readdirSync(join(cwd, 'benchmark/instances'));
  expect(instances).toHaveLength(3);
  for (const instance of instances) {
    const args = [
      '--solver',
      'gecode',
      '--time-limit',
      '1000',
      '-i',
      'benchmark/model/knapsack.mzn',
      `benchmark/instances/${instance}`,
    ];
    expect((await execa('minizinc', args, { cwd })).stdout).toContain('take = ');
  }
});
