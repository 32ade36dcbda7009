import { isJsonFile } from '../../formats/json.js';
import type { Declarations } from '../../minizinc/text/declarations.js';
import { isWord, topLevelItems } from '../../minizinc/text/items.js';
import { readText } from '../../support/text.js';
import type { Problem } from '../../targets/types.js';
import type { Item, Schema } from '../data.js';
import type { Shapes } from './shapes.js';

/** What a MiniZinc model declares. `items` are the names that its data sets, with the shapes that `shapes` gave them. */
export function miniZincSchema(
  { path, includes }: Problem,
  { byName }: Declarations,
  shapes: Shapes,
  items: readonly Item[],
): Schema {
  const all = [...byName.values()];
  const others = all.filter(
    ({ name, kind, indexSets }) =>
      kind === 'variable' || (indexSets.length > 0 && !items.some((item) => item.name === name)),
  );
  const constants = all.filter(
    ({ kind, indexSets, set, definition }) => kind === 'parameter' && indexSets.length === 0 && !set && definition,
  );
  return {
    language: 'minizinc',
    path,
    others: new Map(
      others.map(({ name, kind }) => [name, { shape: shapes.shapeOf(name), variable: kind === 'variable' }]),
    ),
    constants: new Map(constants.map(({ name }) => [name, shapes.formulaOf(name)])),
    // This comes after `others` and `constants`, which may range over more sets.
    items: items.map(({ name, shape, role }) => ({ name, shape, role: shapes.rangedOver.has(name) ? 'range' : role })),
    enums: shapes.enums(),
    statements: [path, ...includes]
      .filter((file) => !isJsonFile(file))
      .flatMap((file) => topLevelItems(readText(file)))
      .filter(({ outline }) => !isWord(outline[0], 'output', 'include'))
      .map(({ text }) => text),
  };
}
