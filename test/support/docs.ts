import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/support/package.js';

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...['docs/guides', 'docs/reference', 'docs/internals'].flatMap((folder) =>
    readdirSync(packagePath(folder)).map((name) => `${folder}/${name}`),
  ),
];

export function pageText(page: string) {
  return readFileSync(packagePath(page), 'utf8');
}

/** The fenced blocks of a page. The words after the language name the file that a block is. */
export function blocksOf(page: string) {
  return [...pageText(page).matchAll(/^```(\w*) ?(.*)\n([\s\S]*?)^```$/gm)].map(([, language, file, text]) => ({
    page,
    language,
    file,
    text,
  }));
}
