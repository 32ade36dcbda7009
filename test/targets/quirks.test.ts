// What particular outside solvers need, from their sources and from running them.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { isAnswerLine, readAnswer } from '../../src/sat/index.js';
import { resolveSolver } from '../../src/targets/index.js';
import { YUCK } from '../../src/targets/installing/yuck.js';
import { routeOf } from '../../src/targets/solvers/resolve.js';
import { solverFlags } from '../../src/targets/solvers/route.js';
import { javaOptions } from '../../src/targets/solvers/yuck.js';
import { scratch } from '../support/scratch.js';
import { standInMiniZinc } from '../support/stand-in-minizinc.js';

const SCIP_SEED = '--scip-randomization/randomseedshift';

test('each MIP interface gets its seed, within its range, unless the user gives one', async () => {
  const mip = (name, stdFlags, ...extra) => ({
    id: `org.minizinc.mip.${name}`,
    stdFlags: ['-i', '-p', ...stdFlags],
    extraFlags: extra.map((flag) => [flag, '']),
  });
  standInMiniZinc('2.9.3', [
    ...[mip('gurobi', []), mip('cplex', []), mip('highs', ['-r']), mip('xpress', ['-r']), mip('scip', [], SCIP_SEED)],
    mip('coin-bc', [], '--cbc-randomCbcSeed', '--cbc-randomSeed'),
  ]);
  const flagsOf = async (name, seed, flags = []) =>
    solverFlags(await routeOf(await resolveSolver({ name })), { flags }, seed).join(' ');
  expect(await flagsOf('gurobi', 2_000_000_000)).toBe('-r 2000000000');
  expect(await flagsOf('cplex', 2_100_000_007)).toBe('-r 100000007');
  expect(await flagsOf('gurobi', 7, ['--random-seed', '3'])).toBe('--random-seed 3');
  expect(await flagsOf('highs', 2_100_000_007)).toBe('-r 2100000007');
  expect(await flagsOf('xpress', 7)).toBe('-r 7 -p 1');
  expect(await flagsOf('scip', 7)).toBe(`${SCIP_SEED} 7`);
  for (const name of ['cbc', 'embedded:cbc'])
    expect(await flagsOf(name, 7)).toBe('--cbc-randomCbcSeed 7 --cbc-randomSeed 7');
});

test('"c UNKNOWN" means that CaDiCaL gave up, unless there is a real answer too', () => {
  expect(['c UNKNOWN', 'c UNKNOWN option'].map(isAnswerLine)).toEqual([true, false]);
  expect(readAnswer(['c UNKNOWN'], '', 0)).toEqual({ status: 'unknown' });
  expect(readAnswer([], 'c UNKNOWN\r\n', 0)).toEqual({ status: 'unknown' });
  expect(readAnswer(['c UNKNOWN', 's UNSATISFIABLE'], '', 20)).toMatchObject({ status: 'unsatisfiable' });
});

test.each([
  [256, '', '-Xmx128m'],
  [1024, '', '-Xmx768m'],
  [8192, '', '-Xmx7372m'],
  [1024, '-Xmx2g', '-Xmx768m -Xmx2g'],
])('a limit of %i MiB and the JAVA_OPTS %j give Java %j', (mebibytes, own, options) => {
  vi.stubEnv('JAVA_OPTS', own);
  expect(javaOptions(mebibytes * 2 ** 20)).toBe(options);
});

test("Yuck's Windows launcher is mended when it is installed, and refused in a folder with a space otherwise", async () => {
  const script = Buffer.from('@echo off\r\njava -cp %CLASS_PATH% Main %*\r\n');
  const files = new Map(['bin/yuck', 'bin/yuck.bat'].map((path) => [path, script]));
  const mended = YUCK.verify(files).get('bin/yuck.bat');
  expect(String(mended)).toBe('@echo off\r\njava -cp "%CLASS_PATH%" Main %*\r\n');
  const resolveIn = (folder, launcher) => {
    const configuration = JSON.stringify({ id: 'yuck', name: 'Yuck', version: '1', executable: '../bin/yuck.bat' });
    const root = scratch({ [`${folder}/bin/yuck.bat`]: launcher, [`${folder}/mzn/yuck.msc`]: configuration });
    chmodSync(join(root, folder, 'bin/yuck.bat'), 0o755);
    return resolveSolver({ name: join(root, folder, 'mzn/yuck.msc') });
  };
  await expect(resolveIn('My Yuck', script)).rejects.toThrow(/has a space.*autoig install yuck --from ".*My Yuck"/);
  await expect(resolveIn('My Yuck', mended)).resolves.toMatchObject({ name: 'yuck' });
  await expect(resolveIn('yuck', script)).resolves.toMatchObject({ name: 'yuck' });
});
