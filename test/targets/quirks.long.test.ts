import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';
import { standInMiniZinc } from '../support/stand-in-minizinc.js';
import { hideNativeMiniZinc, instanceOf, LIMITS, sharedRunner } from './support.js';

hideNativeMiniZinc();
vi.stubEnv('JAVA_OPTS', '');
const { solve } = sharedRunner();
const nine = () => instanceOf(SCRIPTED_MODEL, 'n = 9;');

const THROTTLE = '--output-throttling-interval';
const SHOW = "console.log('% [' + process.env.JAVA_OPTS + '|' + args.join('|') + ']');";

/** A launcher whose help has this text, and which shows what it was given. */
function yuckWith(help: string) {
  const source = `const args = process.argv.slice(2, -1);
    if (process.argv[2] === '--help') console.log('${help}');
    else { ${SHOW} console.log('=====UNSATISFIABLE====='); }`;
  const executable = [process.execPath, join(scratch({ 'yuck.cjs': source }), 'yuck.cjs')];
  return { id: 'yuck', stdFlags: [], executable };
}

test.each([
  [THROTTLE, [], `${THROTTLE}|0`],
  [THROTTLE, [THROTTLE, '50'], `${THROTTLE}|50`],
  ['--runtime-limit', [], ''],
])('a Yuck from anywhere that offers %s and is given %j gets a heap and "%s"', async (help, flags, expected) => {
  const { output } = await solve({ name: scriptedSolver('', yuckWith(help)).name, flags }, await nine());
  expect(output).toContain(`% [-Xmx768m|${expected}]`);
});

test('a native MiniZinc is told to pass both on to Yuck', async () => {
  standInMiniZinc('2.9.3', [yuckWith(THROTTLE)], SHOW);
  expect((await solve('yuck', await nine())).output).toMatch(
    /\[-Xmx768m\|.*\|--fzn-flags\|--output-throttling-interval 0\|/,
  );
});

test.each([
  ['2.7.6', false, 19_000],
  ['2.8.0', true, 20_100],
])('under MiniZinc %s HiGHS prints as it goes: %s, and its own limit is %i ms', async (version, streams, limit) => {
  const highs = { id: 'org.minizinc.mip.highs', stdFlags: ['-i', '-r'] };
  standInMiniZinc(version, [highs], "say([args.includes('-i'), Number(valueOf('--time-limit'))]);");
  const { output } = await solve('highs', await nine(), { limits: { ...LIMITS, seconds: 20, clock: 'wall' } });
  expect(JSON.parse(output)).toEqual([streams, limit]);
});

test("a program's seed is at most 2,000,000,000", async () => {
  const folder = scratch({ 'echo.yaml': 'name: echo\ninput: dzn\ncommand: [echo, "{seed}", "{input}"]' });
  expect((await solve(join(folder, 'echo.yaml'), await nine(), { seed: 2_000_000_007 })).output).toMatch(/^7 /);
});
