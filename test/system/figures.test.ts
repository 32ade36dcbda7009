import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { syntheticRun, syntheticStudy } from '../report/synthetic.js';
import { launchChromium } from '../support/browser.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const SOLVERS = [
  'chuffed',
  'OR-Tools CP-SAT (9.11.4210, free) --params=num_workers:1',
  'WWWWWMMMMMWWWWWMMMMMWWWWWMMMMM',
  'chuffed (builds/2026-11-release/fzn-chuffed)',
  '</text><b>&"\'#$%_{x}^~\\|\u0001',
  'Ünïcödé',
  'builtin',
  'sat',
];
const PROBLEMS = ['macc', 'mario', 'racp', 'lot-sizing', 'resource_constrained_project_scheduling_with_earliness'];
const POINTS_PER_PIXEL = 72 / 96;

const folder = scratch({}, undefined, afterAll);
const filesIn = (name: string, extension: string) =>
  readdirSync(join(folder, name))
    .filter((file) => file.endsWith(extension))
    .map((file) => join(folder, name, file));
let browser: Browser;

beforeAll(async () => {
  const fixtures = ['runs', 'rankings', 'verifications'].flatMap((kind) =>
    readdirSync(packagePath('test/fixtures', kind)).map((name) => packagePath('test/fixtures', kind, name)),
  );
  const inputs = {
    study: syntheticStudy(join(folder, 'parts'), PROBLEMS, SOLVERS, { rivals: SOLVERS.slice(0, 3) }),
    each: [...fixtures, syntheticRun(join(folder, 'long'), { problem: PROBLEMS[4], solvers: SOLVERS.slice(1, 3) })],
  };
  for (const [name, directories] of Object.entries(inputs)) {
    const { exitCode, stderr } = await autoig(
      folder,
      'report',
      ...directories,
      '--out',
      `${name}.html`,
      '--figures',
      name,
    );
    expect(exitCode, stderr).toBe(0);
  }
  browser = await launchChromium();
}, 400_000);
afterAll(() => browser?.close());

/** Runs in the browser. It gives the size of a figure, and says what is wrong with its text. */
function inspect() {
  const svg = document.documentElement;
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll('text')].map((text) => ({ text, box: text.getBoundingClientRect() }));
  const overlap = (a, b) =>
    Math.min(a.right, b.right) > Math.max(a.left, b.left) && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 1;
  const flaws = texts.flatMap(({ text, box }, at) => [
    ...(box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom
      ? [`${text.textContent} leaves the figure`]
      : []),
    ...texts
      .slice(at + 1)
      .filter((other) => overlap(box, other.box))
      .map((other) => `${text.textContent} overlaps ${other.text.textContent}`),
  ]);
  const scale = frame.width / svg.viewBox.baseVal.width;
  return {
    flaws: [...flaws, ...[...svg.querySelectorAll('parsererror, b')].map(({ tagName }) => tagName)],
    millimetres: [frame.width, frame.height].map((pixels) => (pixels * 25.4) / 96),
    fontPixels: Math.min(...texts.map(({ text }) => scale * Number.parseFloat(getComputedStyle(text).fontSize))),
    words: texts.map(({ text }) => text.textContent).join(''),
  };
}

test.each(['study', 'each'])(
  'in the figures of %s, no text is outside, on other text or under 7 points in a column of 85 mm',
  async (name) => {
    const page = await browser.newPage();
    const files = filesIn(name, '.svg');
    expect(files.length).toBeGreaterThan(25);
    for (const file of files) {
      await page.goto(pathToFileURL(file).href);
      const { flaws, millimetres, fontPixels } = await page.evaluate(inspect);
      expect(flaws, file).toEqual([]);
      expect(millimetres[0], file).toBeCloseTo(85, 1);
      expect(millimetres[1], file).toBeLessThan(225);
      expect(fontPixels * POINTS_PER_PIXEL, file).toBeGreaterThanOrEqual(7);
    }
  },
);

test.each(['graded-instances', 'scores', 'cactus-generated'])('%s has the whole name of each solver', async (name) => {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(folder, 'study', `${name}.svg`)).href);
  const words = (await page.evaluate(inspect)).words.replaceAll(' ', '');
  for (const solver of SOLVERS) expect(words).toContain(solver.replaceAll(' ', '').replace('\u0001', '\uFFFD'));
});

test('the report of many runs opens with the figures, folds each run away and ends with the methods', async () => {
  const page = await browser.newPage({ viewport: { width: 375, height: 800 } });
  await page.goto(pathToFileURL(join(folder, 'study.html')).href);
  expect(await page.locator('h2:visible').allTextContents()).toEqual([
    'The search for graded instances',
    'Overall ranking',
    'The search for discriminating instances',
    'Inside each ranking',
    'Inside each run',
    'Methods',
  ]);
  expect(await page.locator('.advice').count()).toBe(PROBLEMS.length * (SOLVERS.length + 6));
  await page.getByText('macc, chuffed:').click();
  expect(await page.locator('.advice:visible').count()).toBe(1);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});

const hasLatex = (await execa('pdflatex', ['--version'], { reject: false })).exitCode === 0;

test.runIf(hasLatex)('LaTeX sets each table within one column, without any package', async () => {
  const tables = filesIn('study', '.tex').map((file) => `\\noindent\\input{${file}}\\par`);
  const document = `\\documentclass{article}\\textwidth=85mm\\begin{document}${tables.join('\n')}\\end{document}`;
  writeFileSync(join(folder, 'tables.tex'), document);
  await execa('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', 'tables.tex'], { cwd: folder });
  expect(readFileSync(join(folder, 'tables.log'), 'utf8')).not.toMatch(/Overfull \\hbox|Missing character/);
  expect(tables).toHaveLength(10);
});
