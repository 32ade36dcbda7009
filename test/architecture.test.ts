import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package.js';

const order = [...readFileSync(packagePath('docs/internals/architecture.md'), 'utf8').matchAll(/^\| `(\w+)\/` /gm)].map(
  ([, folder]) => folder,
);
const files = readdirSync(packagePath('src'), { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'));

function importsIn(root: string, name: string) {
  const text = readFileSync(packagePath(root, name), 'utf8');
  return [...text.matchAll(/(?:from |import\(|import )'(\.[^']+)\.js'/g)].map(([, path]) => [
    name.replace(/\.\w+$/, ''),
    posix.join(posix.dirname(name), path),
  ]);
}

const imports = files.flatMap((name) => importsIn('src', name));
/** The compiler has dropped the imports of types. */
const valueImports = files.flatMap((name) => importsIn('dist', name.replace(/ts$/, 'js')));

/** The edges that lie on a cycle. */
function cyclic(edges: string[][]) {
  const next = new Map();
  for (const [from, to] of edges) next.set(from, [...(next.get(from) ?? []), to]);
  const reaches = (start, goal) => {
    const seen = new Set([start]);
    for (const node of seen) for (const after of next.get(node) ?? []) seen.add(after);
    return seen.has(goal);
  };
  return [...new Set(edges.filter(([from, to]) => reaches(to, from)).map((edge) => edge.join(' -> ')))];
}

/** An import as an edge between the two entries, files or folders, of the deepest folder that holds both ends. */
function betweenSiblings([from, to]: string[]) {
  const [one, other] = [from, to].map((path) => path.split('/'));
  const depth = one.findIndex(
    (part, index) => part !== other[index] || index + 1 === Math.min(one.length, other.length),
  );
  return [one, other].map((parts) => parts.slice(0, depth + 1).join('/') + (parts.length > depth + 1 ? '/' : ''));
}

test('the architecture page lists exactly the folders of src', () => {
  const folders = new Set(files.filter((name) => name.includes('/')).map((name) => name.split('/')[0]));
  expect(order.toSorted()).toEqual([...folders].sort());
});

test.each(order)('%s imports only folders that the page lists below it', (folder) => {
  const own = imports.filter(([from]) => from.startsWith(`${folder}/`));
  expect(own.length).toBeGreaterThan(0);
  expect(own.filter(([, to]) => order.indexOf(to.split('/')[0]) < order.indexOf(folder))).toEqual([]);
});

test('a cycle is found, also one that passes through a file beside two subfolders', () => {
  const edges = [
    ['a/b/x', 'a/file'],
    ['a/file', 'a/c/y'],
    ['a/c/z', 'a/b/w'],
    ['a/c/z', 'd/v'],
  ];
  expect(cyclic(edges)).toEqual([]);
  expect(cyclic(edges.map(betweenSiblings))).toEqual(['a/b/ -> a/file', 'a/file -> a/c/', 'a/c/ -> a/b/']);
});

test('no subfolder is on a cycle, even of types', () => {
  expect(cyclic(imports.map(betweenSiblings)).filter((edge) => /\/( |$)/.test(edge))).toEqual([]);
});

test('no files import values from each other in a cycle', () => {
  expect(valueImports.length).toBeGreaterThan(files.length);
  expect(cyclic(valueImports)).toEqual([]);
});
