// Follows each guide in a copy of examples/. The commands run as written, except that a search stops sooner.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package.js';
import { autoig } from './support/cli.js';
import { blocksOf, PAGES, pageText } from './support/docs.js';
import { scratch } from './support/scratch.js';

/** The guide to clusters needs Slurm. Its commands and its file are checked only by docs.test.ts. */
const GUIDES = PAGES.filter((page) => page.startsWith('docs/guides/') && page !== 'docs/guides/cluster.md');

/** What a reader who has followed a guide in this clone has left in examples/. */
const LEFT_BY_READERS = ['runs', 'model.yaml', 'model-generator.essence'];

/** Lines that a guide shows as output, and that no timing changes. */
const STEADY_OUTPUT = /^(Read \d|In every sample| {2}\w+ (\(|<=|follows)|Wrote |The (draft|problem|fault) | {2}(table|report|results) )/;

/** A search for some number of results stops at the first, and any other search after four evaluations. */
function shortened(words: string[]) {
  if (!['graded', 'discriminate', 'compare', 'fuzz'].includes(words[0])) return words;
  return [...words, ...(words.includes('--count') ? ['--count', '1'] : ['--budget', '4'])];
}

test.concurrent.for(GUIDES)('the commands of %s do what it says', async (page, { onTestFinished }) => {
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
      expect(printed).toEqual(expect.arrayContaining(lines.filter((line) => STEADY_OUTPUT.test(line))));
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
});
