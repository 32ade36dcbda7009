import { expect, test } from 'vitest';
import { Driver } from '../../src/minizinc/wasm/driver.js';
import { GLUE_NAMES, loadPackage } from '../../src/minizinc/wasm/package.js';

const { stackRestore, setThrew, memory, table } = GLUE_NAMES;
/** What a new build might mean by each name: something else that exists, where there is such a thing. */
const OTHER_MEANINGS = {
  glueEnd: 'let absent=null;',
  factory: 'Object',
  setThrewVariable: 'zz',
  importModule: 'b',
  readlink: 'wa',
  memory: table,
  table: memory,
  setThrew: stackRestore,
  stackRestore: setThrew,
  stackSave: stackRestore,
};

test.each(Object.keys(GLUE_NAMES))("a package in which the minifier's name for %s differs is refused", async (name) => {
  expect(OTHER_MEANINGS[name]).toBeDefined();
  const load = async () => loadPackage({ ...GLUE_NAMES, [name]: OTHER_MEANINGS[name] })();
  await expect(load()).rejects.toThrow(new RegExp(`not the version that autoig needs: .*\\b${name}\\b`));
});

test('C++ exceptions unwind without leaving WebAssembly for each call', async () => {
  const driver = new Driver(await loadPackage()());
  const lines = [];
  const depths = [];
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1000;
  const model = 'constraint trace("deep\\n", assert(false, "thrown and caught"));';
  const exit = driver.run({
    args: ['--solver', 'chuffed', 'm.mzn'],
    files: new Map([['m.mzn', model]]),
    seconds: 100,
    onLine(line) {
      lines.push(line);
      if (line === 'deep') depths.push(new Error().stack.split('\n'));
      return false;
    },
  });
  Error.stackTraceLimit = limit;
  expect(exit).toEqual({ kind: 'exited', code: 1 });
  expect(lines.join('\n')).toContain('thrown and caught');
  // With Emscripten's own `invoke` functions, JavaScript and WebAssembly frames would alternate.
  const kinds = depths[0].map((frame) => (frame.includes('wasm://') ? 'w' : '-')).join('');
  expect(kinds).toMatch(/^-+w{20,}-+$/);
});

test('an instance that was cut off while its memory grew is not used again', async () => {
  const program = await loadPackage()();
  const driver = new Driver(program);
  const run = (model, seconds) =>
    driver.run({
      args: ['--solver', 'chuffed', 'm.mzn'],
      files: new Map([['m.mzn', model]]),
      seconds,
      onLine: () => false,
    });
  expect(run('var 1..3: x;', 1000)).toEqual({ kind: 'exited', code: 0 });
  expect(driver.reusable).toBe(true);

  const { memory } = program;
  let hasGrown = false;
  memory.grow = (pages) => {
    WebAssembly.Memory.prototype.grow.call(memory, pages);
    hasGrown = true;
    for (;;);
  };
  for (let seconds = 0.5; !hasGrown; seconds *= 2)
    expect(run('array[1..5000000] of var 1..3: x;', seconds)).toEqual({ kind: 'time-limit' });
  expect(driver.reusable).toBe(false);
});
