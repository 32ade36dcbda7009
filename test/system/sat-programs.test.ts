import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readRun } from '../../src/index.js';
import { packagePath } from '../../src/support/package.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const file = (name) => packagePath('configs', 'solvers', `${name}.yaml`);
/** No lower limit, so that the machine's speed decides nothing. */
const QUICK = ['--min-time', '0', '--max-time', '20', '--confirm', 'off', '--strategy', 'random', '--out', 'run'];
const SMALL = ['--set', 'nTasks=8..10', '--set', 'nLayers=2..3'];
/** For solvers that follow the model's search annotation, which does not finish on the small ones. */
const TINY = ['nTasks=4..5', 'nLayers=2', 'nResources=2', 'maxDemand=3', 'maxDuration=3'].flatMap((set) => [
  '--set',
  set,
]);

async function run(...args) {
  const folder = scratch();
  const { exitCode, stderr } = await autoig(folder, ...args, ...QUICK);
  expect(exitCode, stderr).toBe(0);
  const { evaluations } = readRun(join(folder, 'run'));
  expect(evaluations.flatMap(({ faults }) => faults)).toEqual([]);
  return { folder, evaluations };
}

test('cadical grades instances of a bundled config, whose exported files Debian’s solvers read', async () => {
  const { folder, evaluations } = await run(
    'run',
    packagePath('configs', 'racp.yaml'),
    '--solver',
    file('cadical'),
    '--oracle',
    'chuffed',
    ...TINY,
    '--types',
    'sat',
    '--count',
    '2',
  );
  const graded = evaluations.filter(({ status }) => status === 'graded');
  expect(graded.length).toBeGreaterThanOrEqual(2);
  expect(graded[0].runs[0]).toMatchObject({ solver: 'cadical', claim: 'optimal', check: 'valid' });

  const exported = async (format) => {
    await autoig(folder, 'select', 'run', '--count', '1', '--format', format, '--out', format);
    const [instance] = JSON.parse(readFileSync(join(folder, format, 'manifest.json'), 'utf8')).instances;
    const paths = instance[format].map((path) => join(folder, format, path));
    expect(readdirSync(join(folder, format, format))).toHaveLength(paths.length);
    for (const path of paths)
      expect(readFileSync(path, 'utf8')).toMatch(new RegExp(`^[c%] data .*sha256 ${instance.sha256}`, 'm'));
    return { paths, objective: graded.find(({ instanceHash }) => instanceHash === instance.sha256).runs[0].objective };
  };
  const codes = (await exported('dimacs')).paths.map(
    async (path) => (await execa('cadical', ['--strict', '-q', path], { reject: false })).exitCode,
  );
  expect(await Promise.all(codes)).toEqual([10, 20]);
  const { paths, objective } = await exported('fzn');
  expect(readFileSync(paths[0], 'utf8')).not.toContain(folder);
  expect((await execa('fzn-gecode', [paths[0]])).stdout).toMatch(/-{10}\n={10}/);
  const { stdout } = await autoig(folder, 'solve', paths[0], '--json');
  expect(JSON.parse(stdout).objective).toBe(objective);
});

test.each(['minisat', 'cryptominisat'])('%s grades instances, and Chuffed agrees with its proofs', async (name) => {
  const { evaluations } = await run(
    'graded',
    '--solver',
    file(name),
    '--oracle',
    'chuffed',
    ...SMALL,
    '--count',
    '1',
    '--jobs',
    '1',
  );
  expect(evaluations.at(-1)).toMatchObject({ status: 'graded', runs: [{ solver: name }, { role: 'oracle' }] });
});

test('one of the three beats the other two on some instance', async () => {
  const { evaluations } = await run(
    'discriminate',
    ...['minisat', 'cadical', 'cryptominisat'].map(file),
    '--problem',
    'racp',
    ...SMALL,
    '--count',
    '1',
    '--budget',
    '40',
  );
  const { runs } = evaluations.find(({ status }) => status === 'discriminating');
  expect(runs.map(({ solver }) => solver).sort()).toEqual(['cadical', 'cryptominisat', 'minisat']);
});
