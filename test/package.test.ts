import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { satisfies } from '../bin/versions.js';
import { packagePath } from '../src/support/package.js';
import { scratch } from './support/scratch.js';

const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const { '': root, ...locked } = JSON.parse(readFileSync(packagePath('package-lock.json'), 'utf8')).packages;

test.each([
  ['20.19.0', '^20.19.0 || >=22.12.0', true],
  ['20.18.3', '^20.19.0 || >=22.12.0', false],
  ['21.7.0', '^20.19.0 || >=22.12.0', false],
  ['22.11.9', '^20.19.0 || >=22.12.0', false],
  ['26.0.0-nightly', '^20.19.0 || >=22.12.0', true],
  ['14.16.0', '>=16 || 14 >=14.17', false],
  ['14.17.1', '>=16 || 14 >=14.17', true],
  ['9.0.0', '6.* || 8.* || >= 10.*', false],
])('Node %s lies in %s: %s', (version, range, expected) => {
  expect(satisfies(version, range)).toBe(expected);
});

test('every Node that `engines` allows is allowed by each dependency in the lock file', () => {
  expect(root.engines).toEqual(manifest.engines);
  const versions = [...Array(40 * 40).keys()].map((index) => `${Math.floor(index / 40)}.${index % 40}.0`);
  const allowed = versions.filter((version) => satisfies(version, manifest.engines.node));
  expect(allowed).toContain('24.0.0');
  // The tools of development support only the even versions, which have long-term support.
  const longTerm = allowed.filter((version) => Number.parseInt(version, 10) % 2 === 0);
  const conflicts = Object.entries(locked).flatMap(([name, { engines, dev, optional }]) => {
    const range = engines?.node ?? '*';
    const refused = (dev ? longTerm : allowed).find((version) => !satisfies(version, range));
    return refused && !(dev && optional) ? [`${name} needs ${range}, which leaves out ${refused}`] : [];
  });
  expect(conflicts).toEqual([]);
});

test('the lock file names no registry, so it installs from whichever one the user has', () => {
  const elsewhere = Object.values(locked)
    .map(({ resolved }) => resolved)
    .filter((address) => address && !address.startsWith('https://registry.npmjs.org/'));
  expect(elsewhere).toEqual([]);
});

/** Runs the launcher in a package that has only these files, under a Node that claims to be `node`. */
function launch(files, node = process.versions.node) {
  const cwd = scratch({
    'package.json': JSON.stringify(manifest),
    'version.cjs': `Object.defineProperty(process.versions, 'node', { value: '${node}' });`,
    ...files,
  });
  cpSync(packagePath('bin'), join(cwd, 'bin'), { recursive: true });
  return execa('node', ['--require', './version.cjs', 'bin/autoig.js'], { cwd, reject: false });
}

const built = (body) => ({ 'dist/cli/main.js': `export async function main() { ${body} }` });

test.each([
  ['18.19.0', 1, 'error'],
  ['20.11.1', 7, 'warning'],
])('Node %s is told which one it takes', async (node, exitCode, kind) => {
  expect(await launch(built('return 7;'), node)).toMatchObject({
    exitCode,
    stderr: expect.stringContaining(
      `${kind}: autoig needs Node 20.19 or a later 20, or 22.12 or later. This is Node ${node}`,
    ),
  });
});

test.each([
  ['a clone', { 'src/index.ts': '' }, /in that folder:\n {2}npm ci && npm run build$/],
  ['an installed package', {}, /did not run its build script.*\n.*npm pack$/],
])('%s that was not built says how to build it', async (_, files, remedy) => {
  expect(await launch(files)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(remedy) });
});

test('a command that is left waiting for nothing fails', async () => {
  expect(await launch(built('await new Promise(() => {});'))).toMatchObject({ exitCode: 1, stderr: '' });
});

test('the credits describe the versions of the solver packages that are pinned', () => {
  const pins = Object.entries({ ...manifest.dependencies, ...manifest.optionalDependencies })
    .filter(([, range]) => /^\d/.test(range))
    .map(([name, version]) => `\`${name}\` ${version}`);
  expect(pins).toHaveLength(3);
  for (const pin of pins) expect(readFileSync(packagePath('docs/reference/credits.md'), 'utf8')).toContain(pin);
});
