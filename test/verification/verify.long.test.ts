import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runExperiment, selectInstances, verify } from '../../src/index.js';
import { packagePath } from '../../src/support/package.js';
import { readVerificationJournal } from '../../src/verification/records.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, SCRIPTS, scriptedSolver } from '../support/scripted-solvers.js';

/** A run that accepts the instances n = 2 to 5. */
async function project(solvers) {
  const cwd = scratch({ 'm.mzn': SCRIPTED_MODEL, 'g.essence': 'given top : int(5..5)\nfind n : int(2..top)\n' });
  const files = { problem: join(cwd, 'm.mzn'), generator: join(cwd, 'g.essence'), out: join(cwd, 'run') };
  await runExperiment({ ...files, ...solvers, minTime: 0, maxTime: 60, count: 4, jobs: 1, confirm: 'off' });
  return { cwd, run: files.out };
}

test('another build moves some verdicts; each is named and plotted, and select keeps the rest', async () => {
  const { cwd, run } = await project({
    solver: { name: scriptedSolver(`${SCRIPTS.honest} `).name, flags: ['--mine'] },
  });
  expect(() => selectInstances([run], 4, join(cwd, 'none'), { verified: true })).toThrow('autoig verify');
  const newer = scriptedSolver(`if (n === 3 || !args.includes('--mine')) process.exit(9); ${SCRIPTS.honest}`, {
    version: '2.0',
  });
  const { stdout, stderr, exitCode } = await autoig(cwd, 'verify', 'run', '--solver', newer.name, '--jobs', '1');
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toMatch(/was 1\.0 .* and is now 2\.0/);
  expect(stdout).toMatch(
    /^3 of 4 instances keep their verdict \(75%\)\. New times are [\d.]+ times the old, with a rank correlation/,
  );
  const [, moved, fault] = /\n(instances\S+) +graded, [\d.]+s +solver-error: (\S+)/.exec(stdout);
  expect(readFileSync(join(run, moved), 'utf8')).toContain('n = 3');
  expect(existsSync(join(cwd, fault, 'fault.json'))).toBe(true);
  expect(readFileSync(join(run, 'verifications/1/verification.csv'), 'utf8')).toContain(
    `${moved},false,graded,solver-error`,
  );
  await autoig(cwd, 'report', 'run');
  for (const page of ['report.html', 'verifications/1/report.html'])
    expect(readFileSync(join(run, page), 'utf8')).toContain('Old against new times');

  await autoig(cwd, 'select', 'run', '--count', '4', '--out', 'set', '--verified');
  expect(readdirSync(join(cwd, 'set/instances'))).toHaveLength(3);
  expect(existsSync(join(cwd, 'set', moved))).toBe(false);
  expect(readFileSync(join(cwd, 'set/manifest.json'), 'utf8')).not.toContain('.msc');
});

test('a verification goes on after a stop and solves nothing twice, and a new one can have other seeds', async () => {
  const solver = scriptedSolver('honest');
  const { run } = await project({ solver: solver.name });
  const stop = new AbortController();
  const onProgress = ({ finished }) => finished === 3 && stop.abort();
  await expect(verify(run, { jobs: 1 }, { signal: stop.signal, onProgress })).rejects.toThrow();
  appendFileSync(join(run, 'verifications/1/verification.jsonl'), '{"type":"res');
  const first = await verify(run, { jobs: 1 });
  expect(first).toMatchObject({ directory: join(run, 'verifications/1'), verification: { kept: 4, unfinished: 0 } });
  expect(solver.pids()).toHaveLength(8);

  await expect(verify(run, { seed: 2, out: first.directory })).rejects.toThrow('already here');
  const second = await verify(run, { seed: 2, jobs: 2 });
  const [same, other] = [first, second].map(({ directory }) =>
    readVerificationJournal(directory).results.map(({ runs }) => runs[0].seed),
  );
  expect(new Set([...same, ...other]).size).toBe(8);
});

test('of two solvers, the namesake is replaced', async () => {
  const [favoured, base] = [scriptedSolver('honest'), scriptedSolver('solution({ x: 0, y: 1 });')];
  const { run } = await project({ favoured: favoured.name, base: base.name });
  await expect(verify(run, { solver: 'builtin' })).rejects.toThrow('Use --favoured or --base');
  const newer = scriptedSolver('honest');
  expect((await verify(run, { solver: newer.name, jobs: 1 })).verification.kept).toBe(4);
  expect([favoured, base, newer].map(({ pids }) => pids().length)).toEqual([4, 8, 4]);
});

test.each(readdirSync(packagePath('test/fixtures/sets')))(
  'a set of %s is verified, and an altered file is named',
  async (format) => {
    const set = join(scratch(), 'set');
    cpSync(packagePath('test/fixtures/sets', format), set, { recursive: true });
    const [altered] = JSON.parse(readFileSync(join(set, 'manifest.json'), 'utf8')).instances;
    writeFileSync(join(set, altered.file), 'n = 1; weight = [1];');
    const warnings = [];
    const { verification } = await verify(set, {}, { onWarning: (message) => warnings.push(message) });
    expect(verification).toMatchObject({ kept: 1, lost: [altered.file], solvers: [{ solver: { name: 'chuffed' } }] });
    expect(warnings).toContainEqual(expect.stringContaining(altered.file));
  },
);
