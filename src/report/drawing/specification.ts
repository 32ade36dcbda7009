// A chart that has been laid out, as a Vega specification.
import type * as Vega from 'vega';
import { INK, type Mark, WIDTH } from './chart.js';
import type { Hatching } from './hatching.js';
import { type Label, type Layout, NOTE_OFFSET, type Panel, type PlacedAxis, TICK_ROOM } from './layout.js';
import { FONT, FONT_SIZE } from './text.js';

/** The area of the square around a symbol. */
const POINT_SIZE = 50;

const CONFIG: Vega.Config = {
  text: { font: FONT, fontSize: FONT_SIZE, fill: INK, baseline: 'middle' },
  axis: {
    aria: false,
    grid: true,
    gridColor: '#dfe2e6',
    gridWidth: 0.6,
    domainColor: '#5b5f66',
    tickColor: '#5b5f66',
    tickSize: TICK_ROOM / 2,
    labelPadding: TICK_ROOM / 2,
    labelFont: FONT,
    labelFontSize: FONT_SIZE,
    labelColor: INK,
  },
};

/** The values of the channels of one thing that Vega draws. */
type Item = Readonly<Record<string, string | number | readonly number[] | undefined>>;

/** Items that one Vega mark draws. They have the same channels. */
interface Layer {
  readonly type: 'rect' | 'rule' | 'line' | 'symbol' | 'text';
  readonly items: Item[];
}

export function specificationOf({ height, panels, marks, labels }: Layout, hatching: Hatching): Vega.Spec {
  const frame = [...layersOf(marks, hatching), { type: 'text', items: labels.map(labelItem) } as const];
  return {
    width: WIDTH,
    height,
    padding: 0,
    autosize: 'none',
    background: 'white',
    config: CONFIG,
    marks: [...panels.map((panel) => panelGroup(panel, hatching)), groupOf(frame, [])],
  };
}

function panelGroup({ left, top, height, x, y, marks }: Panel, hatching: Hatching): Vega.GroupMark {
  const scale = (name: string, { kind, domain }: PlacedAxis, range: number[]): Vega.Scale =>
    kind === 'log'
      ? { name, type: 'log', domain: [...domain], range }
      : { name, type: 'linear', domain: [...domain], range, zero: false };
  const axis = (name: string, { ticks }: PlacedAxis, orient: Vega.AxisOrient): Vega.Axis => {
    const values = ticks.map(({ value }) => value);
    const labels = JSON.stringify(ticks.map(({ label }) => label));
    const text = { signal: `${labels}[indexof(${JSON.stringify(values)}, datum.value)]` };
    return { scale: name, orient, values, encode: { labels: { update: { text } } } };
  };
  return {
    ...groupOf(layersOf(marks, hatching), y ? ['x', 'y'] : ['x']),
    encode: { enter: { x: { value: left }, y: { value: top }, width: { value: x.length }, height: { value: height } } },
    // Vega's axes take the extent of their grid lines from these signals.
    signals: [
      { name: 'width', value: x.length },
      { name: 'height', value: height },
    ],
    scales: [scale('x', x, [0, x.length]), ...(y ? [scale('y', y, [height, 0])] : [])],
    axes: [axis('x', x, 'bottom'), ...(y ? [axis('y', y, 'left')] : [])],
  };
}

/** `scaled` names the directions in which positions are values on an axis. */
function groupOf(layers: readonly Layer[], scaled: readonly string[]): Vega.GroupMark {
  const filled = layers.filter(({ items }) => items.length > 0);
  const channel = (field: string) => [
    field,
    { field, scale: scaled.find((axis) => [axis, `${axis}2`].includes(field)) },
  ];
  return {
    type: 'group',
    data: filled.map(({ items }, at) => ({ name: `layer${at}`, values: items })),
    marks: filled.map(({ type, items }, at) => ({
      type,
      from: { data: `layer${at}` },
      encode: { enter: Object.fromEntries(Object.keys(items[0]).map(channel)) },
    })),
  };
}

/** Bars lie lowest, and then come rules, curves, points and notes. */
function layersOf(marks: readonly Mark[], hatching: Hatching): Layer[] {
  const all = <Type extends Mark['type']>(type: Type) =>
    marks.filter((mark): mark is Extract<Mark, { type: Type }> => mark.type === type);
  const bars = all('bar').map(({ x, x2, y, height, look, tip }) => ({
    ...{ x, x2, yc: y, height, description: tip },
    fill: look.isHollow ? 'white' : hatching.fill(look),
    stroke: tip === undefined && look.hatch === undefined ? undefined : look.isHollow ? look.colour : INK,
    strokeWidth: look.isHollow ? 1.2 : 0.4,
  }));
  const rules = all('rule').map(({ x, x2, y, y2, look }) => ({
    ...{ x, x2, y, y2 },
    ...{ stroke: look.colour, strokeDash: look.dash, strokeWidth: 1.2 },
  }));
  const curves = all('curve').map(({ points, look }) =>
    points.map(({ x, y }) => ({ x, y, stroke: look.colour, strokeDash: look.dash, strokeWidth: 1.4 })),
  );
  const points = all('point').map(({ x, y, look, size = POINT_SIZE, tip }) => ({
    ...{ x, y, size, shape: look.shape, description: tip },
    fill: look.isHollow ? 'transparent' : look.colour,
    stroke: look.isHollow ? look.colour : INK,
    strokeWidth: look.isHollow ? 1.2 : 0.3,
  }));
  return [
    { type: 'rect', items: bars },
    { type: 'rule', items: rules },
    ...curves.map((items) => ({ type: 'line', items }) as const),
    { type: 'symbol', items: points },
    { type: 'text', items: all('note').map(({ x, y, text }) => ({ x, y, text, dx: NOTE_OFFSET })) },
  ];
}

function labelItem({ text, x, y, align, isBold, isTurned }: Label): Item {
  return { text, x, y, align, fontWeight: isBold ? 'bold' : undefined, angle: isTurned ? -90 : undefined };
}
