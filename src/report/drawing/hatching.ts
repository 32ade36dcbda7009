// Patterns that tell areas apart when their colours are printed in grey.
import { html, type Markup } from '../html.js';
import { INK, type Look } from './chart.js';

const TILE = 6;
const RISING = 'M-1 1l2-2M0 6l6-6M5 7l2-2';
const FALLING = 'M-1 5l2 2M0 0l6 6M5-1l2 2';

/** The path of each pattern in its tile, and the width of the stroke. The first is plain. */
const HATCHES: readonly (readonly [path: string, width: number])[] = [
  ['', 0],
  [RISING, 0.8],
  ['M1 1.5h1M4 4.5h1', 1],
  [FALLING, 0.8],
  ['M0 1.5h6M0 4.5h6', 0.7],
  [RISING + FALLING, 0.6],
  ['M1.5 0v6M4.5 0v6', 0.7],
  ['M0 3h6M3 0v6', 0.7],
  [RISING, 2.2],
  ['M0 1.5h3M3 4.5h3', 3],
  [FALLING, 2.2],
  ['M1.5 3h3', 3],
  ['M0 3h6', 2.5],
  ['M0 4.5l3-3l3 3', 0.8],
];

/** Gives the areas of one chart their fills, and collects the patterns that those refer to. */
export class Hatching {
  private readonly patterns = new Map<string, Markup>();

  /** `prefix` keeps the identifiers of charts on one page apart. */
  constructor(private readonly prefix: string) {}

  fill({ colour, hatch = 0 }: Look): string {
    const [path, width] = HATCHES[hatch % HATCHES.length];
    if (!path) return colour;
    const id = `${this.prefix}-${hatch}-${colour.slice(1)}`;
    this.patterns.set(
      id,
      html`<pattern id="${id}" width="${TILE}" height="${TILE}" patternUnits="userSpaceOnUse"><rect width="${TILE}" height="${TILE}" fill="${colour}"/><path d="${path}" fill="none" stroke="${isDark(colour) ? 'white' : INK}" stroke-width="${width}"/></pattern>`,
    );
    return `url(#${id})`;
  }

  definitions(): Markup {
    return html`<defs>${[...this.patterns.values()]}</defs>`;
  }
}

/** `colour` has the form `#rrggbb`. */
function isDark(colour: string): boolean {
  const [red, green, blue] = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}
