import { stringify } from 'csv-stringify/sync';
import { writeDurably } from '../support/files.js';

export type Cell = string | number | boolean | undefined;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers. */
export function writeCsv(file: string, columns: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const text = stringify([columns, ...rows], {
    cast: {
      string: (value) => ({ value, escape_formulas: true }),
      boolean: String,
    },
  });
  writeDurably(file, text);
}
