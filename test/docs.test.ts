import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createProgram } from '../src/cli/program.js';
import { EXPERIMENT_KEYS, experimentSchema } from '../src/settings/schema.js';
import { STUDY_KEYS, studySchema } from '../src/settings/study.js';
import { packagePath } from '../src/support/package.js';
import { solverFileSchema } from '../src/targets/solvers/solver-file.js';
import { blocksOf, PAGES, pageText } from './support/docs.js';

const blocks = PAGES.flatMap(blocksOf);

function helpText() {
  let text = '';
  const program = createProgram();
  for (const command of [program, ...program.commands])
    command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

test('every command in the docs and the help is accepted as written', async () => {
  const scripts = [...blocks.filter(({ language }) => language === 'sh').map(({ text }) => text), helpText()];
  const lines = [
    ...scripts
      .join('\n')
      .replaceAll('\\\n', ' ')
      .matchAll(/^(?: *|.*npx )autoig ([^#>&|\n]+)/gm),
  ].map(([, line]) => line);
  expect(lines.length).toBeGreaterThan(30);
  for (const line of lines.filter((each) => !each.includes('--help'))) {
    const program = createProgram();
    let ran = false;
    for (const command of program.commands) {
      command.action(() => {
        ran = true;
      });
    }
    await program.parseAsync(parseArgsStringToArgv(line), { from: 'user' });
    expect(ran, line).toBe(true);
  }
});

test.each(blocks.filter(({ language }) => language === 'yaml'))(
  'a YAML example of $page fits the schema',
  ({ text }) => {
    const keys = parse(text);
    expect(
      ('command' in keys ? solverFileSchema : 'problems' in keys ? studySchema : experimentSchema).safeParse(keys)
        .error,
    ).toBeUndefined();
  },
);

test('every key and every command has its place in the reference', () => {
  expect(EXPERIMENT_KEYS.filter((key) => !pageText('docs/reference/configuration.md').includes(`\`${key}\``))).toEqual(
    [],
  );
  expect(STUDY_KEYS.filter((key) => !pageText('docs/reference/studies.md').includes(`\`${key}\``))).toEqual([]);
  const headings = pageText('docs/reference/commands.md')
    .match(/^## .*/gm)
    .join(' ')
    .split(/\W+/);
  expect(headings).toEqual(expect.arrayContaining(createProgram().commands.map((command) => command.name())));
});

/** Whether the file exists and, if an anchor is given, has that heading. */
function leadsSomewhere(path: string, anchor?: string) {
  if (!existsSync(packagePath(path))) return false;
  const slug = (heading) =>
    heading
      .replace(/^#+ /, '')
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  return (
    !anchor ||
    pageText(path)
      .match(/^#+ .*/gm)
      .map(slug)
      .includes(anchor)
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [
    ...pageText(page)
      .replaceAll(/^```[\s\S]*?^```$/gm, '')
      .matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g),
  ].filter(([, path, anchor]) => !leadsSomewhere(path ? join(dirname(page), path) : page, anchor));
  expect(broken.map(([link]) => link)).toEqual([]);
});

/** The paths that match the pattern in these files, and that lead nowhere. Its groups are the path and any anchor. */
function brokenPaths(files: string[], pattern: RegExp) {
  const mentions = files.flatMap((file) => [...pageText(file).matchAll(pattern)].map((match) => ({ file, match })));
  expect(mentions.length).toBeGreaterThan(5);
  return mentions
    .filter(({ match }) => !leadsSomewhere(match[1], match[2]))
    .map(({ file, match }) => `${file}: ${match[0]}`);
}

test('every page that the code names exists', () => {
  const folders = ['src', 'test', 'bench', 'bin', 'scripts', 'configs', 'generators', 'problems', 'mznlib'];
  const files = folders
    .flatMap((folder) => readdirSync(packagePath(folder), { recursive: true }).map((name) => join(folder, `${name}`)))
    .filter((file) => /\.(ts|js|yaml|mzn|essence)$/.test(file) && statSync(packagePath(file)).isFile());
  expect(brokenPaths([...files, ...PAGES], /(?<![\w/])(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)).toEqual([]);
});

test('every source file that a page names exists', () => {
  expect(brokenPaths(PAGES, /`((?:src|test|bench|configs|mznlib|examples)\/[a-z0-9/.-]+)`/g)).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !pageText('README.md').includes(`(${page})`))).toEqual([]);
});
