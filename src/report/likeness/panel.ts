// One small chart of a quantity. A report may have a hundred, so they are drawn here and not by Vega, which is slower.
import { clamp } from '../../instance/numbers.js';
import { html, type Markup } from '../html.js';
import { thinned } from '../thinned.js';
import { type Quantity, rangeOf, type Spread } from './quantities.js';

const [WIDTH, LEFT, RIGHT] = [220, 58, 215];
const SAMPLES = { label: 'samples', colour: '#3c4043', top: 2, height: 24, most: 8 };
const INSTANCES = { label: 'instances', colour: '#009e73', top: 31, height: 45, most: 15 };
const AXIS = 79;
/** Positive numbers that differ by more than this factor get a log scale. */
const LOG_RATIO = 200;

export function panel({ name, kind, samples, instances, below, above, outside }: Quantity): Markup {
  const [low, high] = rangeOf([...samples, ...instances]);
  const isLog = low > 0 && high / low > LOG_RATIO;
  const scale = isLog ? Math.log : Number;
  const x = (value: number): number =>
    rounded(LEFT + ((RIGHT - LEFT) * (scale(value) - scale(low))) / (scale(high) - scale(low)));
  const lane = ({ label, colour, top, height, most }: typeof SAMPLES, spreads: readonly Spread[]): Markup => {
    const shown = thinned(
      spreads.toSorted((a, b) => a.mean - b.mean),
      most,
    );
    const marks = shown.map(({ min, mean, max, deviation }, at) => {
      const y = rounded(top + (height * (at + 0.5)) / shown.length);
      const line = (from: number, to: number): string => `M${x(clamp(from, min, max))} ${y}H${x(clamp(to, min, max))}`;
      return { range: line(min, max), bulk: line(mean - deviation, mean + deviation), dot: `M${x(mean)} ${y}h.01` };
    });
    const [least, greatest] = rangeOf(spreads);
    const path = (part: keyof (typeof marks)[number]): string => marks.map((mark) => mark[part]).join('');
    return html`<g stroke="${colour}"><title>${label}: ${shortNumber(least)} to ${shortNumber(greatest)}</title>
<text y="${top + height / 2 + 4}" fill="${colour}" stroke="none">${label}</text>
<path d="${path('range')}" stroke-width=".7" opacity=".5"/><path d="${path('bulk')}" stroke-width="2" opacity=".55"/>
<path d="${path('dot')}" stroke-width="4" stroke-linecap="round"/></g>`;
  };
  const [from, to] = rangeOf(samples).map(x);
  const side = below === 0 ? 'above' : above === 0 ? 'below' : 'outside';
  const flag =
    outside > 0
      ? html`<figcaption class="outside">${outside} of ${instances.length} ${outside === 1 ? 'goes' : 'go'} ${side}</figcaption>`
      : html`<figcaption>Within the samples' range</figcaption>`;
  return html`<figure><h4>${breakable(name)} ${kind !== 'value' && html`<span>${kind}</span>`}</h4>
<svg viewBox="0 0 ${WIDTH} ${AXIS + 14}" role="img" aria-label="${name}, ${kind}">
<rect x="${rounded(from - 2)}" width="${rounded(to - from + 4)}" height="${AXIS}" fill="#e9ecf0"/>
${lane(SAMPLES, samples)}${lane(INSTANCES, instances)}
<path d="M${LEFT} ${AXIS + 3}v-3H${RIGHT}v3" fill="none" stroke="#8d9199"/>
<g fill="#5b5f66" transform="translate(0 ${AXIS + 13})">${isLog && html`<text>log scale</text>`}<text x="${LEFT - 2}">${shortNumber(low)}</text><text x="${RIGHT + 2}" text-anchor="end">${shortNumber(high)}</text></g>
</svg>${flag}</figure>`;
}

/** A long name may wrap after each underscore and dot. */
export function breakable(name: string): Markup {
  return html`${name.split(/(?<=[_.])/).map((part) => html`${part}<wbr>`)}`;
}

export function shortNumber(value: number): string {
  if (Math.abs(value) >= 1e9) return value.toExponential(2);
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

function rounded(coordinate: number): number {
  return Math.round(10 * coordinate) / 10;
}
