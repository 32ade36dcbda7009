import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning } from './processes.js';
import { scratch } from './scratch.js';

/** The problem that the stock scripts answer. For n >= 2 its optimum is x = n - 1, y = 1. Data: `n = 9;`. */
export const SCRIPTED_MODEL = `int: n;
var 0..n: x;
var 1..n: y;
constraint x + y <= n;
solve maximize x;
`;

// What a script may use. \`n\` is the parameter of SCRIPTED_MODEL, read back from the FlatZinc.
const PRELUDE = `import { spawn } from 'node:child_process';
import { appendFileSync, readFileSync, writeSync } from 'node:fs';
const record = (pid) => appendFileSync(new URL('pids', import.meta.url), pid + '\\n');
const args = process.argv.slice(2);
const flatZinc = readFileSync(args.at(-1), 'utf8');
// Measuring the fixed cost is no part of any script.
if (flatZinc.includes('autoig_empty')) process.exit(writeSync(1, 'autoig_empty = 1;\\n----------\\n') && 0);
record(process.pid);
const n = Number(/^var 1\\.\\.(\\d+): y\\b/m.exec(flatZinc)?.[1]);
const say = (line) => writeSync(1, line + '\\n');
const solution = (values) => say(Object.entries(values).map(([name, value]) => name + ' = ' + value + ';\\n').join('') + '----------');
const complete = () => say('==========');
const unsatisfiable = () => say('=====UNSATISFIABLE=====');
const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
const hang = () => sleep(600);
const fork = (source, options) => record(spawn(process.execPath, ['-e', source], { stdio: 'inherit', ...options }).pid);
const DEAF = 'process.on("SIGTERM", () => {}); setTimeout(() => {}, 600_000);';
const HOG = 'const hoard = []; setInterval(() => hoard.length < 256 && hoard.push(Buffer.alloc(2 ** 23, 1)), 2);';
`;

export const SCRIPTS = {
  honest: 'solution({ x: 0, y: 1 }); solution({ x: n - 1, y: 1 }); complete();',
  'infeasible-solution': 'solution({ x: n, y: n }); complete();',
  'false-optimum': 'solution({ x: 0, y: 1 }); complete();',
  'false-unsatisfiable': 'unsatisfiable();',
  garbage: 'say("Lorem ipsum \\u0001 {]"); say("----------");',
  crashing: 'solution({ x: 0, y: 1 }); console.error("assertion failed: trail is empty"); process.exit(3);',
  silent: '',
  'deaf-to-sigterm': 'process.on("SIGTERM", () => {}); solution({ x: 0, y: 1 }); await hang();',
  forking: 'fork(DEAF); fork(DEAF, { detached: true }); fork(DEAF, { env: {} }); await hang();',
  'memory-hog': 'fork(HOG); await hang();',
};

/**
 * A FlatZinc solver that follows a script: the name of a stock one, or JavaScript that may use what PRELUDE defines.
 * `configuration` adds to or overrides the fields of its .msc file, whose path is `name`.
 */
export function scriptedSolver(script: keyof typeof SCRIPTS | (string & {}), configuration = {}) {
  const title = script in SCRIPTS ? script : 'scripted';
  const directory = scratch({ 'solver.mjs': PRELUDE + (SCRIPTS[script] ?? script) });
  const fields = {
    id: `org.example.${title}`,
    name: title,
    version: '1.0',
    executable: [process.execPath, join(directory, 'solver.mjs')],
    stdFlags: ['-a', '-f', '-r'],
    ...configuration,
  };
  const folder = scratch({ [`${title}.msc`]: JSON.stringify(fields) });
  const log = join(directory, 'pids');
  const pids = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').map(Number) : []);
  return {
    name: join(folder, `${title}.msc`),
    folder,
    /** Every process that it has been or has started. */
    pids,
    survivors: () => pids().filter(isRunning),
  };
}
