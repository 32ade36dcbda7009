// Matches the type of each output of a generator with a shape of data that it can be written as. For example, an
// Essence `function` from integers can be written as a MiniZinc array.

import { isDeepStrictEqual } from 'node:util';
import { elementOf, isScalar, printType, setOf, type Type, unify } from '../essence/checking/type.js';
import { readSpecification } from '../essence/index.js';
import {
  type CellShape,
  type Domain,
  type Item,
  measuredDomain,
  NO_DECLARATIONS,
  partName,
  type Schema,
  type Shape,
} from '../instance/data.js';
import { essenceSchema } from '../instance/essence/schema.js';
import { miniZincSchema } from '../instance/minizinc/schema.js';
import { Shapes } from '../instance/minizinc/shapes.js';
import type { Declarations } from '../minizinc/text/declarations.js';
import { InputError } from '../support/errors.js';
import type { Problem } from '../targets/types.js';
import type { Field, Output } from './language.js';
import type { InstanceFormat } from './types.js';

const UNORDERED = ['set', 'mset', 'relation', 'partition'];

/** Decides how each output is written in instances. Throws if the problem declares a type that does not fit. */
export function matchFields(
  outputs: readonly (readonly [name: string, output: Output])[],
  problem: Problem | undefined,
  declarations: Declarations,
  format: InstanceFormat,
): { fields: Field[]; schema: Schema } {
  if (problem?.language === 'minizinc' && format !== 'param') {
    const shapes = new Shapes(declarations, () => true);
    const fields = outputs.map(([name, output]) => miniZincField(name, output, problem, declarations, shapes));
    return { fields, schema: miniZincSchema(problem, declarations, shapes, fields) };
  }
  if (problem?.language === 'essence') {
    const specification = readSpecification(problem.path);
    for (const [name, output] of outputs) {
      const { type } = specification.givens.find((given) => given.name === name) ?? {};
      if (type && (typeof output.type !== 'object' || !unify(output.type, type)))
        throw mismatch(output, name, printType(type));
    }
    if (format === 'param') {
      const schema = essenceSchema(specification, problem.path);
      const itemOf = (name: string) => schema.items.find((item) => item.name === name) as Item;
      return { fields: outputs.map(([name, source]) => ({ ...itemOf(name), source })), schema };
    }
  }
  const fields = outputs.map(([name, output]) => defaultField(name, output, format));
  const language = format === 'param' ? 'essence' : 'minizinc';
  return { fields, schema: { ...NO_DECLARATIONS, language, items: fields } };
}

function miniZincField(
  name: string,
  output: Output,
  problem: Problem,
  { byName }: Declarations,
  shapes: Shapes,
): Field {
  const [shape, declaration] = [shapes.shapeOf(name), byName.get(name)];
  const { type } = output;
  if (declaration?.kind === 'enum') {
    if (type === undefined || type === 'float' || (type.kind !== 'int' && leafOf(type)?.kind !== 'enum'))
      throw mismatch(output, name, declaration.written);
    // If the problem's members need a constructor, as in `Job = J(1..n)`, the instance must use the same one.
    const constructed = new RegExp(`^${name.replaceAll(/\W/g, '.')}\\s*=\\s*(\\w+)\\s*\\(\\s*1\\s*\\.\\.`, 'm');
    const maker = output.maker ?? constructed.exec(problem.enumData ?? '')?.[1];
    return { name, shape, role: 'enum', source: { ...output, maker } };
  }
  const field = { name, shape, role: 'value', source: output } as const;
  if (type === 'float' && shape.kind === 'cell' && shape.base === 'float' && !shape.set) return field;
  const matrix = typeof type === 'object' ? relationAsMatrix(type, shape) : undefined;
  if (matrix) return { ...field, source: { ...output, type: matrix }, byName: isNamed(matrix, shape) };
  if (typeof type !== 'object' || !fits(type, shape)) throw mismatch(output, name, declaration?.written ?? 'int');
  const unordered = shape.kind === 'array' && UNORDERED.includes(type.kind);
  return { ...field, shape: unordered ? { ...shape, unordered } : shape, byName: isNamed(type, shape) };
}

function fits(type: Type, shape: Shape): boolean {
  if (shape.kind === 'cell') {
    const scalar = shape.set ? (type.kind === 'set' ? type.item : undefined) : type;
    return scalar !== undefined && (shape.base === 'bool' ? scalar.kind === 'bool' : isScalar(scalar));
  }
  if (shape.kind === 'tuple') {
    if (type.kind !== (shape.names ? 'record' : 'tuple') || !('items' in type)) return false;
    const own = shape.items.map(
      (_, at) => type.items['names' in type ? type.names.indexOf(shape.names?.[at] ?? '') : at],
    );
    return (
      type.items.length === own.length && own.every((item, at) => item !== undefined && fits(item, shape.items[at]))
    );
  }
  const { dimensions, items } = rowsOf(type) ?? { dimensions: Infinity, items: [] };
  if (dimensions > shape.indices.length) return false;
  const rest =
    dimensions === shape.indices.length ? shape.item : { ...shape, indices: shape.indices.slice(dimensions) };
  return items.every((item) => fits(item, rest));
}

/**
 * Views a type as an array. It gives the number of dimensions that the type fills and the types of the elements. For
 * example, a function from pairs of integers to Booleans fills two dimensions with Booleans.
 */
function rowsOf(type: Type): { dimensions: number; items: readonly Type[] } | undefined {
  if (type.kind === 'function') {
    const indices = type.from.kind === 'tuple' ? type.from.items : [type.from];
    return indices.every(isScalar) ? { dimensions: indices.length, items: [type.to] } : undefined;
  }
  if (type.kind === 'tuple') return { dimensions: 1, items: type.items };
  if (type.kind === 'permutation' || !('item' in type)) return undefined;
  return { dimensions: 1, items: [type.kind === 'partition' ? setOf(type.item) : type.item] };
}

/**
 * Gives the matrix type to write a relation as, if the problem wants a matrix and not a list of tuples. The matrix
 * holds either a Boolean for each tuple, or sets of values of the relation's last column.
 */
function relationAsMatrix(type: Type, shape: Shape): Type | undefined {
  const columns = type.kind === 'relation' && type.item.kind === 'tuple' ? type.item.items : [];
  const [indices, cell] = shape.kind === 'array' ? [shape.indices, shape.item] : [[], shape];
  if (columns.length === 0 || !columns.every(isScalar) || cell.kind !== 'cell') return undefined;
  if (!(cell.set || cell.base === 'bool') || indices.length !== columns.length - Number(cell.set)) return undefined;
  const inner: Type = cell.set ? setOf(columns[indices.length]) : { kind: 'bool' };
  return columns.slice(0, indices.length).reduceRight<Type>((item, index) => ({ kind: 'matrix', index, item }), inner);
}

/** The type of the scalars that a value holds, not counting its indices. */
function leafOf(type: Type): Type | undefined {
  const [item] = rowsOf(type)?.items ?? [];
  return item ? leafOf(item) : isScalar(type) ? type : undefined;
}

/** Tells whether both the generator and the problem use an enumerated type, so that members are matched by name. */
function isNamed(type: Type, shape: Shape): boolean {
  const [leaf, cell] = [leafOf(type), shape.kind === 'array' ? shape.item : shape];
  return leaf?.kind === 'enum' && leaf.ordered && cell.kind === 'cell' && !!cell.domain.enum && !cell.blank;
}

/** Chooses a shape for an output when there is no declaration in a problem to follow. */
function defaultField(name: string, source: Output, format: InstanceFormat): Field {
  const { type } = source;
  const float =
    type === 'float' && format !== 'param' ? { ...cellOf({ kind: 'int' }), base: 'float' as const } : undefined;
  const shape = typeof type === 'object' ? (format === 'param' ? essenceShape : miniZincShape)(type) : float;
  if (!shape || !type)
    throw new InputError(
      `"${source.name}" is ${source.description}, which cannot be written to a .${format} file`,
      source.place,
    );
  if (source.role === 'enum' && shape.kind === 'cell' && shape.set) {
    const item: CellShape = { ...cellOf({ kind: 'int' }), base: 'string' };
    return { name, source, role: 'enum', shape: { kind: 'array', indices: [measuredDomain(name)], item } };
  }
  return {
    name,
    source,
    role: 'value',
    shape: withIndexSets(shape, name),
    byName: type !== 'float' && isNamed(type, shape),
  };
}

function cellOf(type: Type, set = false, hasNames = false): CellShape {
  const domain = hasNames && type.kind === 'enum' && type.ordered ? { enum: type.name } : {};
  return { kind: 'cell', base: type.kind === 'bool' ? 'bool' : 'int', set, domain };
}

/**
 * Gives the shape for a `.param` file. Each collection becomes a list of its elements, because its indices need not be
 * consecutive.
 */
function essenceShape(type: Type): Shape {
  if (isScalar(type)) return cellOf(type);
  if (type.kind === 'set' && isScalar(type.item)) return cellOf(type.item, true);
  if (type.kind === 'variant') return { ...cellOf(type), base: 'string' };
  if ('items' in type)
    return { kind: 'tuple', items: type.items.map(essenceShape), names: 'names' in type ? type.names : undefined };
  const isList = type.kind === 'matrix' || type.kind === 'sequence';
  return {
    kind: 'array',
    indices: [{}],
    item: essenceShape(isList ? type.item : (elementOf(type) as Type)),
    unordered: !isList,
  };
}

/**
 * Gives the shape for MiniZinc data, or undefined for a type that MiniZinc lacks. A tuple becomes a dimension of an
 * array where possible, because MiniZinc 2.6 cannot read tuples.
 */
function miniZincShape(type: Type, inTuple = false): Shape | undefined {
  if (isScalar(type)) return cellOf(type, false, !inTuple);
  if (type.kind === 'set' && isScalar(type.item)) return cellOf(type.item, true, !inTuple);
  const array = (indices: readonly Domain[], item: Shape): Shape => ({
    kind: 'array',
    indices: item.kind === 'array' ? [...indices, ...item.indices] : indices,
    item: item.kind === 'array' ? item.item : item,
    unordered: UNORDERED.includes(type.kind),
  });
  if (type.kind === 'tuple' && !inTuple) {
    const [first, ...others] = type.items.map((item) => miniZincShape(item));
    const isPlain = first && (first.kind === 'array' ? first.item : first).kind === 'cell';
    const common = isPlain && others.every((other) => isDeepStrictEqual(other, first)) ? first : undefined;
    const item = common ?? (type.items.every(isScalar) ? cellOf({ kind: 'int' }) : undefined);
    if (item) return array([{ low: 1, high: type.items.length }], item);
  }
  if (type.kind === 'tuple' || type.kind === 'record') {
    const items = type.items.flatMap((item) => miniZincShape(item, true) ?? []);
    const names = 'names' in type ? type.names : undefined;
    return items.length === type.items.length ? { kind: 'tuple', items, names } : undefined;
  }
  const rows = rowsOf(type);
  const item = rows && miniZincShape(rows.items[0], inTuple);
  return item && array(new Array(rows.dimensions).fill({}), item);
}

/** Gives each dimension that has no declared index set one whose length is taken from the data. */
function withIndexSets(shape: Shape, path: string): Shape {
  if (shape.kind === 'cell') return shape;
  if (shape.kind === 'tuple')
    return { ...shape, items: shape.items.map((item, at) => withIndexSets(item, partName(path, shape, at))) };
  const indices = shape.indices.map((index, at) => (index.high === undefined ? measuredDomain(path, at) : index));
  return { ...shape, indices, item: withIndexSets(shape.item, `${path}[]`) };
}

function mismatch({ name, description, place }: Output, parameter: string, wanted: string): InputError {
  return new InputError(
    `"${name}" is ${description}, which cannot be written as the problem's "${parameter}": ${wanted}`,
    place,
  );
}
