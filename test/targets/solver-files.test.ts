import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { solveAndCheck } from '../../src/evaluation/index.js';
import { readAnswer } from '../../src/sat/index.js';
import { packagePath } from '../../src/support/package.js';
import { assertCompiles, problemOfPrograms, resolveSolver } from '../../src/targets/index.js';
import { readSolverFile } from '../../src/targets/solvers/solver-file.js';
import { scratch } from '../support/scratch.js';
import { GOLOMB, instanceOf, KNAPSACK, LIMITS, runner } from './support.js';

async function program(keys, files = {}, choice = {}) {
  const folder = scratch({
    'solver.yaml': typeof keys === 'string' ? keys : stringify({ name: 'mine', ...keys }),
    ...files,
  });
  return resolveSolver({ name: join(folder, 'solver.yaml'), ...choice });
}
const shell = (script, ...args) => ['sh', '-c', script, 'sh', ...args];

async function judge(solver, instance, seconds = LIMITS.seconds) {
  const { run, faults } = await solveAndCheck(
    { solver, ...instance, seed: 7, seconds, memoryBytes: 2 ** 30, clock: 'wall' },
    runner,
  );
  return { ...run, fault: faults.map(({ kind, reason }) => `${kind}: ${reason}`).join() };
}

function withoutModel(solver, data = 'n = 3;', check = undefined) {
  const folder = scratch({ 'data.dzn': data });
  return {
    problem: problemOfPrograms(join(folder, 'none.problem'), [solver], check),
    instancePath: join(folder, 'data.dzn'),
  };
}

test('a format may be written in capitals, and a name may hold any printable text', () => {
  const folder = scratch({ 'solver.yaml': 'name: Łoś 👩‍🔬\ncommand: [sh]\ninput: DIMACS' });
  const solver = readSolverFile(join(folder, 'solver.yaml'));
  expect(solver).toMatchObject({ name: 'Łoś 👩‍🔬', route: { program: { input: 'dimacs' } } });
});

describe('a solver file is refused with its line', () => {
  const start = 'name: mine\ninput: dzn\n';
  test.each([
    [`${start}comand: [sh]`, /solver.yaml:3: unknown key "comand". Did you mean "command"/],
    [`${start}command: [no-such-program, "{input}"]`, /:3: command: there is no program "no-such-program"/],
    [`${start}command: [node, lost.js]`, /:3: command: no such file: .*lost.js/],
    [`${start}command: [./solver.yaml]`, /:3: command: ".\/solver.yaml" is not executable/],
    [`${start}command: [sh, "{inptu}"]`, /:3: command: there is no placeholder {inptu}. Did you mean "input"/],
    [`${start}command: [sh]\ncheck: [no-such-checker]`, /:4: check: there is no program/],
    [`${start}command: [sh]\npatterns:\n  optimal: "("`, /:5: patterns.optimal: Invalid regular expression/],
    [`${start}command: [sh]\npatterns:\n  objective: cost`, /:5: patterns.objective: needs a group/],
    [`${start}command: [sh]\nexit: { 10: sat }`, /:4: exit.10: expected one of satisfiable/],
    ['name: mine\ncommand: [sh]\ninput: cnf', /:3: input: expected one of dimacs, dzn, json, param/],
    ['name: mine\ncommand: [sh]', /:1: "input" is missing/],
    ['name: mine\ncommand: [sh]\ninput: dimacs\ncheck: model', /:4: "check" does not go with input: dimacs/],
    ['- sh', /expected a solver file/],
  ])('%j', (text, message) => expect(program(text)).rejects.toThrow(message));

  test('and so is one whose answers about the problem could not be read', async () => {
    const { problem } = await instanceOf(GOLOMB);
    const refusal = async (keys) => assertCompiles(await program({ command: ['sh'], input: 'dzn', ...keys }), problem);
    await expect(refusal({})).rejects.toThrow('needs one for the objective');
    await expect(refusal({ patterns: { objective: '(.*)' } })).rejects.toThrow(
      'nothing says when a solution is optimal',
    );
    await expect(refusal({ sense: 'maximize' })).rejects.toThrow("the problem's is minimize");
  });
});

describe('a program', () => {
  test('gets its words as they are, with placeholders filled in and its flags', async () => {
    const log = join(scratch(), 'log');
    const command = `[sh, show.sh, ${log}, "$HOME; *", "{flags}", {seed}, "t={seconds}", "{{seed}}", {input}]`;
    const files = {
      'show.sh':
        'log=$1; shift; printf "%s\\n" "$@" > "$log"; for last; do :; done; cat "$last" >> "$log"; echo "$last" > "$log.path"',
    };
    const solver = await program(`name: mine\ninput: json\ncommand: ${command}`, files, { flags: ['-x', 'a b'] });
    const run = await judge(solver, withoutModel(solver, 'Hue = {Red, Blue}; w = [|1, 2|3, 4|];'));
    expect(run).toMatchObject({ claim: 'satisfiable', unchecked: true, check: 'unchecked', fault: '' });
    const lines = readFileSync(log, 'utf8').split('\n');
    expect(lines.slice(0, 6)).toEqual(['$HOME; *', '-x', 'a b', '7', 't=29', '{seed}']);
    expect(JSON.parse(lines.slice(7).join(''))).toEqual({
      Hue: [{ e: 'Red' }, { e: 'Blue' }],
      w: [
        [1, 2],
        [3, 4],
      ],
    });
    expect(existsSync(readFileSync(`${log}.path`, 'utf8').trim())).toBe(false);
  });

  test.each([
    [
      'param',
      GOLOMB,
      'n = 2; w = array1d(0..1, [true, false]);',
      'model.mzn',
      'data.dzn',
      'letting w be [true, false; int(0..1)]',
    ],
    [
      'json',
      'given f : function int --> set of int\nfind x : bool',
      'letting f be function(1 --> {2, 3})',
      'm.essence',
      'd.param',
      '{"f":[[1,[2,3]]]}',
    ],
  ])(
    'reads %s on its standard input when the instance is stored otherwise',
    async (input, model, data, modelName, dataName, wanted) => {
      const solver = await program({ command: ['cat'], input });
      const { output } = await runner.solve({
        solver,
        ...(await instanceOf(model, data, modelName, dataName)),
        seed: 1,
        limits: LIMITS,
      });
      expect(output).toContain(wanted);
    },
  );

  test('is not charged for converting, and a converter that fails is named', async () => {
    const keys = {
      command: shell('grep -q "N = 3" "$1" && case "$1" in *.lp) exit 20;; esac', '{input}'),
      extension: 'lp',
      exit: { 20: 'unsatisfiable' },
    };
    const slow = await program({ ...keys, convert: shell('sleep 1.2; tr n N') });
    expect(await judge(slow, withoutModel(slow), 1)).toMatchObject({
      claim: 'unsatisfiable',
      stop: 'exited',
      fault: '',
    });
    const broken = await program({ ...keys, convert: shell('echo no luck >&2; exit 3', '{input}', '{output}') });
    expect((await judge(broken, withoutModel(broken))).fault).toBe(
      'solver-error: its convert command exited with code 3\nno luck',
    );
  });

  const DECIDES = {
    input: 'dzn',
    patterns: { satisfiable: 'SAT', unsatisfiable: 'UNSAT', solution: '^v (.*)' },
    check: shell('grep -qx 42 "$1"', '{solution}'),
  };
  test.each([
    ['echo SAT; echo v 42', { claim: 'satisfiable', check: 'valid', fault: '' }],
    ['echo UNSAT', { claim: 'unsatisfiable', fault: '' }],
    ['echo SAT; echo v 41', { fault: expect.stringMatching(/^wrong-answer: .*the check exited with code 1/) }],
    ['echo SAT; echo UNSAT', { fault: expect.stringMatching(/^solver-error: it answered both/) }],
    [
      'head -c 3000 /dev/zero | tr "\\0" x',
      { fault: expect.stringMatching(/^solver-error: it ended before its time limit/) },
    ],
    ['echo SAT; echo v 42; kill -SEGV $$', { fault: expect.stringMatching(/^solver-error: .*SIGSEGV/) }],
    ['echo SAT; exit 10', { fault: expect.stringMatching(/^solver-error: .*exited with code 10/) }],
  ])('that runs `%s` is judged for it', async (script, expected) => {
    const solver = await program({ ...DECIDES, command: shell(script) });
    expect(await judge(solver, withoutModel(solver))).toMatchObject(expected);
  });

  test('that hangs has timed out, whatever it printed, and its children end with it', async () => {
    const file = join(scratch(), 'pid');
    const solver = await program({ ...DECIDES, command: shell('sleep 999 & echo $! > "$1"; echo UNSAT; wait', file) });
    expect(await judge(solver, withoutModel(solver), 1)).toMatchObject({
      claim: 'unknown',
      stop: 'time-limit',
      fault: '',
    });
    const status = `/proc/${readFileSync(file, 'utf8').trim()}/status`;
    await expect.poll(() => (existsSync(status) ? readFileSync(status, 'utf8') : 'zombie')).toContain('zombie');
  });

  const OPTIMISES = {
    input: 'dzn',
    check: 'model',
    patterns: { objective: '^o (\\S+)', optimal: '^done', solution: '^mark.*' },
  };
  const [WORSE, BEST] = ['echo o 4; echo "mark = [0, 1, 4];"', 'echo o 3; echo "mark = [0, 1, 3];"'];
  test.each([
    [
      `${WORSE}; ${BEST}; echo done`,
      { claim: 'optimal', trace: [{ objective: 4 }, { objective: 3 }], check: 'valid', fault: '' },
    ],
    [`${WORSE}; sleep 999`, { claim: 'satisfiable', stop: 'time-limit', objective: 4, check: 'valid', fault: '' }],
    [`${WORSE}; echo o 3; sleep 999`, { objective: 3, unchecked: true, fault: '' }],
    [`${WORSE}; echo o 2; echo done`, { fault: expect.stringMatching(/^wrong-answer: .*objective value is 4, not 2/) }],
    ['echo o 3; echo done', { fault: expect.stringMatching(/^solver-error: .*no assignment/) }],
    ['echo o many', { fault: expect.stringMatching(/^solver-error: it printed "many"/) }],
  ])('that optimises by `%s` is judged against the model', async (script, expected) => {
    const solver = await program({ ...OPTIMISES, command: shell(script) });
    expect(
      await judge(solver, await instanceOf(GOLOMB, 'n = 3;'), script.includes('sleep') ? 1 : undefined),
    ).toMatchObject(expected);
  });
});

describe('a SAT program', () => {
  const HONEST = `import { readFileSync } from 'node:fs';
    import { solveDimacs } from ${JSON.stringify(packagePath('node_modules/cadical-wasm/dist/index.js'))};
    const { status, model } = await solveDimacs(readFileSync(process.argv[2], 'utf8'));
    console.log(status === 'satisfiable' ? 's SATISFIABLE\\nv ' + model.slice(1).map((on, at) => (on ? 1 : -1) * (at + 1)).join('\\nv ') + ' 0' : 's UNSATISFIABLE');`;

  test.each([
    [KNAPSACK, 'capacity = 9;', { claim: 'optimal', objective: 14, check: 'valid' }],
    [KNAPSACK, 'capacity = 2;', { claim: 'unsatisfiable' }],
    ['var 0.0..1.0: x; solve maximize x;', '', { fault: expect.stringMatching(/model.mzn:1: .*it has no floats/) }],
  ])('solves by repeated calls, and its solution is checked: %#', async (model, data, expected) => {
    const solver = await program({ command: ['node', 'sat.mjs', '{input}'], input: 'dimacs' }, { 'sat.mjs': HONEST });
    expect(await judge(solver, await instanceOf(model, data))).toMatchObject({ fault: '', ...expected });
  });

  test.each([
    ['echo s SATISFIABLE; echo v 1 0', /^wrong-answer: its assignment is no solution: it leaves clause \d+ false$/],
    ['echo s SATISFIABLE; echo v 1 99999999 0', /^wrong-answer: .*assigns variable 99999999/],
    ['echo Segmentation fault', /^solver-error: it gave no answer.*\nSegmentation fault/],
  ])('that runs `%s` has a fault', async (script, fault) => {
    const solver = await program({ command: shell(script), input: 'dimacs' });
    expect((await judge(solver, await instanceOf(GOLOMB, 'n = 4;'))).fault).toMatch(fault);
  });

  test.each([
    [['s SATISFIABLE', 'v 1 -2', 'v 3 0'], '', 10, { status: 'satisfiable', literals: [1, -2, 3] }],
    [['SATISFIABLE'], 'SAT\r\n-1 2 0\r\n', 10, { status: 'satisfiable', literals: [-1, 2] }],
    [[], 'UNSAT\n', 0, { status: 'unsatisfiable' }],
    [[], '', 20, { status: 'unsatisfiable' }],
    [['s INDETERMINATE'], '', 15, { status: 'unknown' }],
    [['s UNSATISFIABLE'], '', 10, 'it answered both satisfiable and unsatisfiable'],
    [['s SATISFIABLE', 'v 1 -2'], '', 10, 'its assignment does not end at a zero'],
    [['s SATISFIABLE', 'v 1 x 0'], '', 10, 'its assignment holds "x", which is no literal'],
    [['SATISFIABLE'], '', 10, expect.stringContaining('MiniSat needs "{output}"')],
  ])('answers %j, %j and exit code %i', (printed, file, code, expected) => {
    expect(readAnswer(printed, file, code)).toEqual(expected);
  });
});
