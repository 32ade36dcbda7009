import { appendFileSync, chmodSync, cpSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { solverList } from '../../src/cli/solver-list.js';
import { findSolvers } from '../../src/experiment/solvers.js';
import { resolveSolver, SetUpError } from '../../src/targets/index.js';
import { routeOf } from '../../src/targets/solvers/resolve.js';
import { scratch } from '../support/scratch.js';
import { hideNativeMiniZinc } from './support.js';

beforeEach(hideNativeMiniZinc);

const msc = (fields = {}) =>
  JSON.stringify({ id: 'org.example.x', name: 'X', version: '1', executable: ['node', 'x.js'], ...fields });
const yaml = (command: string) => `name: x\ninput: json\ncommand: ${command}\n`;

/** One solver of each kind, in a folder of their own. */
function solvers() {
  const folder = scratch({
    'x.msc': msc({ mznlib: 'lib' }),
    'x.js': '// a solver\n',
    'lib/redefinitions.mzn': 'include "../common/shared.mzn";\n',
    'lib/notes.txt': '',
    'common/shared.mzn': '',
    'direct.yaml': yaml('[./solve, --log, log.txt]'),
    'interpreted.yaml': yaml('[sh, -e, plain]'),
    'shell-line.yaml': yaml('[sh, -c, "./solve {input} >> log.txt"]'),
    'converting.yaml': `${yaml('[./solve]')}convert: [node, x.js]\n`,
    solve: '#!/bin/sh\n',
    plain: 'echo yes\n',
    'log.txt': '',
  });
  chmodSync(join(folder, 'solve'), 0o755);
  return folder;
}

const KINDS = ['x.msc', 'direct.yaml', 'interpreted.yaml', 'shell-line.yaml', 'converting.yaml'];

describe('the build of a solver', () => {
  test.each([
    ['x.msc', 'x.js', 'x.js'],
    ['x.msc', 'lib/redefinitions.mzn', 'lib'],
    ['x.msc', 'lib/fzn_new.mzn', 'lib'],
    ['x.msc', 'common/shared.mzn', 'lib'],
    ['direct.yaml', 'solve', 'solve'],
    ['interpreted.yaml', 'plain', 'plain'],
    ['shell-line.yaml', 'solve', 'solve'],
    ['converting.yaml', 'x.js', 'x.js'],
  ])('of %s changes with %s', async (file, edited, named) => {
    const folder = solvers();
    const solver = await resolveSolver({ name: join(folder, file) });
    appendFileSync(join(folder, edited), '\n');
    const error = await routeOf(solver).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SetUpError);
    expect(error.message).toContain(`${join(folder, named)} is no longer the same`);
    expect((await resolveSolver(solver.choice)).fingerprint).not.toBe(solver.fingerprint);
  });

  test.each([
    ['x.msc', msc({ mznlib: 'lib', stdFlags: ['-f'] })],
    ['direct.yaml', yaml('[./solve, --quick]')],
  ])('of %s changes with what that file says', async (file, text) => {
    const name = join(solvers(), file);
    const solver = await resolveSolver({ name });
    writeFileSync(name, text);
    await expect(routeOf(solver)).rejects.toThrow(`${name} is no longer the same`);
  });

  test('changes with an edit that keeps the size and the date', async () => {
    const folder = solvers();
    utimesSync(join(folder, 'plain'), 1000, 1000);
    const solver = await resolveSolver({ name: join(folder, 'interpreted.yaml') });
    writeFileSync(join(folder, 'plain'), 'echo no!\n');
    utimesSync(join(folder, 'plain'), 1000, 1000);
    await expect(routeOf(solver)).rejects.toThrow(SetUpError);
  });

  test.each(KINDS)('of %s stays through a touch, a log, new layout and a move', async (file) => {
    const folder = solvers();
    const solver = await resolveSolver({ name: join(folder, file) });
    for (const touched of ['x.js', 'solve', 'plain', 'lib/redefinitions.mzn']) utimesSync(join(folder, touched), 9, 9);
    for (const written of ['log.txt', 'lib/notes.txt', file]) appendFileSync(join(folder, written), '\n');
    await expect(routeOf(solver)).resolves.toHaveProperty('kind');
    const elsewhere = scratch();
    cpSync(folder, elsewhere, { recursive: true });
    expect((await resolveSolver({ name: join(elsewhere, file) })).fingerprint).toBe(solver.fingerprint);
  });

  test('stays when an absolute path leads to the same script elsewhere', async () => {
    const fingerprints = [solvers(), solvers()].map(async (folder) => {
      writeFileSync(join(folder, 'x.msc'), msc({ executable: ['node', join(folder, 'x.js')] }));
      return (await resolveSolver({ name: join(folder, 'x.msc') })).fingerprint;
    });
    const [one, other] = await Promise.all(fingerprints);
    expect([one, other]).toEqual([expect.any(String), one]);
  });
});

describe('solvers of one name', () => {
  async function labels(...choices) {
    const files = choices.map((choice) => choice.name ?? choice).filter((name) => name.includes('.'));
    const folder = scratch(Object.fromEntries(files.map((file) => [file, /msc$/.test(file) ? msc() : yaml('[sh]')])));
    const named = choices.map((choice) => ({ ...(choice.name && choice), name: join(folder, choice.name ?? choice) }));
    const [favoured, base, base2] = named;
    return Object.values(await findSolvers({ favoured, base, base2 }, {})).map(({ label }) => label);
  }

  test.each([
    [['old/x.msc', 'new/x.msc'], 'x (old), x (new)'],
    [['a/old/build/x.yaml', 'a/new/build/x.yaml', 'a/mid/build/x.yaml'], 'x (old), x (new), x (mid)'],
    [['x-1.msc', 'x-2.msc'], 'x (x-1), x (x-2)'],
    [['x.msc', 'x.yaml'], 'x (x.msc), x (x.yaml)'],
    [['x.msc', 'new/x.msc'], 'x (x), x (new/x)'],
    [['a/1/x.msc', 'a/2/x.msc', 'b/1/x.msc'], 'x (a/1), x (a/2), x (b/1)'],
    [['x.msc', 'x.msc'], 'x, x'],
    [
      [{ name: 'old/x.msc', flags: ['-s'] }, { name: 'new/x.msc', flags: ['-s'] }, 'x.msc'],
      'x (old) -s, x (new) -s, x',
    ],
    [[{ name: 'old/x.msc', label: 'mine' }, 'new/x.msc'], 'mine, x'],
    [[{ name: 'x.msc', freeSearch: false }, 'x.msc'], 'x (fixed), x (free)'],
  ])('%j are labelled %s', async (choices, expected) => {
    expect((await labels(...choices)).join(', ')).toBe(expected);
  });

  test('an oracle is told from the solver that it checks', async () => {
    const folder = scratch({ 'old/x.msc': msc(), 'new/x.msc': msc() });
    const [solver, oracle] = ['new', 'old'].map((build) => ({ name: join(folder, build, 'x.msc') }));
    expect(await findSolvers({ solver, oracle }, {})).toMatchObject({
      solver: { label: 'x (new)' },
      oracle: { label: 'x (old)' },
    });
  });
});

test.each([
  ['my builds/a,b.yaml,chuffed', [['my builds/a,b.yaml'], ['chuffed']]],
  ["chuffed --sbps, Ann's, 2/x.msc -f ,c d.mpc", [['chuffed', '--sbps'], ["Ann's, 2/x.msc", '-f'], ['c d.mpc']]],
  ['"my builds/a,b.yaml" --n "1,2",,builtin', [['my builds/a,b.yaml', '--n', '1,2'], ['builtin']]],
  ['x.msc old/x.msc --log x.yaml', [['x.msc old/x.msc', '--log', 'x.yaml']]],
  ['chuffed --config c.yaml,not here.yml', [['chuffed', '--config', 'c.yaml'], ['not here.yml']]],
])('--solvers %s is split at the right places', (text, expected) => {
  const files = ['my builds/a,b.yaml', "Ann's, 2/x.msc", 'x.msc old/x.msc', 'c d.mpc'];
  const folder = scratch(Object.fromEntries(files.map((file) => [file, ''])));
  const found = solverList(text, folder).map(({ name, flags = [] }) => [name.replace(`${folder}/`, ''), ...flags]);
  expect(found).toEqual(expected);
});
