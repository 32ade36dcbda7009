import { parse, View } from 'vega';
import { html, trusted } from '../html.js';
import { type Chart, PRINTED_MILLIMETRES, WIDTH } from './chart.js';
import { Hatching } from './hatching.js';
import { layOut } from './layout.js';
import { specificationOf } from './specification.js';

/** XML has no way to write these characters. */
const FORBIDDEN = /(?![\t\n\r])[\p{Control}\p{Surrogate}\uFFFE\uFFFF]/gu;

export interface Drawing {
  /** A plain name that no other drawing on the same page has. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly chart: Chart;
}

/** An SVG that needs no script and no other file. It can stand alone or inside a page. */
export async function svgOf({ name, title, caption, chart }: Drawing): Promise<string> {
  const layout = layOut(chart);
  const hatching = new Hatching(name);
  const view = new View(parse(specificationOf(layout, hatching)), { renderer: 'none' });
  const drawn = await view.toSVG().finally(() => view.finalize());
  const content = drawn
    .slice(drawn.indexOf('>') + 1, drawn.lastIndexOf('</svg>'))
    // Browsers show a <title> on hover. Vega has escaped the label already.
    .replaceAll(
      /<path aria-label="([^"]*)"(?: (?:role|aria-roledescription)="[^"]*")*([^>]*)\/>/g,
      '<path$2><title>$1</title></path>',
    );
  const height = ((PRINTED_MILLIMETRES * layout.height) / WIDTH).toFixed(2);
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${PRINTED_MILLIMETRES}mm" height="${height}mm" viewBox="0 0 ${WIDTH} ${layout.height}">
<title>${title}</title><desc>${caption}</desc>${hatching.definitions()}
${trusted(content)}</svg>
`.source.replaceAll(FORBIDDEN, '\uFFFD');
}
