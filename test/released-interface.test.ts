import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.js';
import * as library from '../src/index.js';
import { packagePath } from '../src/support/package.js';

// A fixture lists what one release offered, as words. Things may be added; none of these may go.
const folder = packagePath('test/fixtures/interface');
const releases = readdirSync(folder).map((name) => [name, JSON.parse(readFileSync(`${folder}/${name}`, 'utf8'))]);
const lost = (released: string, offered: string[]) =>
  released.split(' ').filter((word) => word && !offered.includes(word));

/** Dotted paths, and `path=value` for each value of a choice. */
function keysOf(schema, prefix = '') {
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
      prefix + key,
      ...keysOf(inner, `${prefix}${key}.`),
    ]),
    ...(schema.anyOf ?? []).flatMap((inner) => keysOf(inner, prefix)),
    ...(typeof schema.additionalProperties === 'object' ? keysOf(schema.additionalProperties, `${prefix}*.`) : []),
    ...(schema.enum ?? []).map((value) => `${prefix.slice(0, -1)}=${value}`),
  ];
}

describe.each(releases)('of the release %s', (_, released) => {
  test('every export, type and method remains', () => {
    expect(lost(released.exports, Object.keys(library))).toEqual([]);
    const exported = readFileSync(packagePath('dist/index.d.ts'), 'utf8').match(/^export (type )?\{[^}]*/gm);
    expect(lost(released.types, exported.join().split(/\W+/))).toEqual([]);
    for (const [name, methods] of Object.entries(released.methods)) {
      expect(lost(methods, Object.getOwnPropertyNames({ ...library }[name].prototype))).toEqual([]);
    }
  });

  test('every key of an experiment remains, with its choices', () => {
    expect(lost(released.keys, keysOf(library.experimentJsonSchema()))).toEqual([]);
  });

  // `--flag=` takes a value, `!` marks one that must be given, and `<>` and `[]` are arguments.
  test.each(Object.entries(released.commands))(
    'the command %s takes what it took, and needs no more',
    (name, words) => {
      const command = createProgram().commands.find((candidate) => candidate.name() === name);
      const flags = command.options.flatMap(
        ({ long, argChoices, required }) =>
          argChoices?.map((value) => `${long}=${value}`) ?? [required ? `${long}=` : long],
      );
      expect(lost(words.replaceAll(/!|[<[]\S*/g, ''), flags)).toEqual([]);
      const needed = command.options.filter(({ mandatory }) => mandatory).map(({ long }) => `${long}=!`);
      expect(lost(needed.join(' '), words.split(' '))).toEqual([]);
      const shapes = command.registeredArguments.map(({ required, variadic }) =>
        (required ? '<>' : '[]').split('').join(variadic ? '...' : ''),
      );
      const before = words.match(/[<[]\S*/g) ?? [];
      // An argument that took one value may take several.
      expect(shapes.map((shape, at) => (before[at]?.includes('...') ? shape : shape.replace('...', '')))).toEqual(
        before,
      );
    },
  );
});
