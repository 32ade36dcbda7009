// The commands, with real processes and the embedded MiniZinc.
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { fuzz, repeatFault, shrink } from '../../src/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, SCRIPTS, scriptedSolver } from '../support/scripted-solvers.js';
import { KNAPSACK, knapsackOf } from './support.js';

const text = (...path: string[]) => readFileSync(join(...path), 'utf8');

/** What the first command of a finding's report prints, when it is run as the report says. */
async function pasted(finding: string): Promise<string> {
  const [, script] = /```sh\n([\s\S]*?)\n```/.exec(text(finding, 'report.md'));
  return (await execa('sh', ['-c', script], { cwd: finding, reject: false, all: true })).all;
}

test('a false optimum is found, shrunk, shown without autoig, and tells a mended build from a faulty one', async () => {
  const { name } = scriptedSolver(`if (!(n >= 3)) { ${SCRIPTS.honest} } else { ${SCRIPTS['false-optimum']} }`);
  const folder = scratch({
    'model.mzn': SCRIPTED_MODEL,
    'gen.essence': 'given size : int(2..99)\nfind n : int(size..size)\n',
  });
  const flags = '--problem model.mzn --generator gen.essence --count 1 --jobs 1 --max-time 1m --exit-code --out run';
  const { exitCode, stdout, stderr } = await autoig(folder, 'fuzz', name, ...flags.split(' '));
  expect(exitCode, stderr).toBe(3);
  expect(stdout).toMatch(/^1 finding from [\s\S]*reached +int_lin_le[\s\S]*called the objective 0 optimal/);
  expect(text(folder, 'run', 'report.html')).toContain('findings/1-wrong-answer');

  const finding = join(folder, "it's moved");
  renameSync(join(folder, 'run', 'findings', '1-wrong-answer'), finding);
  expect(readdirSync(finding)).toEqual(expect.arrayContaining(['model.mzn', 'instance.fzn', 'shrunk.fzn']));
  expect([text(finding, 'instance.dzn'), text(finding, 'shrunk.fzn').includes('constraint')]).toEqual([
    'n = 3;\n',
    false,
  ]);
  expect(await pasted(finding)).toMatch(/x = 0;[\s\S]*={10}/);

  const again = await autoig(folder, 'repeat', finding, '--exit-code');
  expect([again.exitCode, again.stdout]).toEqual([
    3,
    expect.stringMatching(/The fault is reproduced: it calls the objective 0/),
  ]);
  expect(again.stdout).not.toMatch(/solution +valid/);
  const outcome = async (script) => (await repeatFault(finding, { solver: scriptedSolver(script).name })).outcome;
  expect([await outcome('honest'), await outcome('crashing')]).toEqual(['gone', 'other-fault']);
});

test("a data file is shrunk while the user's test holds, and a test that does not hold is an error", async () => {
  const folder = scratch({ ...KNAPSACK, 'heavy.sh': 'grep -q "weight be .*47" "$1"' });
  const [file, problem, out] = ['data/a.param', 'knapsack.essence', 'out'].map((name) => join(folder, name));
  const options = { problem, test: ['sh', join(folder, 'heavy.sh'), '{input}'], out };
  await expect(shrink(join(folder, 'data/b.param'), options)).rejects.toThrow(
    /b.param: the test must exit with 0 .* code 1/,
  );
  expect(await shrink(file, options)).toMatchObject({
    before: { items: 8 },
    finding: { kind: 'test', isMinimal: true },
  });
  expect(knapsackOf(text(out, 'instance.param'))).toEqual({ items: 1, capacity: 0, weight: [47], profit: [0] });
  await expect(shrink(file, options)).rejects.toThrow('this directory is not empty');
});

test("a program's crash in a graded run is grouped, shrunk within its generator, and reported with its command", async () => {
  const folder = scratch({
    'gen.essence': 'given size : int(3..9)\nfind n : int(size..size)\n',
    'a b.sh': 'grep -q "= [3-4];" "$1" && echo yes && exit 0\necho "cannot \\`\\`\\`do $(cat "$1")" >&2; exit 4\n',
    'mine.yaml':
      'name: mine\ninput: dzn\ncommand: [sh, a b.sh, "{input}"]\ncheck: [echo]\npatterns: { satisfiable: "yes" }\n',
  });
  const flags = '--solver mine.yaml --generator gen.essence --set size=7..9 --budget 3 --strategy random --out run';
  const { stdout } = await autoig(folder, 'graded', ...flags.split(' '));
  const [, fault] = /of mine: the solver exited with code 4: cannot ```do n = N;\n.* shrink (\S+)/.exec(stdout);
  const { finding } = await shrink(join(folder, fault));
  expect([finding.folder, text(finding.folder, 'instance.dzn')]).toEqual([
    join(folder, 'run/findings/1-solver-error'),
    'n = 5;\n',
  ]);
  expect(await pasted(finding.folder)).toBe('cannot ```do n = 5;');
  expect(text(finding.folder, 'report.md')).toContain('````\nthe solver exited with code 4\ncannot ```do n = 5;\n````');
});

test("an error in the model's output item is no finding against the solver", async () => {
  const folder = scratch({
    'model.mzn': 'int: n; var 0..n: x; solve maximize x; output [show([1][n + 2])];',
    'gen.essence': 'given size : int(2..9)\nfind n : int(size..size)\n',
  });
  const [problem, generator, out] = ['model.mzn', 'gen.essence', 'run'].map((name) => join(folder, name));
  const { runs, findings } = await fuzz({ solver: 'embedded:chuffed', problem, generator, out, budget: 1 });
  expect([runs[0].summary.statuses, findings]).toEqual([{ 'solver-error': 1 }, []]);
});

test('what cannot be shrunk or fuzzed is refused with its cause', async () => {
  const folder = scratch(KNAPSACK);
  const [sample, problem] = ['data/a.param', 'knapsack.essence'].map((name) => join(folder, name));
  await expect(shrink(join(folder, 'none.dzn'))).rejects.toThrow('none.dzn: no such file or folder');
  await expect(shrink(folder)).rejects.toThrow('this has no fault.json');
  await expect(shrink(sample, { solver: 'builtin' })).rejects.toThrow('a.param: this data file needs its model');
  await expect(shrink(sample, { problem })).rejects.toThrow('say what to keep');
  await expect(shrink(sample, { problem, solver: 'builtin', test: 'true' })).rejects.toThrow('keep one thing');
  await expect(fuzz({ solver: 'builtin', keep: 'weight' })).rejects.toThrow('"keep" needs a problem');
  await expect(fuzz({ solver: 'builtin', problem: 'mario', strategy: 'irace' })).rejects.toThrow(
    '"strategy" has no meaning',
  );
});
