import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFigureFolder } from '../../src/report/figure-folder.js';
import { scratch } from '../support/scratch.js';

const write = (folder: string, files: Record<string, string>) =>
  writeFigureFolder(folder, new Map(Object.entries(files)));

function contentsOf(folder: string) {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

test("writing again removes stale figures, and keeps the user's files, copies and edits", () => {
  const folder = scratch({ 'mine.svg': 'mine', 'copy.svg': 'old' });
  write(folder, { 'kept.svg': 'old', 'stale.svg': 'old', 'edited.svg': 'old' });
  appendFileSync(join(folder, 'edited.svg'), ' and mine');
  write(folder, { 'kept.svg': 'new' });
  expect(contentsOf(folder)).toEqual({
    'mine.svg': 'mine',
    'copy.svg': 'old',
    'edited.svg': 'old and mine',
    'kept.svg': 'new',
  });
});

test("a user's file that has the name of a figure is named, and nothing is written", () => {
  const folder = scratch({ 'scores.csv': 'mine' });
  expect(() => write(folder, { 'scores.svg': 'new', 'scores.csv': 'new' })).toThrow(/scores\.csv.*did not write this/);
  expect(contentsOf(folder)).toEqual({ 'scores.csv': 'mine' });
});

test('the files of a write that failed halfway are still known as ours', () => {
  const folder = scratch();
  write(folder, { 'first.svg': 'old', 'stale.svg': 'old' });
  expect(() => write(folder, { 'first.svg': 'half', 'first.svg/impossible': '' })).toThrow();
  expect(contentsOf(folder)['first.svg']).toBe('half');
  write(folder, { 'other.svg': 'new' });
  expect(contentsOf(folder)).toEqual({ 'other.svg': 'new' });
});
