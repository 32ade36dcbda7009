// `autoig init --rules` follows the directives of the file, and leaves its constraints for the user to add.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { dice, range, sum } from './support.js';

const MODEL = `given n, total : int(1..)
given mass : matrix indexed by [int(1..n)] of int(1..99)
find on : bool`;
const RULES = `$ autoig: drop total is the sum of mass

such that forAll i : int(1..n) . mass[i] != 13`;

function sample(n, roll = dice(n)) {
  const mass = range(n).map(() => roll(20, 90));
  return `letting n be ${n}\nletting total be ${sum(mass)}\nletting mass be [${mass}]`;
}

test('a draft lacks a dropped rule, and names the line of a stated one', async () => {
  const data = Object.fromEntries([6, 9, 11].map((n) => [`data/${n}.param`, sample(n)]));
  const folder = scratch({ 'p.essence': MODEL, 'rules.essence': RULES, ...data });
  const files = ['--problem', 'p.essence', '--from', 'data'];
  const drafted = async (out, ...flags) => {
    const { exitCode, stderr } = await autoig(folder, 'init', ...files, '--out', out, ...flags);
    expect(exitCode, stderr).toBe(0);
    return readFileSync(join(folder, out, 'p-generator.essence'), 'utf8');
  };
  const [plain, overruled] = [await drafted('plain'), await drafted('overruled', '--rules', 'rules.essence')];
  const [total, todo] = [/total = .*sum.*mass/, 'the rule at rules.essence:3 is not in the draft'];
  expect([total.test(plain), plain.includes(todo)], plain).toEqual([true, false]);
  expect([total.test(overruled), overruled.includes(todo)], overruled).toEqual([false, true]);
});
