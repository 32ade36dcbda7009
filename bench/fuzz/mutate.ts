import { pick, type Random, randomInteger } from '../../src/support/random.js';
import { NUMBERS } from './grammars.js';

const ODDITIES = [
  '"',
  "'",
  '%',
  '$',
  '#',
  '/*',
  '\\',
  'é',
  '\u{1F600}',
  '\n',
  '(',
  '[',
  '{',
  '-',
  '__proto__',
  'constructor',
];
const JSON_VALUES = [null, true, -1, 0, 0.5, 1e308, '', '../x', '__proto__', 'NaN', '-Infinity', [], {}, [null]];

/** Up to three edits: tokens are replaced, dropped, copied elsewhere or repeated many times, or the text is cut short. */
export function mutateText(text: string, random: Random): string {
  let tokens: string[] = text.match(/\w+|\s+|./gsu) ?? [];
  for (let edits = randomInteger(random, 0, 3); edits > 0 && tokens.length > 0; edits--) {
    const place = () => randomInteger(random, 0, tokens.length - 1);
    const stretch = (from: number) => tokens.slice(from, from + randomInteger(random, 1, 6)).join('');
    const at = place();
    const numbers = [...tokens.keys()].filter((index) => /^\d/.test(tokens[index]));
    tokens = pick(random, [
      () => tokens.with(at, pick(random, tokens)),
      () => tokens.with(at, pick(random, ODDITIES)),
      () => tokens.with(pick(random, numbers) ?? at, pick(random, NUMBERS)),
      () => tokens.with(pick(random, numbers) ?? at, pick(random, NUMBERS)),
      () => tokens.toSpliced(at, randomInteger(random, 1, 4)),
      () => tokens.toSpliced(at, 0, stretch(place())),
      () =>
        tokens.toSpliced(
          at,
          0,
          stretch(at)
            .slice(0, 40)
            .repeat(Math.ceil(30_000 ** (random() ** 3))),
        ),
      () => tokens.slice(0, at),
    ])();
  }
  return tokens.join('');
}

/** Replaces or drops one value somewhere inside. */
export function mutateJson(value: unknown, random: Random): unknown {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || random() < 0.1) return random() < 0.2 ? undefined : pick(random, JSON_VALUES);
  const key = pick(random, keys);
  const inner = mutateJson(Reflect.get(value as object, key), random);
  return Array.isArray(value) ? value.with(Number(key), inner) : { ...(value as object), [key]: inner };
}
