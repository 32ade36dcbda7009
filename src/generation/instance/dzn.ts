import type { Field } from '../language.js';
import type { Cell, IndexSet, Scalar, Table } from './table.js';

/** One assignment, in forms that MiniZinc 2.6 and later all read. */
export function dznAssignment(field: Field, table: Table): string {
  return `${field.name} = ${arrayText(table, field.indexEnums ?? [])};\n`;
}

function arrayText({ indexSets, cells }: Table, indexEnums: readonly (string | undefined)[]): string {
  const texts = cells.map(cellText);
  if (indexSets.length === 0) return texts[0];
  // A plain literal counts from 1 and suits enumerated index sets too, but 2.6 refuses an empty one of two dimensions.
  const fromOne = indexSets.every(({ first }) => first === 1);
  if (indexSets.length === 1 && fromOne) return `[${texts.join(', ')}]`;
  const rows: string[] = [];
  const { size } = indexSets[indexSets.length - 1];
  for (let start = 0; start < texts.length; start += size) rows.push(texts.slice(start, start + size).join(', '));
  if (indexSets.length === 2 && fromOne && rows.length > 0) return `[|\n  ${rows.join(' |\n  ')} |]`;
  const ranges = indexSets.map((indexSet, at) => indexEnums[at] ?? rangeText(indexSet)).join(', ');
  const list = rows.length > 1 ? `\n  ${rows.join(',\n  ')}` : rows.join('');
  return `array${indexSets.length}d(${ranges}, [${list}])`;
}

function rangeText({ first, size }: IndexSet): string {
  return `${first}..${first + size - 1}`;
}

function cellText(cell: Cell): string {
  return Array.isArray(cell) ? `{${cell.map(scalarText).join(', ')}}` : scalarText(cell as Scalar);
}

function scalarText(scalar: Scalar): string {
  return typeof scalar === 'object' ? scalar.name : JSON.stringify(scalar);
}
