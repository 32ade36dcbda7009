import type { Field } from '../language.js';
import type { Cell, Scalar, Table } from './table.js';

/** One member of a MiniZinc JSON data object. JSON has no index sets: MiniZinc takes them from the model. */
export function jsonMember(field: Field, { indexSets, cells }: Table): string {
  let next = 0;
  const nest = (depth: number): unknown =>
    depth === indexSets.length
      ? cellJson(cells[next++])
      : Array.from({ length: indexSets[depth].size }, () => nest(depth + 1));
  // MiniZinc 2.10 refuses rows without cells.
  const value =
    field.source.role === 'enum' ? (cells[0] as readonly Scalar[]).map(scalarJson) : cells.length > 0 ? nest(0) : [];
  return `  ${JSON.stringify(field.name)}: ${JSON.stringify(value)}`;
}

function cellJson(cell: Cell): unknown {
  return Array.isArray(cell) ? { set: cell.map(scalarJson) } : scalarJson(cell as Scalar);
}

function scalarJson(scalar: Scalar): unknown {
  return typeof scalar === 'object' ? { e: scalar.name } : scalar;
}
