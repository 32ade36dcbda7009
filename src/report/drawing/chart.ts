// What a chart shows. Lengths are in the units of its SVG, and positions are values on its axes.

/** The width of every chart, which is printed as `PRINTED_MILLIMETRES`: one column of a paper. */
export const WIDTH = 360;
export const PRINTED_MILLIMETRES = 85;
export const INK = '#1c1e21';

/** How one series is told from the others, by its colour and also in grey. */
export interface Look {
  readonly colour: string;
  /** The symbol of a point: one that Vega names, or an SVG path. A look without one is that of an area or a line. */
  readonly shape?: string;
  readonly isHollow?: boolean;
  /** The lengths of the dashes and gaps of a line. A solid line has none. */
  readonly dash?: readonly number[];
  /** The number of the pattern that covers an area. Number 0 leaves it plain. */
  readonly hatch?: number;
}

export interface Axis {
  readonly title: string;
  readonly domain: readonly [low: number, high: number];
  readonly kind: 'linear' | 'log' | 'count' | 'share';
}

export interface Position {
  readonly x: number;
  readonly y: number;
}

/** A `tip` is shown when the pointer is over the mark. */
export type Mark =
  | (Position & { readonly type: 'point'; readonly look: Look; readonly size?: number; readonly tip?: string })
  | (Position & {
      readonly type: 'bar';
      readonly look: Look;
      readonly x2: number;
      readonly height: number;
      readonly tip?: string;
    })
  | (Position & { readonly type: 'rule'; readonly look: Look; readonly x2: number; readonly y2: number })
  | (Position & { readonly type: 'note'; readonly text: string })
  | { readonly type: 'curve'; readonly look: Look; readonly points: readonly Position[] };

export interface LegendEntry {
  readonly label: string;
  readonly look: Look;
}

/** One labelled row of a chart that has rows in place of a vertical axis. */
export interface Row {
  /** The heading above this row and its neighbours of the same group. */
  readonly group?: string;
  readonly label: string;
  /** Its symbol follows the label. */
  readonly look?: Look;
  /** The least height that the marks need. */
  readonly height?: number;
  /** The marks of the row in one panel. `y` is the row's middle, and counts the SVG's units downwards. */
  marks(y: number, panel: number): readonly Mark[];
}

export interface RowChart<Each extends Row = Row> {
  readonly x: Axis;
  readonly rows: readonly Each[];
  /** The titles of panels that stand side by side, with the same rows and the same axis. By default there is one. */
  readonly panels?: readonly string[];
  readonly legend?: readonly LegendEntry[];
}

export interface PlaneChart {
  readonly x: Axis;
  readonly y: Axis;
  /** Of the plotted area, which is square by default. */
  readonly height?: number;
  readonly marks: readonly Mark[];
  readonly legend?: readonly LegendEntry[];
}

export type Chart = RowChart | PlaneChart;

/** A log axis with a margin around some positive values. */
export function logAxis(title: string, values: readonly number[]): Axis {
  const [low, high] = extentOf(values);
  const margin = Math.max(1.05, (high / low) ** 0.03);
  return { title, kind: 'log', domain: [low / margin, high * margin] };
}

/** An axis from 0 to the largest of some values. */
export function axisFromZero(title: string, kind: Axis['kind'], values: readonly number[]): Axis {
  return { title, kind, domain: [0, extentOf([0, ...values])[1] || 1] };
}

export function extentOf(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
