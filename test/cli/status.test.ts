import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { writeFault } from '../../src/store/faults.js';
import { counting, during, sendActivityTo } from '../../src/support/activity.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';

test('the listener hears of the innermost work, and of its end also after an error', async () => {
  const heard = [];
  sendActivityTo((lines) => heard.push(lines.join()));
  const work = during('Outer', () => {
    for (const item of counting('Inner', [1, 2, 3])) if (item === 2) throw new Error('stop');
  });
  await expect(work).rejects.toThrow('stop');
  sendActivityTo(undefined);
  expect(heard).toEqual(['Outer', 'Inner: 0 of 3', 'Inner: 1 of 3', 'Outer', '']);
});

test('a command that blocks still says what it is doing', async () => {
  const url = (path: string) => JSON.stringify(pathToFileURL(packagePath('dist', path)));
  const folder = scratch({
    'blocks.mjs': `import { showStatus } from ${url('cli/status-line.js')};
      import { counting } from ${url('support/activity.js')};
      showStatus('Starting', 0);
      for (const item of counting('Reading', [1, 2])) if (item === 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
  });
  const child = execa('node', [join(folder, 'blocks.mjs')], { reject: false });
  let said = '';
  for await (said of child.iterable({ from: 'stderr' })) if (said.includes('1 of 2')) child.kill();
  expect(said).toMatch(/^\[\d+:\d\d\] Reading: 1 of 2$/);
});

test('a command that cannot be resumed does not advise that when the disk is full', async () => {
  const errors = vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.spyOn(console, 'log').mockImplementation(() => {
    throw Object.assign(new Error('no space left'), { code: 'ENOSPC' });
  });
  const code = await main(['problems']);
  const said = errors.mock.calls.join();
  vi.restoreAllMocks();
  expect([code, said]).toEqual([
    1,
    'error: the disk is full (no space left). Free some space, then run the command again.',
  ]);
});

test.skipIf(process.platform === 'win32')('repeat.sh finds autoig on this machine, or says what to do', async () => {
  const folder = scratch({
    'a.dzn': '',
    'tools/node': '#!/bin/sh\necho "$@"',
    'tools/dirname': `#!/bin/sh\necho "\${1%/*}"`,
    'project/node_modules/autoig/bin/autoig.js': '',
  });
  for (const tool of ['node', 'dirname']) chmodSync(join(folder, 'tools', tool), 0o755);
  const script = join(folder, 'faults/1/repeat.sh');
  const context = { solver: { name: 'x' }, problemPath: 'm.mzn', instancePath: join(folder, 'a.dzn'), memoryBytes: 1 };
  writeFault(dirname(script), { kind: 'solver-error', reason: '', seed: 1, limitSeconds: 1, output: '' }, context);
  const repeat = (cwd: string) => execa(script, { cwd, env: { PATH: join(folder, 'tools') }, reject: false });
  expect((await repeat(folder)).stdout).toBe(`${packagePath('bin/autoig.js')} repeat ${dirname(script)}`);

  writeFileSync(script, readFileSync(script, 'utf8').replace(/^finder=.*/m, 'finder=gone'));
  expect((await repeat(join(folder, 'project'))).stdout).toContain('project/node_modules/autoig/bin/autoig.js repeat');
  expect(await repeat(folder)).toMatchObject({ exitCode: 127, stderr: expect.stringContaining('Put it on the PATH') });
});
