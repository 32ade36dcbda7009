import { groupBy } from '../../instance/numbers.js';
import type { Cell } from '../../store/csv.js';
import type { Row, RowChart } from '../drawing/chart.js';
import { layOut } from '../drawing/layout.js';
import type { Drawing } from '../drawing/svg.js';

/** At the width of one column this is 22 cm, which leaves room for a caption on a page. */
const MOST_HEIGHT = 930;

/** A chart with its numbers. Its `name` may be any text, from which the gallery makes that of its files. */
export interface Figure extends Drawing {
  readonly columns: readonly string[];
  /** They are complete, even where the chart draws only a sample. */
  readonly numbers: readonly (readonly Cell[])[];
}

export interface NumberedRow extends Row {
  readonly numbers: Figure['numbers'];
}

/** A figure whose rows are gathered by their groups. One that is too high for a page continues in further parts. */
export function rowFigures(
  { name, title, ...about }: Omit<Figure, 'chart' | 'numbers'>,
  chart: RowChart<NumberedRow>,
): Figure[] {
  const fits = (rows: readonly Row[]): boolean => layOut({ ...chart, rows }).height <= MOST_HEIGHT;
  const groups = [...groupBy(chart.rows, ({ group }) => group).values()];
  // A group is divided only if it does not fit on a page of its own.
  const pieces = groups.flatMap((rows) => (fits(rows) ? [rows] : rows.map((row) => [row])));
  const parts: NumberedRow[][] = [];
  for (const piece of pieces) {
    const last = parts.at(-1);
    if (last && fits([...last, ...piece])) last.push(...piece);
    else parts.push(piece);
  }
  return parts.map((rows, at) => ({
    ...about,
    name: at === 0 ? name : `${name} part ${at + 1}`,
    title: parts.length === 1 ? title : `${title} (${at + 1} of ${parts.length})`,
    chart: { ...chart, rows },
    numbers: rows.flatMap(({ numbers }) => numbers),
  }));
}
