import { z } from 'zod';

const UNITS: readonly (readonly [names: RegExp, seconds: number])[] = [
  [/^(ms|msecs?|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)?$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 7 * 86_400],
];
const BYTES: Readonly<Record<string, number>> = { '': 2 ** 20, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };

/** Node's timers hold 2³¹ ms, a little under 25 days. */
const MAX_SECONDS = 24 * 86_400;

/** Seconds from `90`, `500ms`, `1h30m`, `1 hour and 30 minutes`, or Slurm's `01:30:00` and `2-12:00:00`. */
export function parseDuration(value: string | number): number | undefined {
  if (typeof value === 'number') return value >= 0 ? value : undefined;
  const text = value
    .trim()
    .toLowerCase()
    .replace(
      /^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/,
      (_, days = 0, hours, minutes, seconds) => `${days}d${hours}h${minutes}m${seconds}s`,
    )
    .replaceAll(/(?<=[a-z])(,? and |, ?)/g, ' ')
    .replaceAll(/\s+/g, ' ');
  if (!/^(\d+(\.\d+)?|\.\d+)$|^((\d+(\.\d+)?|\.\d+) ?[a-z]+ ?)+$/.test(text)) return undefined;
  let seconds = 0;
  for (const [, amount, name] of text.matchAll(/([\d.]+) ?([a-z]*)/g)) {
    const unit = UNITS.find(([names]) => names.test(name));
    if (!unit) return undefined;
    seconds += Number(amount) * unit[1];
  }
  return Math.round(seconds * 1e6) / 1e6;
}

/** Bytes from `8GB`, `512MiB` or a number of megabytes. Units are powers of 1024, as in Slurm and runsolver. */
export function parseMemory(value: string | number): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?)?$/.exec(String(value).trim().toLowerCase());
  return match ? Math.round(Number(match[1]) * BYTES[match[2] ?? '']) : undefined;
}

export function formatMemory(bytes: number): string {
  return bytes % BYTES.g === 0 ? `${bytes / BYTES.g}GB` : `${Math.ceil(bytes / BYTES.m)}MB`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${Number(seconds.toPrecision(2))}s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole}s`;
  const parts = [
    [Math.floor(whole / 86_400), 'd'],
    [Math.floor(whole / 3600) % 24, 'h'],
    [Math.floor(whole / 60) % 60, 'm'],
    [whole % 60, 's'],
  ] as const;
  const first = parts.findIndex(([amount]) => amount > 0);
  return parts
    .slice(first, first + 2)
    .filter(([amount]) => amount > 0)
    .map(([amount, unit]) => `${amount}${unit}`)
    .join('');
}

function quantity(parse: (value: string | number) => number | undefined, expected: string) {
  return z.union([z.number(), z.string()], { error: `expected ${expected}` }).transform((value, context) => {
    const amount = parse(value);
    if (amount !== undefined) return amount;
    context.addIssue({ code: 'custom', message: `expected ${expected}, not ${JSON.stringify(value)}` });
    return z.NEVER;
  });
}

const anyDuration = quantity(parseDuration, 'seconds or a duration such as 500ms, 20m, 1h30m or 01:30:00');

export const duration = anyDuration.refine((seconds) => seconds <= MAX_SECONDS, 'must be at most 24d');

export const positiveDuration = duration.refine((seconds) => seconds > 0, 'must be more than 0');

/** Summed over cores, so no timer bounds it. */
export const cpuDuration = anyDuration.refine((seconds) => seconds > 0, 'must be more than 0');

/** Percentages are written with or without their sign. */
export const percentage = quantity(
  (value) => (/^\d+(\.\d+)? ?%?$/.test(String(value).trim()) ? Number.parseFloat(String(value)) : undefined),
  'a percentage, such as 5%',
);

export const memory = quantity(parseMemory, 'megabytes or a size such as 512MB or 8GB').refine(
  (bytes) => bytes >= 64 * BYTES.m,
  'must be at least 64MB (a bare number counts megabytes)',
);
