import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { methodsParagraph } from '../../src/report/methods/paragraph.js';
import { readSources } from '../../src/report/sources.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { MACHINE, syntheticRanking, syntheticRun } from './synthetic.js';

const methodsOf = (...directories: string[]) => methodsParagraph(readSources(directories));

test('the paragraph of a run gives its facts, and its limits are not rounded', () => {
  const settings = { minTime: 0.125, maxTime: 1200, seed: 7, solver: { name: 'chuffed', flags: ['--lazy'] } };
  expect(methodsOf(syntheticRun(scratch(), { settings }))).toBe(
    'These results come from 1 graded run on 1 problem (knapsack). The run was made with autoig 0.9.9. ' +
      'The solver was chuffed 1.2 as a WebAssembly build with the flags --lazy. ' +
      'The machine was Test CPU 9000 (2 usable cores, linux x64, Node.js 22.1.0). ' +
      'Solvers were charged wall-clock time without any wait for a core. The time limit was 20m. ' +
      'The minimum time was 0.125s. The memory limit was 4GB. The search strategy was guided. ' +
      'The search made 7 evaluations in all. The seed was 7.',
  );
});

test('what the first release did not record is not stated, nor taken from another run', () => {
  const old = ['runs', 'rankings'].map((kind) => packagePath('test/fixtures', kind, 'format-1'));
  expect(methodsOf(...old)).not.toMatch(/machine was|charged/);
  const mixed = methodsOf(...old, syntheticRun(scratch()));
  expect(mixed).toContain('Node.js 22.1.0) for 1 graded run.');
  expect(mixed).toContain('The machine and clock were not recorded for 1 graded run and 1 ranking.');
  expect(mixed).toContain('The time limit was 60s for 1 graded run and 1 ranking, and 10s for 1 graded run.');
});

test('a run that was resumed elsewhere names both machines, versions and builds', () => {
  const run = syntheticRun(scratch());
  const solver = { label: 'chuffed', name: 'chuffed', version: '2.0', build: 'native', complete: true };
  const resume = {
    autoig: '1.0.0',
    created: '',
    budget: 9,
    solvers: { solver },
    machine: { ...MACHINE, cpu: 'Other' },
  };
  appendFileSync(join(run, 'journal.jsonl'), `${JSON.stringify({ type: 'resume', ...resume })}\n`);
  expect(methodsOf(run)).toMatch(/0\.9\.9, and 1\.0\.0.*chuffed 1\.2.*chuffed 2\.0 as a native build.*Test CPU.*Other/);
});

test('the machine that only submitted the jobs of a run is not named', () => {
  expect(methodsOf(syntheticRun(scratch(), { settings: { executor: 'slurm' } }))).not.toContain(MACHINE.cpu);
});

test('fifty runs with their own seeds and ten rankings take little more room than one', () => {
  const folder = scratch();
  const solvers = ['a', 'b', 'c', 'd', 'e'];
  const runs = Array.from({ length: 50 }, (_, seed) =>
    syntheticRun(join(folder, `${seed}`), {
      ...{ problem: `p${seed % 10}`, solvers: [solvers[Math.floor(seed / 10)]] },
      ...{ accepted: 0, missed: 0, settings: { seed } },
    }),
  );
  const rankings = Array.from({ length: 10 }, (_, at) =>
    syntheticRanking(join(folder, `r${at}`), { problem: `p${at}`, solvers, times: [[1, 2, 3, 4, 5]] }),
  );
  const paragraph = methodsOf(...runs, ...rankings);
  expect(paragraph).toContain('50 graded runs and 10 rankings on 10 problems');
  expect(paragraph).toContain('The seed was one of 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, and 38 more.');
  expect(paragraph.length).toBeLessThan(1000);
});
