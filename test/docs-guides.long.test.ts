// Follows each guide in a copy of examples/. The commands run as written, except that a search stops sooner.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package.js';
import { loadProblem, validateInstance } from '../src/targets/index.js';
import { fileWith, generateAll } from './generation/support.js';
import { autoig } from './support/cli.js';
import { blocksOf, PAGES, pageText } from './support/docs.js';
import { scratch } from './support/scratch.js';

/** The guide to clusters needs Slurm. Its commands and its file are checked only by docs.test.ts. */
const GUIDES = PAGES.filter((page) => page.startsWith('docs/guides/') && page !== 'docs/guides/cluster.md');

/** What a reader who has followed a guide in this clone has left in examples/. */
const LEFT_BY_READERS = ['runs', 'model.yaml', 'model-generator.essence'];

/** Lines that a guide shows as output, and that no timing changes. */
const STEADY_OUTPUT =
  /^(Read \d|In every sample| {2}\w+ (\(|<=|follows)|Wrote |The (draft|problem|fault) | {2}(table|report|results) )/;

/** The width of a column depends on the other lines of its table. */
const unaligned = (line: string) => line.replaceAll(/ +/g, ' ');

/** A guide's own wall time would make the outcome depend on the speed of the machine. */
const UNHURRIED = ['--jobs', '1', '--wall-time', '1h'];

/** A search for some number of results stops at the first, and any other search after a few evaluations. */
function shortened(words: string[]) {
  if (words[0] === 'study') return [...words, '--budget', '1', '--sample', '1', '--no-pair', ...UNHURRIED];
  if (!['graded', 'discriminate', 'compare', 'fuzz'].includes(words[0])) return words;
  return [...words, ...(words.includes('--count') ? ['--count', '1'] : ['--budget', '4']), ...UNHURRIED];
}

test.for(GUIDES)('the commands of %s do what it says', async (page, { onTestFinished }) => {
  let cwd = scratch({}, undefined, onTestFinished);
  cpSync(packagePath('examples'), join(cwd, 'examples'), {
    recursive: true,
    filter: (path) => !LEFT_BY_READERS.includes(basename(path)),
  });

  const printed = [];
  for (const { language, file, text } of blocksOf(page)) {
    const lines = text.trim().split('\n');
    if (file) expect(text).toBe(readFileSync(join(cwd, file), 'utf8'));
    if (language === 'text')
      expect(printed.map(unaligned)).toEqual(
        expect.arrayContaining(lines.filter((line) => STEADY_OUTPUT.test(line)).map(unaligned)),
      );
    if (language !== 'sh') continue;
    for (const line of lines) {
      const [program, name, ...words] = parseArgsStringToArgv(line);
      if (program === 'cd') {
        cwd = join(cwd, name);
        continue;
      }
      expect([program, name]).toEqual(['npx', 'autoig']);
      const { exitCode, stdout, stderr } = await autoig(cwd, ...shortened(words));
      expect(exitCode, `${line}\n${stderr}`).toBe(0);
      if (words.includes('--count')) expect(stdout, line).toMatch(/^[1-9]/);
      printed.push(...`${stdout}\n${stderr}`.split('\n'));
    }
  }

  const namedFiles = [...pageText(page).matchAll(/`(runs\/[^`\s]+)`/g)].map(([, path]) => path);
  expect(namedFiles).not.toEqual([]);
  expect(namedFiles.filter((path) => !existsSync(join(cwd, path)))).toEqual([]);

  // `init` tells the reader to run its draft, whose instances the guide calls too easy.
  if (existsSync(join(cwd, 'model.yaml'))) {
    const { stdout } = await autoig(
      cwd,
      ...'run model.yaml --budget 2 --min-time 28 --max-time 29 --jobs 1'.split(' '),
    );
    expect(stdout).toMatch(/^0 graded instances[\s\S]*too-easy-sat/);
  }
});

test("the reference's MiniZinc generator and repair model fit the model of the guides", async () => {
  const blocks = blocksOf('docs/reference/generators.md');
  const example = (language, name) => fileWith(name, blocks.find((block) => block.language === language).text);
  const problem = await loadProblem(packagePath('examples/knapsack/model.mzn'));
  const requests = [
    [example('minizinc', 'generator.mzn'), { set: { items: '6', limits: '3', share: '0.5' } }],
    [
      packagePath('examples/knapsack/generator.essence'),
      { set: { items: '6', limits: '8', tightness: '50' }, repairPath: example('essence', 'repair.essence') },
    ],
  ];
  for (const [path, options] of requests) {
    const [{ text, features }] = await generateAll(path, { ...options, problem, count: 1 });
    expect(await validateInstance(problem, fileWith('instance.dzn', text))).toBeUndefined();
    expect(features['data.limits']).toBe(3);
    // Each capacity is half of six weights, rounded down.
    expect(Math.abs(features['data.capacity.mean'] - 3 * features['data.weight.mean'])).toBeLessThan(0.51);
  }
});
