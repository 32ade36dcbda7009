import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package.js';
import { blocksOf, PAGES } from './support/docs.js';
import { scratch } from './support/scratch.js';

const blocks = PAGES.flatMap(blocksOf);

test.each(blocks.filter(({ language }) => language === 'js'))(
  'a program of $page runs and prints what its comments say',
  async ({ text }) => {
    const folder = scratch({ 'example.mjs': text });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(packagePath(), join(folder, 'node_modules/autoig'), 'junction');
    const { stdout } = await execa('node', ['example.mjs'], { cwd: folder, lines: true });
    const promised = [...text.matchAll(/^console\.log.*; \/\/ (.*)$/gm)].map(([, output]) => output);
    expect(stdout.length).toBeGreaterThan(0);
    expect(stdout).toEqual(expect.arrayContaining(promised));
  },
);
