import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package.js';

const source = packagePath('src');
const folders = readdirSync(source, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

const order = [...readFileSync(packagePath('docs/architecture.md'), 'utf8').matchAll(/^\| `(\w+)\/` /gm)].map(
  ([, folder]) => folder,
);

function importsOf(folder) {
  return readdirSync(join(source, folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => {
      const file = join(source, folder, name);
      const paths = [...readFileSync(file, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']+)'/g)];
      return paths.map(([, path]) => ({
        file: join(folder, name),
        target: relative(source, join(dirname(file), path)).split(sep)[0],
      }));
    });
}

test('the architecture page lists exactly the folders of src', () => {
  expect(order.toSorted()).toEqual(folders.sort());
});

test.each(folders)('%s imports only folders that the page lists below it', (folder) => {
  const imports = importsOf(folder);
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ target }) => order.indexOf(target) < order.indexOf(folder))).toEqual([]);
});
