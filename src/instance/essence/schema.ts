import { printStatement, type Specification } from '../../essence/index.js';
import type { Item, Schema } from '../data.js';
import { lengthName } from '../formula.js';
import { Shapes } from './shapes.js';

/** What an Essence specification declares. Its items are its givens, in their order. */
export function essenceSchema(specification: Specification, path: string): Schema {
  const shapes = new Shapes(specification);
  const { givens, syntax } = specification;
  const items = givens.map(({ name, domain }): Item => {
    if (domain) return { name, shape: shapes.shapeOf(domain, name), role: 'value' };
    const item = { kind: 'cell', base: 'string', set: false, domain: {} } as const;
    return {
      name,
      shape: { kind: 'array', indices: [{ low: 1, high: lengthName(name), enum: name }], item },
      role: 'enum',
    };
  });
  return {
    language: 'essence',
    path,
    items,
    enums: new Map(
      syntax.flatMap((one) =>
        one.kind === 'lettingEnum' ? [[one.name, [{ names: one.members.map(({ name }) => name) }]]] : [],
      ),
    ),
    others: new Map(
      syntax.flatMap((one) =>
        one.kind === 'find' ? [[one.name, { shape: shapes.shapeOf(one.domain, one.name), variable: true }]] : [],
      ),
    ),
    constants: new Map(
      syntax.flatMap((one) => (one.kind === 'letting' ? [[one.name, shapes.formulaOf(one.value)]] : [])),
    ),
    statements: syntax.map(printStatement),
  };
}
