import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { withCopies } from '../../src/inputs/copies.js';
import { projectModel, withProject } from '../../src/inputs/project.js';
import { selectInstances } from '../../src/ranking/selection.js';
import { InputError } from '../../src/support/errors.js';
import { scratch } from '../support/scratch.js';

const MODEL =
  'include "rates.dzn";\nint: rate; int: hours; int: staff;\nvar 0..hours: used; solve maximize used * rate';
const INSTANCE = 'hours = 8; staff = 2;';
const shop = (files = {}) => scratch({ 'shop.mzn': MODEL, 'rates.dzn': 'rate = 3;', ...files });

async function sorted(folder: string, from: string[], data: string[] = []) {
  const notes = [];
  const [paths, shared] = [from, data].map((names) => names.map((name) => join(folder, name)));
  const instances = await withCopies(
    { problem: join(folder, 'shop.mzn'), from: paths, data: shared },
    (note) => notes.push(note.replaceAll(`${folder}/`, '')),
    async (copies) => copies.from.map((file) => basename(file)),
  );
  return { instances, notes };
}

test('a folder gives its instances in both formats, and everything else is named with its reason', async () => {
  const folder = shop({
    'a.dzn': INSTANCE,
    'b.JSON': '{"hours": 4, "staff": 1}',
    'damaged.json': '{"hou',
    'deep/fixed.dzn': `${INSTANCE} used = 3;`,
    'a.sol.dzn': INSTANCE,
    'answer.dzn': 'used = 8;',
    'answer.json': '{"_objective": 24}',
    'printed.dzn': 'hours = 8;\n----------\n',
    'package.json': '{"name": "shop"}',
    '._a.dzn': '\0',
    'notes.txt': '',
    'old/journal.jsonl': '',
    'old/instances/x.dzn': INSTANCE,
  });
  expect(await sorted(folder, ['.'])).toEqual({
    instances: ['a.dzn', 'b.JSON', 'damaged.json', 'fixed.dzn'],
    notes: [
      'Skipped as solutions: a.sol.dzn, answer.dzn, answer.json, printed.dzn.',
      'Skipped as part of the model or of its shared data: rates.dzn.',
      'Skipped as JSON that sets no parameter of the model: package.json.',
      'Skipped as runs, rankings or sets: old.',
      'Skipped as hidden: ._a.dzn.',
      'Skipped as not data files of this model: notes.txt.',
    ],
  });
});

test.skipIf(process.platform === 'win32')(
  'a file counts once under its own name, whatever links lead to it',
  async () => {
    const folder = shop({ 'data/b.dzn': INSTANCE, 'elsewhere/c.dzn': INSTANCE });
    const links = { 'a.dzn': 'b.dzn', loop: '.', more: '../elsewhere', 'self.dzn': 'self.dzn', 'gone.dzn': 'nowhere' };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, 'data', name));
    expect(await sorted(folder, ['data', 'data/b.dzn'])).toEqual({
      instances: ['b.dzn', 'c.dzn'],
      notes: [
        'Skipped as links to what is read already: data/a.dzn, data/loop.',
        'Skipped as missing, or links that lead nowhere: data/gone.dzn, data/self.dzn.',
      ],
    });
  },
);

test.each([
  [{ 'data/x.dzn': 'used = 1;' }, [], /data: there is no instance of shop\.mzn here\. Skipped as solutions/],
  [{ 'data/x.param': '' }, [], /data: this folder has no \.dzn or \.json file/],
  [
    { 'data/all.dzn': 'staff = 2;', 'data/x.dzn': 'hours = 1;', 'data/y.dzn': 'hours = 2;' },
    [],
    /all\.dzn: this file sets only staff.*--data/,
  ],
  [
    { 'all.dzn': 'staff = 2;', 'data/x.dzn': 'hours = 1;\nstaff = 3;' },
    ['all.dzn'],
    /test-\w+\/data\/x\.dzn:2: "staff" is already set by the shared data in .*all\.dzn/,
  ],
  [{ 'all.json': '{\n"staff": "two"}' }, ['all.json'], /all\.json:2:10: in the value of "staff": expected int/],
  [{ 'all.json': '{"staff": 2.0}' }, ['all.json'], /expected int but found 2\.0/],
  [{ 'all.json': '{"staf": 2}' }, ['all.json'], /all\.json: this file sets no parameter.*"staff"/],
  [{}, ['all.dzn'], /all\.dzn: no such file/],
])('unusable data is refused with its cause: %j', async (files, data, message) => {
  await expect(sorted(shop(files), ['data'], data)).rejects.toThrow(message);
});

test('the copies outlast the originals, are gone afterwards, and errors name the originals', async () => {
  const folder = shop({ 'data/a.dzn': INSTANCE });
  let copy = '';
  const inputs = { problem: join(folder, 'shop.mzn'), from: [join(folder, 'data')] };
  const failure = withCopies(inputs, undefined, async ({ problem, from }) => {
    [copy] = from;
    rmSync(join(folder, 'data'), { recursive: true });
    writeFileSync(inputs.problem, '');
    expect([problem, copy].map((file) => readFileSync(file, 'utf8'))).toEqual([MODEL, INSTANCE]);
    throw new InputError(`see ${problem}:2`, { file: copy, line: 1 });
  });
  await expect(failure).rejects.toThrow(`${join(folder, 'data/a.dzn')}:1: see ${inputs.problem}:2`);
  expect(existsSync(copy)).toBe(false);
});

const project = (projectFiles: string[], more = {}) => JSON.stringify({ version: 106, projectFiles, ...more });

test('a project gives its one real model, and the data that it lists', async () => {
  const listed = ['parts.mzn', 'shop.mzc.mzn', 'shop.mzn', 'data/a.dzn', 'data/gone.dzn', 'rates.dzn', 'quick.mpc'];
  const folder = shop({
    'shop.mzn': `include "parts.mzn";\n${MODEL}`,
    'parts.mzn': 'int: one = 1;',
    'shop.mzc.mzn': 'solve satisfy;',
    'data/a.dzn': INSTANCE,
    'data/unlisted.dzn': INSTANCE,
    'p.mzp': project(listed),
  });
  const file = join(folder, 'p.mzp');
  expect(relative(folder, projectModel(file))).toBe('shop.mzn');
  const { instances, notes } = await sorted(folder, ['p.mzp']);
  expect(instances).toEqual(['a.dzn']);
  expect(notes.join()).toContain('data/gone.dzn');
  expect(withProject({ problem: file })).toEqual({ problem: file, from: [file] });
  expect(withProject({ from: [file] })).toEqual({ problem: file, from: [file] });
  expect(withProject({ problem: file, generator: 'g' })).toEqual({ problem: file, generator: 'g' });
});

test('of several models, a project gives the one in front, or says what to do', () => {
  const models = ['shop.mzn', 'other.mzn'];
  const folder = shop({
    'other.mzn': MODEL,
    'front.mzp': project(models, { openFiles: models, openTab: 1 }),
    'closed.mzp': project(models),
    'binary.mzp': Buffer.from('d539ea1200000068', 'hex'),
    'bad.mzp': '{\n"projectFiles": [1]}',
  });
  const modelOf = (name: string) => () => basename(projectModel(join(folder, `${name}.mzp`)));
  expect(modelOf('front')()).toBe('other.mzn');
  expect(modelOf('closed')).toThrow(/several models: shop\.mzn, other\.mzn.*--problem/);
  expect(modelOf('binary')).toThrow(/old binary format/);
  expect(modelOf('bad')).toThrow(/bad\.mzp:2:18: "projectFiles" must be a list of paths/);
});

test('a ranking says when a run has no instance to give', () => {
  const warnings = [];
  const runs = [{ directory: join('runs', 'barren'), evaluations: [] }];
  expect(selectInstances({ runs, sets: [], files: [] }, 50, 1, (text) => warnings.push(text))).toEqual([]);
  expect(warnings).toEqual(['barren contributes no instance, because it has accepted none.']);
});
