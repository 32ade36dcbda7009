import { stringify } from 'csv-stringify/sync';
import { writeDurably } from '../support/files.js';

export type Cell = string | number | boolean | undefined;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers. */
export function csvText(columns: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return stringify([columns, ...rows], {
    cast: {
      string: (value) => ({ value, escape_formulas: true }),
      boolean: String,
    },
  });
}

export function writeCsv(file: string, columns: readonly string[], rows: readonly (readonly Cell[])[]): void {
  writeDurably(file, csvText(columns, rows));
}
