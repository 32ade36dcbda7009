import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createExecutor } from '../../src/execution/index.js';
import { readRun, resumeExperiment, runExperiment, selectInstances, verify } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, SCRIPTS, scriptedSolver } from '../support/scripted-solvers.js';

const POOR = 'solution({ x: 0, y: 1 });';
const named = (name: string) => ({ id: `org.example.${name}`, name });

test('a run against two rivals is resumed, reported, selected and verified', async () => {
  const cwd = scratch({ 'm.mzn': SCRIPTED_MODEL, 'g.essence': 'given top : int(4..4)\nfind n : int(2..top)\n' });
  // Quality decides and time does not: c alone proves n = 3, and crashes on n = 4.
  const a = scriptedSolver('solution({ x: n - 1, y: 1 });', named('a'));
  const b = scriptedSolver(POOR, named('b'));
  const c = scriptedSolver(`if (n === 4) process.exit(9); if (n === 3) { ${SCRIPTS.honest} } else ${POOR}`, named('c'));
  const files = { problem: join(cwd, 'm.mzn'), generator: join(cwd, 'g.essence'), out: join(cwd, 'run') };
  const limits = { minTime: 0, maxTime: 60, budget: 2, jobs: 1, confirm: 'off' as const };
  const { directory } = (await runExperiment({ ...files, ...limits, favoured: a.name, base: [b.name, c.name] })).run;

  // Naming the executor saves measuring the fixed costs again.
  const { summary, report } = await resumeExperiment(directory, { budget: 3 }, { createExecutor });
  expect(summary.statuses).toEqual({ discriminating: 1, 'base-wins': 1, 'solver-error': 1 });
  expect(a.pids()).toHaveLength(3);
  expect(readFileSync(report, 'utf8')).toMatch(/m, a &(gt|#62); b, c.*c blocks most.*Base solvers.*closest base/s);
  const { header, evaluations } = readRun(directory);
  expect([header.experiment.base.name, header.solvers.base2.label]).toEqual([b.name, 'c']);
  expect(Object.keys(header.fixedCosts)).toEqual(['favoured', 'base', 'base2']);
  const [{ folder }] = evaluations.flatMap(({ faults }) => faults);
  expect(JSON.parse(readFileSync(join(directory, folder, 'fault.json'), 'utf8')).solver.name).toBe(c.name);

  const set = selectInstances([directory], 1, join(cwd, 'set')).directory;
  const [entry] = JSON.parse(readFileSync(join(set, 'manifest.json'), 'utf8')).instances;
  expect(entry.settings.base).toEqual([{ name: 'b' }, { name: 'c' }]);
  expect(entry.rivals).toHaveLength(2);

  const newer = scriptedSolver('honest', { ...named('c'), version: '2.0' });
  const warnings = [];
  const changes = { favoured: a.name, base: [newer.name, b.name] };
  const { verification } = await verify(set, changes, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toContainEqual(expect.stringMatching(/^c was 1\.0 .* is now 2\.0/));
  expect(verification.instances).toMatchObject([{ kept: false, after: { status: 'base-wins', rival: 'c' } }]);
});
