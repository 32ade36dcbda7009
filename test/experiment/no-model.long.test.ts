import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRun, runExperiment } from '../../src/index.js';
import { packagePath } from '../../src/support/package.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

function example() {
  const folder = scratch({ 'package.json': '{"type": "module"}' });
  cpSync(packagePath('configs', 'partition'), folder, { recursive: true });
  return folder;
}
const json = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const succeeds =
  (folder) =>
  async (...args) => {
    const { exitCode, stdout, stderr } = await autoig(folder, ...args);
    expect(exitCode, stderr).toBe(0);
    return stdout + stderr;
  };

test('the documented example compares two scripts, and its run resumes, is exported, verified and ranked', async () => {
  const folder = example();
  const run = succeeds(folder);
  expect(await run('run', 'experiment.yaml', '--count', '1', '--out', 'run')).not.toContain('unchecked');
  await run('resume', 'run', '--count', '2');
  expect(json(folder, 'run', 'summary.json')).toMatchObject({ faults: 0, accepted: expect.toSatisfy((n) => n >= 2) });
  await run('select', 'run', '--count', '1', '--out', 'set');
  expect(await run('verify', 'set', '--favoured', 'search.yaml', '--base', 'table.yaml')).toMatch(/of 1 instance/);
  expect(await run('rank', 'run', '--export', 'isa', '--out', 'ranking')).toMatch(/search[\s\S]*table/);
  expect(readFileSync(join(folder, 'ranking', 'isa', 'metadata.csv'), 'utf8')).toMatch(
    /feature_.*algo_search,algo_table/,
  );
  expect((await autoig(folder, 'select', 'run', '--count', '1', '--format', 'fzn', '--out', 'x')).stderr).toContain(
    'needs a model',
  );
});

test('without a check, instances are unchecked in the summary, the table and the manifest', async () => {
  const folder = example();
  const run = succeeds(folder);
  const flags = '--solver search.yaml --generator numbers.essence --set n=12 --min-time 0 --count 2 --jobs 1 --out run';
  expect(await run('graded', ...flags.split(' '))).toMatch(
    /2 are unchecked[\s\S]*warning: The solutions of search are unchecked/,
  );
  expect(json(folder, 'run', 'summary.json').unchecked).toBe(2);
  expect(readFileSync(join(folder, 'run', 'graded-instances-info.csv'), 'utf8').match(/,unchecked,/g)).toHaveLength(2);
  await run('select', 'run', '--count', '2', '--out', 'set');
  expect(json(folder, 'set', 'manifest.json').instances.map(({ unchecked }) => unchecked)).toEqual([true, true]);
});

test.each([
  [true, ['table']],
  [false, ['table', 'search']],
])(
  'a false proof is a fault, and with no check the other program has one too (check: %s)',
  async (isChecked, solvers) => {
    const folder = example();
    writeFileSync(join(folder, 'table.js'), 'console.log("none");');
    await runExperiment({
      generator: join(folder, 'numbers.essence'),
      favoured: join(folder, 'search.yaml'),
      base: join(folder, 'table.yaml'),
      check: isChecked ? ['node', join(folder, 'check.js'), '{input}', '{solution}'] : undefined,
      parameters: { n: 24, largest: 1000 },
      budget: 1,
      out: join(folder, 'run'),
    });
    const [{ status, faults }] = readRun(join(folder, 'run')).evaluations;
    expect([status, faults.map(({ solver }) => solver)]).toEqual(['wrong-answer', solvers]);
    expect(await succeeds(folder)('repeat', join('run', faults[0].folder))).toMatch(/claim +unsatisfiable/);
  },
);

test('what needs a model is refused before any work', async () => {
  const folder = example();
  const refusal = async (line) => (await autoig(folder, ...line.split(' '), '--generator', 'numbers.essence')).stderr;
  expect(await refusal('discriminate search.yaml chuffed')).toContain('chuffed needs a model');
  expect(await refusal('graded --solver search.yaml --check no-such-checker')).toContain(
    'there is no program "no-such-checker"',
  );
});
