import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyFlags } from '../../src/cli/flags.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { checkLayer } from '../../src/settings/layer.js';
import { withPreset } from '../../src/settings/presets.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { formatDuration, parseDuration, parseMemory } from '../../src/settings/units.js';
import { writeCsv } from '../../src/store/index.js';
import { InputError } from '../../src/support/errors.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';

const CLEAN = `# café
goal: graded
problem: racp
solver: { name: chuffed, flags: [-f] }
minTime: 500ms
maxTime: 20m
parameters:
  n: { range: [20, 60], log: true }
  k: 4
`;

const read = (content) => readExperimentFile(join(scratch({ 'x.yaml': content }), 'x.yaml'));

test('units are read as people write them', () => {
  expect(['90', '500ms', '20m', '1h30m', '1.5 h', '2d', '10S'].map(parseDuration)).toEqual([
    90, 0.5, 1200, 5400, 5400, 172_800, 10,
  ]);
  expect(['', '-1', '1,5s', 'ten', '5 years', '1m30'].map(parseDuration)).toEqual(Array(6).fill(undefined));
  expect([512, '8GB', '1.5 GiB', '256m'].map(parseMemory)).toEqual([2 ** 29, 2 ** 33, 1.5 * 2 ** 30, 2 ** 28]);
  expect([0.5, 3, 90, 1200, 5430, 180_000].map(formatDuration)).toEqual(['0.5s', '3s', '90s', '20m', '1h30m', '2d2h']);
});

test.each([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['tabs', CLEAN.replaceAll('\n  ', '\n\t')],
  ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
])('a file with %s reads as a clean one', (_, content) => {
  expect(read(content).settings).toEqual({
    goal: 'graded',
    problem: 'racp',
    solver: { name: 'chuffed', flags: ['-f'] },
    minTime: 0.5,
    maxTime: 1200,
    parameters: { n: { range: [20, 60], log: true }, k: 4 },
  });
});

const bomb = [
  'a0: &a0 [x, x, x, x, x, x, x, x]',
  ...Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(8)}]`),
].join('\n');

test.each([
  [CLEAN.replace('maxTime', 'max_time'), /x\.yaml:6: unknown key "max_time"\. Did you mean "maxTime"\?/],
  [CLEAN.replace('flags', 'flag'), /x\.yaml:4: unknown key "solver\.flag"\. Did you mean "flags"\?/],
  [CLEAN.replace('20m', 'soon'), /x\.yaml:6: maxTime: expected seconds or a duration/],
  [CLEAN.replace('[20, 60]', '[60, 20]'), /x\.yaml:8: parameters\.n\.range: is empty/],
  [CLEAN.replace('500ms', '1h'), /x\.yaml:5: minTime \(1h\) must be below maxTime \(20m\)/],
  [CLEAN.replace('racp', 'rcap'), /x\.yaml:3: .*Did you mean "racp"\?/],
  [CLEAN.replace('graded', 'discriminating'), /x\.yaml:4: .*takes favoured and base/],
  [`${CLEAN}budget: 0`, /x\.yaml:10: budget: must be at least 1/],
  [`${CLEAN}types: both`, /x\.yaml:10: types: expected one of sat, unsat, all/],
  [`${CLEAN}minTime: 2`, /x\.yaml:10: "minTime" is already set on line 5/],
  [`${CLEAN}generator: gone.essence`, /x\.yaml:10: no such file/],
  [`${CLEAN}rename: [`, /x\.yaml:10: /],
  ['', /x\.yaml:1: expected a mapping/],
  [bomb, /x\.yaml:2: aliases expand more than 100 times/],
  [`\na: ${'['.repeat(100_000)}`, /x\.yaml:2: nested more than 64 levels/],
  [`${'- '.repeat(100_000)}x`, /x\.yaml:1: nested more than 64 levels/],
  ['#'.repeat(2 ** 21), /x\.yaml: the file is larger than the limit of 1 MiB/],
])('bad file %# is refused with its line and cause', (content, message) => {
  expect(() => resolveExperiment(read(content))).toThrow(message);
});

test('a mangled file gives settings or a located error', () => {
  const edit = fc.record({
    at: fc.nat(CLEAN.length),
    cut: fc.nat(6),
    text: fc.string({ unit: fc.constantFrom(...'[]{}:,&*!-?|>"\'# \n\t%a1'), maxLength: 4 }),
  });
  const mangled = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((text, { at, cut, text: put }) => text.slice(0, at) + put + text.slice(at + cut), CLEAN),
    );
  for (const content of fc.sample(mangled, { seed: 1, numRuns: 300 })) {
    try {
      expect(read(content).settings).toBeTypeOf('object');
    } catch (error) {
      expect(error, content).toBeInstanceOf(InputError);
      expect(error.place?.line, content).toBeGreaterThan(0);
    }
  }
});

test('a bundled name brings its model and generator, and an undefined key keeps its default', () => {
  expect(
    resolveExperiment(checkLayer({ problem: 'Mario', solver: 'chuffed', seed: undefined }, { directory: '.' })),
  ).toMatchObject({
    problem: packagePath('problems/mario.mzn'),
    generator: packagePath('generators/mario.essence'),
    seed: 1,
  });
});

test('flags override a file key by key', () => {
  const { settings } = applyFlags({ maxTime: '5', set: { k: '2..3' }, solverFlags: '--name "two words"' }, read(CLEAN));
  expect(settings).toMatchObject({
    minTime: 0.5,
    maxTime: 5,
    solver: { name: 'chuffed', flags: ['--name', 'two words'] },
    parameters: { n: { range: [20, 60] }, k: { range: [2, 3] } },
  });
});

test("a preset's ranges and stop rules give way to a larger experiment", () => {
  const settings = (flags) => withPreset(applyFlags({ goal: 'graded', solver: 'chuffed', ...flags })).settings;
  expect(settings({}).wallTime).toBeLessThan(110);
  expect(settings({ budget: 500 })).toEqual(expect.objectContaining({ budget: 500, start: settings({}).start }));
  expect(settings({ budget: 500 }).wallTime).toBeUndefined();
  expect(settings({ maxTime: '20m' })).not.toHaveProperty('start');
});

test("a preset's ranges bind irace, and are only where guided starts", () => {
  const settings = (flags) => withPreset(applyFlags({ goal: 'graded', solver: 'gecode', ...flags })).settings;
  expect(settings({ strategy: 'irace' })).toMatchObject({ parameters: { nTasks: { range: [23, 28] } } });
  const guided = settings({ set: { nResources: '2..3' } });
  expect([guided.start.nTasks, guided.parameters]).toEqual([[23, 28], { nResources: { range: [2, 3] } }]);
});

test.each([
  [10_000, {}, [0.7, 3]],
  [6_500, {}, [0.7, 3]],
  [3_333, {}, [2, 8.5]],
  [30_000, {}, [0.25, 1.1]],
  [3_333, { maxTime: 5 }, [0.7, 5]],
])("at the speed %d and with %j, a preset's band is %j", (speed, flags, band) => {
  const { settings } = withPreset(applyFlags({ goal: 'graded', solver: 'chuffed', ...flags }), speed);
  expect([settings.minTime, settings.maxTime]).toEqual(band);
});

test("the paper's configs and upstream's flags time an instance once", () => {
  const paper = readdirSync(packagePath('configs/paper')).map((name) =>
    readExperimentFile(packagePath('configs/paper', name)),
  );
  const confirms = [...paper, applyFlags({ maxEvaluations: '9' })].map(({ settings }) => settings.confirm);
  expect(new Set(confirms)).toEqual(new Set(['off']));
});

test("upstream's config.json is read, with the models beside it when its paths are gone", () => {
  const config = {
    runDir: './',
    problemModel: '/elsewhere/macc.mzn',
    generatorModel: '/elsewhere/small.essence',
    seed: 42,
    maxEvaluations: 180,
    nCores: 1,
    genSRTimeLimit: '5',
    genSolverTimeLimit: '7',
    instanceSetting: 'discriminating',
    instanceValidTypes: 'sat',
    minSolverTime: 1,
    maxSolverTime: 3,
    favouredSolver: 'chuffed',
    favouredSolverFlags: '-f',
    baseSolver: 'ortools',
    baseSolverFlags: '',
  };
  const folder = scratch({
    'config.json': JSON.stringify(config, null, 1),
    'problem.mzn': '',
    'generator.essence': '',
  });
  const layer = readExperimentFile(join(folder, 'config.json'));
  expect(resolveExperiment(layer)).toMatchObject({
    goal: 'discriminating',
    problem: join(folder, 'problem.mzn'),
    generator: join(folder, 'generator.essence'),
    budget: 180,
    generatorTime: 7,
    types: 'sat',
    favoured: { name: 'chuffed', freeSearch: true },
    base: { name: 'ortools', freeSearch: false },
  });
  expect(layer.settings.out).toBeUndefined();
  expect(layer.notes).toContainEqual(expect.stringMatching(/^genSRTimeLimit has no meaning here/));
});

test("the flags of upstream's setup.py bring its defaults", () => {
  const flags = {
    problemModel: 'racp',
    instanceSetting: 'graded',
    maxSolverTime: '5',
    nCores: '3',
    solver: 'chuffed',
    solverFlags: '-f',
  };
  expect(resolveExperiment(applyFlags(flags))).toMatchObject({
    seed: 42,
    budget: 2000,
    minTime: 0,
    maxTime: 5,
    jobs: 3,
    solver: { freeSearch: true },
  });
});

test('no text in a CSV file is a formula, and negative numbers stay numbers', () => {
  const file = join(scratch(), 'table.csv');
  writeCsv(
    file,
    ['=head', 'b'],
    [
      ['=1+1', -1],
      ['@x', '+y'],
      ['-z', 'a,"b"'],
    ],
  );
  expect(readFileSync(file, 'utf8')).toBe(`'=head,b\n'=1+1,-1\n'@x,'+y\n'-z,"a,""b"""\n`);
});
