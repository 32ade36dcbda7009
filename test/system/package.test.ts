import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, inject, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';

const SHORT_RUN =
  'graded --solver chuffed --problem mario --set nHouses=6 --min-time 0 --max-time 60 --count 1 --jobs 1 --out run'.split(
    ' ',
  );

async function install(source, ...flags) {
  const project = scratch({ 'package.json': '{ "name": "user", "type": "module" }' });
  const env = { NODE_EXTRA_CA_CERTS: inject('certificates') };
  await execa('npm', ['install', '--prefer-offline', '--no-audit', ...flags, source], { cwd: project, env });
  const autoig = (...args) => execa('npx', ['--no', 'autoig', ...args], { cwd: project, reject: false });
  return { project, autoig };
}

test('the packed package works without the optional OR-Tools, with its configs, schema and types', async () => {
  const packed = scratch();
  await execa('npm', ['pack', '--ignore-scripts', '--pack-destination', packed], { cwd: packagePath() });
  const { project, autoig } = await install(join(packed, readdirSync(packed)[0]), '--omit=optional');

  expect((await autoig(...SHORT_RUN)).stdout).toContain('1 graded instance from');
  expect(
    (await autoig('run', 'node_modules/autoig/configs/mario.yaml', '--budget', '1', '--set', 'nHouses=6')).stdout,
  ).toContain('from 1 evaluation');
  const refusal = await autoig('graded', '--solver', 'ortools');
  expect([refusal.exitCode, refusal.stderr]).toEqual([2, expect.stringMatching(/npm install.* or-tools-wasm/)]);

  const schema = JSON.parse(readFileSync(join(project, 'node_modules/autoig/dist/experiment.schema.json'), 'utf8'));
  expect(schema).toMatchObject({
    additionalProperties: false,
    properties: { types: { enum: ['sat', 'unsat', 'all'] } },
  });

  const check = (types) => {
    writeFileSync(
      join(project, 'use.ts'),
      `import { runExperiment, solve } from 'autoig';\nawait runExperiment({ types: '${types}' });\nsolve('m.fzn').nodes.toFixed();\n`,
    );
    return execa(packagePath('node_modules/.bin/tsc'), ['--noEmit', '--strict', '--module', 'nodenext', 'use.ts'], {
      cwd: project,
      reject: false,
    });
  };
  expect(await check('sat')).toMatchObject({ exitCode: 0, stdout: '' });
  expect((await check('both')).stdout).toContain('"both"');
});

test('installed from a git URL, the package builds itself and works', async () => {
  const repository = join(scratch(), 'autoig');
  mkdirSync(repository);
  const { stdout: files } = await execa('git', ['ls-files', '--cached', '--others', '--exclude-standard'], {
    cwd: packagePath(),
    lines: true,
  });
  for (const file of files.filter((each) => existsSync(packagePath(each))))
    cpSync(packagePath(file), join(repository, file));
  for (const command of [
    'init -q',
    'add -A',
    '-c user.name=test -c user.email=test@example.invalid commit -qm Snapshot',
  ]) {
    await execa('git', command.split(' '), { cwd: repository });
  }
  const { autoig } = await install(`git+${pathToFileURL(repository)}`, '--allow-git=root');
  expect((await autoig(...SHORT_RUN)).stdout).toContain('1 graded instance from');
});
