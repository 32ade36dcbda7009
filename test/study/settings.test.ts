import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { bundledNames } from '../../src/settings/bundled.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { checkStudy, readStudyFile } from '../../src/settings/study.js';
import { partsOf } from '../../src/study/parts.js';
import { problemsIn, sourceOf } from '../../src/study/problems.js';
import { openNew } from '../../src/study/start.js';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';

const MODEL = 'int: n; var 1..n: x; solve satisfy;\n';
const DATA = 'n = 3;\n';

function sourceIn(files, given = {}) {
  const folder = scratch(files);
  const shown = (_, value) =>
    typeof value === 'string' && value.startsWith(folder) ? relative(folder, value) || '.' : value;
  const [problem] = checkStudy({ problems: { problem: '.', ...given } }, { directory: folder }).settings.problems;
  return JSON.parse(JSON.stringify(sourceOf(problem), shown));
}

test.each([
  [{ 'm.mzn': MODEL, 'data/a.json': '{"n": 3}' }, { problem: 'm.mzn', from: ['.'] }, ['.']],
  [{ 'code-generator.mzn': MODEL, 'a.dzn': DATA }, { problem: 'code-generator.mzn', from: ['.'] }, ['.']],
  [
    { 'm.mzn': `include "lib.mzn"; ${MODEL}`, 'lib.mzn': '', 'm.mzc.mzn': MODEL, 'rules.mzn': '', 'a.dzn': DATA },
    { problem: 'm.mzn', from: ['.'], rules: 'rules.mzn' },
    ['.'],
  ],
  [{ 'm.mzn': MODEL, 'gen.essence': '' }, { problem: 'm.mzn', generator: 'gen.essence' }, []],
  [
    { 'm.mzn': MODEL, 'm_generator.mzn': MODEL, 'a.dzn': DATA },
    { problem: 'm.mzn', generator: 'm_generator.mzn' },
    ['.'],
  ],
  [
    {
      'm.mzn': MODEL,
      'm-generator.essence': '',
      'm.yaml': 'generator: m-generator.essence\nbudget: 9\nrename: {k: n}',
    },
    { problem: 'm.mzn', generator: 'm-generator.essence', rename: { k: 'n' } },
    [],
  ],
])("a problem's folder gives its model, its source and its real instances: %j", (files, source, real) => {
  expect(sourceIn(files)).toEqual({ source, real });
});

test('a model that is only called model is named after its folder', () => {
  const folder = scratch({ 'shop/model.mzn': MODEL, 'shop/open.mzn': MODEL });
  const nameOf = (file) => problemsIn({ problem: join(folder, 'shop', file) })[0].name;
  expect(['model.mzn', 'open.mzn'].map(nameOf)).toEqual(['shop', 'open']);
});

test('a study warns when its time leaves a run too little to set up and search', async () => {
  const warningsAt = async (wallTime) => {
    const keys = { problems: ['racp', 'mario'], solvers: ['sat', 'embedded:chuffed'], maxTime: 2, jobs: 1, wallTime };
    return (await openNew(checkStudy(keys, { directory: '.' }))).warnings;
  };
  expect(await warningsAt('2m')).toEqual([expect.stringMatching(/only 8.8s.*at least --wall-time 3m24s/)]);
  expect(await warningsAt('4m')).toEqual([]);
});

test('what the user states wins over what lies in the folder', () => {
  const files = { 'a.mzn': MODEL, 'b.mzn': MODEL, 'gen.essence': '', 'small/a.dzn': DATA, 'big/a.dzn': DATA };
  expect(() => sourceIn(files)).toThrow('several models: a.mzn, b.mzn');
  expect(sourceIn(files, { problem: 'b.mzn', from: 'small', real: 'big' })).toEqual({
    source: { problem: 'b.mzn', from: ['small'] },
    real: ['big'],
  });
  expect(() => sourceIn({ 'm.mzn': MODEL })).toThrow('m.mzn has neither data files nor a generator');
});

test('problems are found at any depth, apart from the output of autoig, and namesakes get the name of their parent', () => {
  const paths = ['2019/a', '2019/b', '2020/a', '.git/c', 'study/a/models'].map((path) => [`${path}/m.mzn`, MODEL]);
  const folder = scratch({ ...Object.fromEntries(paths), 'study/study.jsonl': '', 'notes/README': '' });
  expect(problemsIn({ problem: folder }).map(({ name }) => name)).toEqual(['a-2019', 'b', 'a-2020']);
});

test('every part has a folder of its own, whatever the names', () => {
  const plan = {
    problems: ['figures', 'A b', 'a/b', '../..'].map((name) => ({ name })),
    solvers: ['x --y', 'X y', '=', 'z'.repeat(300)].map((label) => ({ label })),
  };
  const folders = partsOf(plan, { figures: 1 }).map(({ folder }) => folder.toLowerCase());
  expect(new Set(folders).size).toBe(4 * (4 + 1 + 12) + 1);
  expect(folders.filter((folder) => !/^(?!figures\/)\w[\w-]*\/[\w-]{1,100}$/.test(folder))).toEqual([]);
});

test.each([
  ['solvers: [chuffed, sat]', 'a study needs "problems"'],
  ['problems: racp\nsolvers: [chuffed]', 'study.yaml:2: a study needs at least two solvers'],
  ['problems:\n  - racp\n  - mairo\nsolvers: [chuffed, sat]', /study.yaml:3: "mairo" is neither.*"mario"/],
  ['problems: [racp, racp]\nsolvers: [chuffed, sat]', 'two problems are called racp'],
  ['problems: racp\nsolvers: [chuffed, sat]\npairs:\n  - [chuffed, sad]', /study.yaml:4: a pair names "sad".*"sat"/],
  ['problems: racp\nsolvers: [chuffed, sat]\nwalltime: 1h', /study.yaml:3: unknown key "walltime".*"wallTime"/],
  ['problems:\n  - problem: racp\n    reel: x\nsolvers: [chuffed, sat]', /study.yaml:3: unknown key.*"real"/],
  ['problems: racp\nsolvers: [chuffed, sat]\nminTime: 20', 'study.yaml:3: minTime (20s) must be below'],
  ['problems: racp\nsolvers: [chuffed, sat]\nmaxTime: 1h', 'study.yaml:3: wallTime (1h) is for the whole study'],
  ['problems: racp\nsolvers: [chuffed, sat]\nreal: nowhere', 'study.yaml:3: "real" (--real) must be a folder'],
])('a bad study is refused with its line: %j', async (text, message) => {
  const file = join(scratch({ 'study.yaml': text }), 'study.yaml');
  await expect(async () => openNew(readStudyFile(file))).rejects.toThrow(message);
});

test("the paper's study has the paper's runs, and the settings of its single experiments", () => {
  const file = packagePath('configs/studies/paper.yaml');
  const { problems, solvers, pairs, sample, ...shared } = readStudyFile(file).settings;
  expect(problems.map(({ problem }) => problem).sort()).toEqual(bundledNames());
  const plan = { problems: [{ name: 'p' }], solvers: solvers.map(({ name }) => ({ label: name })), pairs };
  const contests = partsOf(plan, {}).filter(({ stage }) => stage === 'discriminating');
  expect(contests.map((part) => part.solvers.join('>'))).toEqual([
    'ortools>picat',
    'ortools>yuck',
    'picat>ortools',
    'yuck>ortools',
  ]);
  expect(readExperimentFile(packagePath('configs/paper/racp-discriminating.yaml')).settings).toMatchObject(shared);
  expect(() => readExperimentFile(file)).toThrow('this file describes a study');
});

test('the small study has time for each of its runs', async () => {
  const { warnings, limitSeconds } = await openNew(readStudyFile(packagePath('configs/studies/small.yaml')));
  expect([warnings, limitSeconds]).toEqual([[], 600]);
});
