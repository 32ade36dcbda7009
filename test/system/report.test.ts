import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runExperiment } from '../../src/experiment/index.js';
import { rankingOf, writeRanking } from '../../src/ranking/ranking.js';
import { writeReport } from '../../src/report/index.js';
import { launchChromium } from '../support/browser.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const MARKUP = '<img src=x onerror="document.title=1">&amp;</svg>';
let browser: Browser;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** A page on a graded run with faults, a discriminating run and a ranking, with markup in every name. */
async function openReport(width) {
  const solver = { name: 'chuffed', label: MARKUP };
  const fault = (n, seed) =>
    n === 3 && {
      status: 'wrong-answer',
      penalty: 0,
      faults: [{ kind: 'wrong-answer', solver: MARKUP, seed, limitSeconds: 1, reason: MARKUP, output: '' }],
    };
  const compare = (n) =>
    n > 14
      ? { status: 'discriminating', penalty: -n, scores: { favoured: n / 29, base: 1 - n / 29 } }
      : { status: 'base-wins', penalty: -0.5 };
  const graded = await runExperiment(
    simulatedExperiment({ solver, strategy: 'random', budget: 150 }),
    simulation({ verdict: fault }),
  );
  const pair = await runExperiment(
    simulatedExperiment({ solver: undefined, favoured: solver, base: 'builtin' }),
    simulation({ verdict: compare }),
  );
  const ranking = scratch();
  const solved = (seconds) => ({ solved: true, proved: false, seconds, trace: [] });
  const contests = [1, 2, 3, 4].map((n) => ({
    name: MARKUP + n,
    problem: MARKUP + (n % 2),
    sense: 'satisfy',
    limitSeconds: 9,
    performances: [solved(n), solved(2)],
    outcomes: ['satisfiable', 'satisfiable'],
  }));
  writeRanking(
    ranking,
    rankingOf([MARKUP, 'other'], contests, 9, { scoring: 'complete', wholeSeconds: false, seed: 1 }),
  );

  const file = await writeReport([graded.run.directory, pair.run.directory, ranking], join(scratch(), 'all.html'));
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const trouble = [];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => trouble.push(message.text()));
  page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, trouble, graded };
}

test.each([1280, 375])(
  'at a width of %i the report has every figure, fits, asks for nothing and keeps markup as text',
  async (width) => {
    const { page, trouble } = await openReport(width);
    expect(new Set(await page.locator('figure:has(svg) h3').allTextContents())).toEqual(
      new Set([
        'Graded instances',
        'Discriminating instances',
        'Statuses',
        'Solving times',
        'Scores of the winner',
        'Yield over CPU time',
        'Borda scores',
        'Scores by problem',
        'Cactus plot of the real instances',
        `Times of ${MARKUP} and other`,
        'Parameter ranges',
        'Instance space',
      ]),
    );
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.locator('h2').first().textContent()).toContain(MARKUP);
    expect(await page.locator('.reason').first().textContent()).toBe(MARKUP);
    expect(await page.locator('svg text', { hasText: '<img src' }).count()).toBeGreaterThan(0);
    expect(trouble).toEqual([]);
  },
);

test('the instance table sorts by number and links to the files, and a chart saves as SVG', async () => {
  const { page, graded } = await openReport(1280);
  const table = page.locator('table', { hasText: 'flattening' });
  const seconds = async () => (await table.locator('tbody td:nth-child(3)').allTextContents()).map(Number);
  const unsorted = await seconds();
  expect(unsorted).toHaveLength(graded.summary.accepted);
  await table.getByRole('button', { name: 'seconds' }).click();
  await expect.poll(seconds).toEqual(unsorted.toSorted((a, b) => a - b));
  await table.getByRole('button', { name: 'seconds' }).click();
  await expect.poll(seconds).toEqual(unsorted.toSorted((a, b) => b - a));
  expect(
    readFileSync(
      new URL(
        await table
          .locator('a')
          .first()
          .evaluate((link) => link.href),
      ),
      'utf8',
    ),
  ).toContain('letting n be');

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('figure', { hasText: 'Solving times' }).getByText('Save as SVG').click(),
  ]);
  expect(download.suggestedFilename()).toBe('solving-times.svg');
  const root = await page.evaluate(
    (text) => new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('parsererror, svg text')?.tagName,
    readFileSync(await download.path(), 'utf8'),
  );
  expect(root).toBe('text');
});
