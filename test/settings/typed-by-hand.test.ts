import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { applyFlags } from '../../src/cli/flags.js';
import { parameterSpace } from '../../src/generation/space.js';
import { modelSources } from '../../src/minizinc/sources.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { parseDuration } from '../../src/settings/units.js';
import { copyModel } from '../../src/store/models.js';
import { readText } from '../../src/support/text.js';
import { sendWarningsTo } from '../../src/support/warnings.js';
import { scratch } from '../support/scratch.js';

const read = (content) => readExperimentFile(join(scratch({ 'x.yaml': content }), 'x.yaml')).settings;

test.each([
  ['2 minutes', 120],
  ['1 Hour', 3600],
  ['1 hour and 30  mins', 5400],
  ['1 day, 2 hrs', 93_600],
  ['1 week', 604_800],
  ['01:30:00', 5400],
  ['2-12:00:01', 216_001],
  ['1:30', undefined],
  ['01:75:00', undefined],
  ['2 months', undefined],
])('the duration %s is %s seconds', (text, seconds) => {
  expect(parseDuration(text)).toBe(seconds);
});

test.each([
  ['types: SAT\ngoal: Graded\nclock: CPU', { types: 'sat', goal: 'graded', clock: 'cpu' }],
  ['confirm: no', { confirm: 'off' }],
  ['confirm: ON', { confirm: 'on' }],
  ['budget: 2,000\njobs: "4"', { budget: 2000, jobs: 4 }],
  ['parameters: { n: { range: 5..20, log: yes } }', { parameters: { n: { range: [5, 20], log: true } } }],
  ['parameters: { answer: yes, size: "12" }', { parameters: { answer: 'yes', size: '12' } }],
  ['solver: { name: Yes, flags: -f, freeSearch: No }', { solver: { name: 'Yes', flags: ['-f'], freeSearch: false } }],
  ['base: [a, { name: b, incomplete: yes }]', { base: { name: 'a' }, base2: { name: 'b', incomplete: true } }],
  ['slurm: { options: --qos long --comment "a b" }', { slurm: { options: ['--qos', 'long', '--comment', 'a b'] } }],
])('%j is read as it was meant', (text, settings) => {
  expect(read(text)).toEqual(settings);
});

test.each([
  ['types: SATT', /x.yaml:1: types: expected one of sat, unsat, all/],
  ['budget: 2,5', /x.yaml:1: budget: expected a whole number/],
  ['parameters:\n  n: { range: 20..5 }', /x.yaml:2: parameters.n.range: is empty/],
  ['parameters:\n  a: 1\n\tb: 2', /x.yaml:3: this line is indented with a tab/],
  ['parameters:\n\ta: 1\n  b: 2', /x.yaml:2: this line is indented with a tab/],
  ['```yaml\nseed: 1\nbudget: 2\n```', /x.yaml:1: this line is the fence of a Markdown code block/],
  ['seed: 1\nbudget:\u00a02\njobs: 3', /x.yaml:2: this line has a no-break space/],
  ['parameters:\n\u00a0\u00a0a: 1', /x.yaml:2: this line has a no-break space/],
  ['parameters:\n    a: 1\n  b: 2', /x.yaml:3: (?!.*tab)/],
])('%j is refused with its line and cause', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('5..20 is a range of an integer and a value of a set', () => {
  const givens = [
    { name: 'n', domain: { kind: 'integer', ranges: [[1, 99]] } },
    { name: 's', domain: { kind: 'other', description: 'a set' } },
  ];
  const source = { givens, read: (_, text) => text, violation: () => undefined };
  expect(parameterSpace(source, read('parameters: { n: 5..20, s: 5..20 }')).parameters).toEqual([
    { kind: 'integer', name: 'n', min: 5, max: 20, allowed: [1, 99] },
    { kind: 'categorical', name: 's', values: ['5..20'] },
  ]);
});

test("upstream's discriminating example may have flags for no solver, and keeps upstream's defaults", () => {
  const layer = applyFlags({
    problemModel: 'macc',
    instanceSetting: 'discriminating',
    maxSolverTime: '3',
    baseSolver: 'chuffed',
    solverFlags: '-f',
    favouredSolver: 'ortools',
    favouredSolverFlags: '-f',
  });
  expect(resolveExperiment(layer)).toMatchObject({
    base: { flags: [], freeSearch: false },
    favoured: { freeSearch: true },
    jobs: 1,
    oracleTime: 3600,
  });
  expect(layer.notes).toEqual([expect.stringContaining('solverFlags has no meaning in a discriminating run')]);
});

test.each([
  ['x.yaml', '# Łódź\nsolver: { label: Łódź }', /x.yaml:2: .*Windows-1252, which gives £ódŸ\./],
  ['m.mzn', '% Łódź\n/* ż */\ninclude "%ż.mzn";', /m.mzn:3: .*gives "%¿.mzn";/],
  ['g.essence', '$ Łódź\ngiven długość : int', /g.essence:2: /],
  ['y.yaml', 'seed: 1 # Łódź', /^$/],
  ['n.mzn', '% Łódź\nint: n;', /^$/],
])('%s in another code page gets a warning unless only its comments suffer', (name, text, message) => {
  const warnings = [];
  sendWarningsTo((warning) => warnings.push(warning));
  const file = join(scratch({ [name]: iconv.encode(text, 'windows-1250') }), name);
  readText(file);
  readText(file);
  expect(warnings.join()).toMatch(message);
  expect(warnings.length).toBeLessThan(2);
});

test('includes are found beside the target of a symbolic link first, also in a copy of the model', () => {
  const folder = scratch({
    'real/m.mzn': 'include "a.mzn"; include "b.mzn";',
    'real/a.mzn': '% real a',
    'link/a.mzn': '% other a',
    'deep/b.mzn': 'include "c.mzn";',
    'deep/c.mzn': '% deep c',
  });
  symlinkSync('../real/m.mzn', join(folder, 'link/m.mzn'));
  symlinkSync('../deep/b.mzn', join(folder, 'link/b.mzn'));
  const reached = (model) => [...modelSources(model).originals.values()];
  const [model, ...includes] = reached(join(folder, 'link/m.mzn'));
  const [copy] = copyModel([model, ...includes], join(scratch(), 'models'));
  for (const files of [includes, reached(copy)]) {
    const comments = files.map((file) => readFileSync(file, 'utf8')).filter((text) => text.startsWith('%'));
    expect(comments).toEqual(['% real a', '% deep c']);
  }
});
