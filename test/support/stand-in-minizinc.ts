import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratch } from './scratch.js';

/**
 * Makes a script the native MiniZinc until the test ends. It lists these solvers, and to solve it runs the given
 * JavaScript, which may use `args`, `valueOf`, `say`, `sleep` and `fs`.
 */
export function standInMiniZinc(version: string, solvers: readonly object[], solve = '') {
  const listed = solvers.map((solver) => ({ name: 'Stand-in', version: '1.0', ...solver }));
  const script = `#!${process.execPath}
    const fs = require('node:fs');
    const args = process.argv.slice(2);
    const valueOf = (flag) => args[args.indexOf(flag) + 1];
    const say = (message) => fs.writeSync(1, JSON.stringify(message) + '\\n');
    const sleep = (seconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
    if (args[0] === '--version') console.log('MiniZinc, version ${version}');
    else if (args[0] === '--solvers-json') say(${JSON.stringify(listed)});
    else { ${solve} }`;
  const path = join(scratch({ minizinc: script }), 'minizinc');
  chmodSync(path, 0o755);
  const earlier = process.env.AUTOIG_MINIZINC;
  vi.stubEnv('AUTOIG_MINIZINC', path);
  onTestFinished(() => void vi.stubEnv('AUTOIG_MINIZINC', earlier));
}
