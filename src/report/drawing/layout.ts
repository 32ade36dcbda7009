// Where the parts of a chart go. Text is wrapped to the room that it has, so none is cut off and none overlaps.
import { type Axis, type Chart, type LegendEntry, type Mark, type PlaneChart, type RowChart, WIDTH } from './chart.js';
import { BOLD_FACTOR, LINE_HEIGHT, textWidth, widest, wrapped } from './text.js';
import { fractionOf, type Tick, ticksOf } from './ticks.js';

const MARGIN = 5;
const GAP = 6;
/** The distance from a plotted area to the labels of its ticks. */
export const TICK_ROOM = 6;
/** A note starts this far to the right of its position. */
export const NOTE_OFFSET = 4;
const SYMBOL_ROOM = 14;
const SWATCH = { width: 24, height: 11 };
const LEAST_ROW_HEIGHT = 16;
/** The share of the width that the labels of rows may take beside one panel, and beside several. */
const LABEL_SHARES = { one: 0.42, several: 0.3 };
const HEADING_BAND = { colour: '#e9ecf0' };
const ROW_DIVIDER = { colour: '#dfe2e6' };

/** One line of text. `y` is its middle. */
export interface Label {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly align: 'left' | 'center' | 'right';
  readonly isBold?: boolean;
  /** It reads upwards. */
  readonly isTurned?: boolean;
}

export interface PlacedAxis extends Axis {
  readonly length: number;
  readonly ticks: readonly Tick[];
}

/** A plotted area. Without `y`, its marks give their vertical positions in the SVG's units from its top. */
export interface Panel {
  readonly left: number;
  readonly top: number;
  readonly height: number;
  readonly x: PlacedAxis;
  readonly y?: PlacedAxis;
  readonly marks: readonly Mark[];
}

export interface Layout {
  readonly height: number;
  readonly panels: readonly Panel[];
  /** The marks outside the panels, in the SVG's units. */
  readonly marks: readonly Mark[];
  readonly labels: readonly Label[];
}

export function layOut(chart: Chart): Layout {
  const plot = 'rows' in chart ? rowLayout(chart) : planeLayout(chart);
  const [first, last] = [plot.panels[0], plot.panels[plot.panels.length - 1]];
  const middle = (first.left + last.left + last.x.length) / 2;
  const title = wrapped(chart.x.title, 2 * (Math.min(middle, WIDTH - middle) - MARGIN));
  const titleTop = plot.height + TICK_ROOM + LINE_HEIGHT + 2;
  const legend = legendLayout(chart.legend ?? [], titleTop + title.length * LINE_HEIGHT);
  return {
    height: Math.ceil(legend.height + MARGIN),
    panels: plot.panels,
    marks: [...plot.marks, ...legend.marks],
    labels: [...plot.labels, ...stacked(title, middle, titleTop, 'center'), ...legend.labels],
  };
}

function planeLayout({ x, y, height: given, marks }: PlaneChart): Layout {
  // The size of a square area depends on the room for its labels, so they are fitted to the least that it can be.
  const least = given ?? 0.65 * WIDTH;
  const title = wrapped(y.title, least);
  const ticks = ticksOf(y, least, () => LINE_HEIGHT);
  const left = MARGIN + title.length * LINE_HEIGHT + GAP + widest(ticks.map(({ label }) => label)) + TICK_ROOM;
  const placed = placedAxis(x, WIDTH - MARGIN - left, marks);
  const [top, height] = [MARGIN + LINE_HEIGHT / 2, given ?? Math.max(least, placed.length)];
  return {
    height: top + height,
    panels: [{ left, top, height, x: placed, y: { ...y, length: height, ticks }, marks }],
    marks: [],
    labels: title.map((text, line) => ({
      text,
      x: MARGIN + (line + 0.5) * LINE_HEIGHT,
      y: top + height / 2,
      align: 'center',
      isTurned: true,
    })),
  };
}

function rowLayout({ x, rows, panels: titles = [''] }: RowChart): Layout {
  const names = rows.map(({ label }) => wrapped(label, WIDTH * LABEL_SHARES[titles.length > 1 ? 'several' : 'one']));
  const namesEnd = MARGIN + widest(names.flat());
  const start = namesEnd + (rows.some(({ look }) => look) ? SYMBOL_ROOM : 0) + GAP;
  const pitch = (WIDTH - MARGIN - start + 2 * GAP) / titles.length;
  const room = pitch - 2 * GAP;
  const headings = titles.map((title) => (title ? wrapped(title, room / BOLD_FACTOR) : []));
  const top = MARGIN + LINE_HEIGHT * Math.max(...headings.map(({ length }) => length)) + 2;

  const labels = headings.flatMap((lines, panel) => stacked(lines, start + panel * pitch, MARGIN, 'left', true));
  const marks: Mark[] = [];
  let bottom = top;
  const middles = rows.map(({ group, look, height: needed = LEAST_ROW_HEIGHT }, at) => {
    if (group !== undefined && group !== rows[at - 1]?.group) {
      const lines = wrapped(group, (WIDTH - 4 * MARGIN) / BOLD_FACTOR);
      const height = lines.length * LINE_HEIGHT + 2;
      if (at > 0) bottom += 3;
      marks.push({ type: 'bar', x: MARGIN, x2: WIDTH - MARGIN, y: bottom + height / 2, height, look: HEADING_BAND });
      labels.push(...stacked(lines, 2 * MARGIN, bottom + 1, 'left', true));
      bottom += height + 2;
    } else if (at > 0 && names.some(({ length }) => length > 1)) {
      // Without a line, it is not clear where one wrapped label ends and the next begins.
      marks.push({ type: 'rule', x: MARGIN, x2: start - GAP, y: bottom, y2: bottom, look: ROW_DIVIDER });
    }
    const textHeight = names[at].length * LINE_HEIGHT;
    const height = Math.max(needed, textHeight + (names[at].length > 1 ? 5 : 0));
    const y = bottom + height / 2;
    labels.push(...stacked(names[at], namesEnd, y - textHeight / 2, 'right'));
    if (look) marks.push({ type: 'point', x: namesEnd + SYMBOL_ROOM / 2 + 2, y, look });
    bottom += height;
    return y - top;
  });
  const contents = titles.map((_, panel) => rows.flatMap((row, at) => row.marks(middles[at], panel)));
  const placed = placedAxis(x, room, contents.flat());
  const height = bottom + 2 - top;
  const panels = contents.map((own, panel) => ({ left: start + panel * pitch, top, height, x: placed, marks: own }));
  return { height: top + height, panels, marks, labels };
}

/** A horizontal axis that is as long as it can be while its notes and the labels of its ticks stay within `room`. */
function placedAxis(axis: Axis, room: number, marks: readonly Mark[]): PlacedAxis {
  const longestFor = (value: number, overhang: number): number =>
    Math.max(1, room - overhang) / Math.max(0, fractionOf(axis, value));
  const length = Math.min(
    room - NOTE_OFFSET,
    ...marks.flatMap((mark) => (mark.type === 'note' ? longestFor(mark.x, NOTE_OFFSET + textWidth(mark.text)) : [])),
  );
  const ticks = ticksOf(axis, length);
  const limits = ticks.map(({ value, label }) => longestFor(value, textWidth(label) / 2));
  return { ...axis, ticks, length: Math.min(length, ...limits) };
}

/** Entries stand in as many equal columns as their labels allow. */
function legendLayout(entries: readonly LegendEntry[], top: number): Omit<Layout, 'panels'> {
  const names = entries.map(({ label }) => wrapped(label, WIDTH - 2 * MARGIN - SWATCH.width - GAP));
  const pitch = SWATCH.width + widest(names.flat()) + 2 * GAP;
  const columns = Math.max(1, Math.floor((WIDTH - 2 * MARGIN + GAP) / pitch));
  const [marks, labels]: [Mark[], Label[]] = [[], []];
  let [lineTop, bottom] = [top, top];
  for (const [at, { look }] of entries.entries()) {
    if (at % columns === 0) lineTop = bottom + (at === 0 ? GAP : 2);
    const [x, y] = [MARGIN + (at % columns) * pitch, lineTop + LINE_HEIGHT / 2];
    const x2 = x + SWATCH.width;
    if (look.dash) marks.push({ type: 'rule', x, x2, y, y2: y, look });
    if (look.shape) marks.push({ type: 'point', x: (x + x2) / 2, y, look });
    if (!look.dash && !look.shape) marks.push({ type: 'bar', x, x2, y, height: SWATCH.height, look });
    labels.push(...stacked(names[at], x2 + NOTE_OFFSET, lineTop, 'left'));
    bottom = Math.max(bottom, lineTop + names[at].length * LINE_HEIGHT);
  }
  return { height: bottom, marks, labels };
}

function stacked(lines: readonly string[], x: number, top: number, align: Label['align'], isBold = false): Label[] {
  return lines.map((text, line) => ({ text, x, y: top + (line + 0.5) * LINE_HEIGHT, align, isBold }));
}
