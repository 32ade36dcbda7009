import { csvText } from '../store/csv.js';
import { svgOf } from './drawing/svg.js';
import type { Figure } from './figures/figure.js';
import { html, type Markup, trusted } from './html.js';

const LONGEST_NAME = 120;

/** Draws the figures of one report. Each is drawn once, and that SVG goes both into the page and into its file. */
export class Gallery {
  /** Most reports write no files, so a CSV is made only when it is asked for. */
  private readonly files = new Map<string, () => string>();

  /** `owner` names the run or ranking that the figures are about, where a report has several with such figures. */
  async show(figures: readonly Figure[], owner?: string): Promise<Markup> {
    const shown: Markup[] = [];
    for (const figure of figures) {
      const name = this.freeName(`${figure.name} ${owner ?? ''}`, 'svg');
      const svg = await svgOf({ ...figure, name });
      this.files.set(`${name}.svg`, () => svg).set(`${name}.csv`, () => csvText(figure.columns, figure.numbers));
      shown.push(html`<figure><h3>${figure.title}</h3>${trusted(svg)}
<figcaption>${figure.caption} <a download="${name}.svg" href="#">Save as SVG</a></figcaption></figure>`);
    }
    return html`<div class="figures">${shown}</div>`;
  }

  /** Adds a file that is no figure. */
  keep(name: string, extension: string, content: string): void {
    this.files.set(`${this.freeName(name, extension)}.${extension}`, () => content);
  }

  /** What `--figures` writes, by file name. */
  contents(): Map<string, string> {
    return new Map([...this.files].map(([name, content]) => [name, content()]));
  }

  /** Lower-case letters, digits and hyphens suit every file system, shell and LaTeX. */
  private freeName(text: string, extension: string): string {
    const letters = text
      .normalize('NFKD')
      .replaceAll(/\p{Mark}/gu, '')
      .toLowerCase();
    const plain = (letters.slice(0, LONGEST_NAME).match(/[a-z\d]+/g) ?? []).join('-');
    let name = plain;
    for (let copy = 2; this.files.has(`${name}.${extension}`); copy++) name = `${plain}-${copy}`;
    return name;
  }
}
