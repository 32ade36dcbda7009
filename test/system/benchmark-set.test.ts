import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

test("Debian's MiniZinc solves an exported benchmark set", async () => {
  const cwd = scratch();
  const source = [
    '--problem',
    packagePath('examples/knapsack/model.mzn'),
    '--from',
    packagePath('examples/knapsack/data'),
  ];
  // These instances take milliseconds, so any machine accepts them.
  const flags = '--solver embedded:chuffed --set items=5..12 --min-time 0 --max-time 29 --count 2 --out run';
  await autoig(cwd, 'graded', ...source, ...flags.split(' '));
  await autoig(cwd, 'select', 'run', '--count', '2', '--out', 'set');

  const instances = readdirSync(join(cwd, 'set/instances'));
  expect(instances).toHaveLength(2);
  for (const instance of instances) {
    const files = ['set/model/model.mzn', `set/instances/${instance}`];
    const { stdout } = await execa('minizinc', ['--solver', 'gecode', ...files], { cwd });
    expect(stdout).toMatch(/take = [\s\S]*==========/);
  }
});
