import { Error as ERRORS_ONLY, logger, parse, View } from 'vega';
import { type Config, compile, type TopLevelSpec } from 'vega-lite';
import { html, type Markup, trusted } from './html.js';

/** Narrow enough to read on a phone, and to fill one column of a paper. */
const WIDTH = 440;

export interface Figure {
  readonly title: string;
  readonly caption: string;
  readonly spec: TopLevelSpec;
}

const CONFIG: Config = {
  font: 'Helvetica, Arial, sans-serif',
  autosize: { type: 'fit-x', contains: 'padding' },
  padding: 8,
  view: { stroke: null, continuousWidth: WIDTH, continuousHeight: 250, discreteHeight: { step: 30 } },
  axis: {
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    gridColor: '#e8eaed',
    labelLimit: 200,
    tickCount: 6,
  },
  legend: {
    orient: 'bottom',
    direction: 'horizontal',
    columns: 2,
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    labelLimit: 170,
  },
  mark: { color: '#0072b2' },
  range: { category: ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#7f7f7f', '#b8a900'] },
};

/** Draws a figure now, so that the page needs no script to show it. */
export async function drawFigure({ title, caption, spec }: Figure): Promise<Markup> {
  // Vega-Lite warns that it cannot fit a height given in steps, even when only the width is to be fitted.
  const compiled = compile({ ...spec, config: CONFIG }, { logger: logger(ERRORS_ONLY) });
  const view = new View(parse(compiled.spec, { legend: { layout: { anchor: 'end' } } }), { renderer: 'none' });
  const svg = await view.toSVG().finally(() => view.finalize());
  // Browsers show a <title> on hover. Vega has escaped the label already.
  const withTooltips = svg.replaceAll(/<path aria-label="([^"]*)"([^>]*)\/>/g, '<path$2><title>$1</title></path>');
  const file = `${title.toLowerCase().replaceAll(/[^a-z0-9]+/g, '-')}.svg`;
  const address = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  return html`<figure><h3>${title}</h3>${trusted(withTooltips)}
<figcaption>${caption} <a download="${file}" href="${address}">Save as SVG</a></figcaption></figure>`;
}

/** At most `limit` items, evenly spaced and ending with the last, so that a long run gives a page of bounded size. */
export function thinned<Item>(items: readonly Item[], limit: number): readonly Item[] {
  if (items.length <= limit) return items;
  return Array.from({ length: limit }, (_, index) => items[Math.round((index * (items.length - 1)) / (limit - 1))]);
}
