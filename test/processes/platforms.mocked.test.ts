// What autoig does on macOS and Windows, tried with the answers that those systems are documented to give.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { usableCores } from '../../src/processes/machine.js';
import { ProcessTree } from '../../src/processes/process-tree.js';
import { createDirectory } from '../../src/store/directory.js';
import { assertWritable, renamePath, writeDurably } from '../../src/support/files.js';
import { installation } from '../../src/targets/solvers/installed.js';
import { scratch } from '../support/scratch.js';

vi.mock('node:child_process', async (original) => {
  const real = await original();
  return { ...real, execFileSync: vi.fn(real.execFileSync), spawnSync: vi.fn(real.spawnSync) };
});
vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, existsSync: vi.fn(real.existsSync), renameSync: vi.fn(real.renameSync) };
});
vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 10 }));
vi.mock('../../src/processes/control-groups.js', () => ({ cpuQuota: () => Infinity }));

const actualPlatform = process.platform;
const pretend = (platform: string) => Object.defineProperty(process, 'platform', { value: platform });

afterEach(() => {
  pretend(actualPlatform);
  vi.resetAllMocks();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test.each([
  ['Apple silicon', { 'hw.nperflevels': '2\n', 'hw.perflevel0.physicalcpu': '6\n' }, 6],
  ['an Intel Mac', { 'hw.nperflevels': '1\n', 'hw.perflevel0.physicalcpu': '5\n' }, 10],
  ['a macOS that knows no performance levels', {}, 10],
])('the cores that count on %s', (_, values, cores) => {
  pretend('darwin');
  vi.mocked(spawnSync).mockImplementation((_, [, name]) => ({ stdout: values[name] ?? '' }));
  expect(usableCores()).toBe(cores);
});

test("on macOS a finished child's CPU time stays with its tree", () => {
  pretend('darwin');
  const tree = new ProcessTree('mark', 10);
  const cpuSecondsAt = (...children: string[]) => {
    vi.mocked(execFileSync).mockReturnValue(['10 1 10 100 0:01.00 S', ...children].join('\n'));
    tree.measure();
    return tree.cpuSeconds;
  };
  expect(cpuSecondsAt('11 10 10 100 0:05.00 R')).toBe(6);
  expect(cpuSecondsAt('12 10 10 100 0:02.00 R')).toBe(8);
  expect(cpuSecondsAt('12 10 10 0 0:00.00 Z', '13 10 10 100 0:01.00 R')).toBe(9);
  expect(cpuSecondsAt('13 10 10 100 0:04.00 R')).toBe(12);
});

test.skipIf(actualPlatform === 'win32').each([
  ['darwin', 'HOME', 'Applications/MiniZincIDE.app/Contents/Resources/minizinc'],
  ['win32', 'LOCALAPPDATA', 'Programs/MiniZinc/minizinc.exe'],
  ['win32', 'ProgramFiles', 'MiniZinc/minizinc.exe'],
])('on %s the MiniZinc IDE is found under %s', async (platform, variable, program) => {
  const root = scratch({ [program]: '#!/bin/sh\n[ "$1" = --version ] && echo "version 2.9.3" || echo "[]"\n' });
  chmodSync(join(root, program), 0o755);
  vi.stubEnv('AUTOIG_MINIZINC', '');
  vi.stubEnv('PATH', scratch());
  vi.stubEnv(variable, root);
  pretend(platform);
  const survey = installation();
  // The program has been looked for by now, and must be run as this machine runs programs.
  pretend(actualPlatform);
  expect((await survey).minizinc).toEqual({ path: join(root, program), version: '2.9.3' });
});

function refuseRenames(times: number, code = 'EPERM') {
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  for (let count = 0; count < times; count++) {
    vi.mocked(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code });
    });
  }
}

test('on Windows a file and a folder are renamed once the virus scanner lets go', () => {
  const root = scratch({ 'file.txt': 'old' });
  pretend('win32');
  refuseRenames(3);
  writeDurably(join(root, 'file.txt'), 'new');
  refuseRenames(3, 'EBUSY');
  createDirectory(join(root, 'run'), (folder) => mkdirSync(join(folder, 'instances')));
  expect(readFileSync(join(root, 'file.txt'), 'utf8')).toBe('new');
  expect(existsSync(join(root, 'run', 'instances'))).toBe(true);
});

test.each([
  ['win32', 'EPERM', 'free', 11],
  ['win32', 'EPERM', 'folder', 1],
  ['win32', 'ENOSPC', 'free', 1],
  ['linux', 'EPERM', 'free', 1],
])('on %s a lasting %s in a rename to "%s" is reported after %i attempts', (platform, code, to, attempts) => {
  const root = scratch({ file: '', 'folder/other': '' });
  pretend(platform);
  refuseRenames(50, code);
  expect(() => renamePath(join(root, 'file'), join(root, to))).toThrow(code);
  expect(renameSync).toHaveBeenCalledTimes(attempts);
});

test.runIf(actualPlatform === 'linux')('a path below a directory in which nothing can be created is refused', () => {
  expect(() => assertWritable('/proc/runs/first', 'directory')).toThrow(/^\/proc: (nothing can be|permission)/);
});

test('a path on a drive that does not exist is refused', () => {
  vi.mocked(existsSync).mockImplementation(() => {
    if (vi.mocked(existsSync).mock.calls.length > 100) throw new Error('the search does not end');
    return false;
  });
  expect(() => assertWritable('/runs/first', 'directory')).toThrow('/runs/first: there is no drive or network share');
});
