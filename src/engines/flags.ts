import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';

/** The words a flag takes, or `count` for a positive integer. */
type Accepted = readonly string[] | 'count';
type Values<S> = { [K in keyof S]?: S[K] extends readonly (infer Word)[] ? Word : number };

/** Reads flags written `--name=value` or `--name value`. */
export function parseFlags<const S extends Record<string, Accepted>>(
  solver: string,
  flags: readonly string[],
  known: S,
): Values<S> {
  const words = flags.flatMap((flag) => flag.trim().split(/[=\s]+/));
  const values: Record<string, string | number> = {};
  for (let at = 0; at < words.length; at += 2) {
    const [name, text = ''] = words.slice(at, at + 2);
    if (!Object.hasOwn(known, name)) {
      const names = Object.keys(known);
      throw new InputError(
        `${solver} has no flag "${name}".${didYouMean(name, names) || ` It has ${names.join(', ')}.`}`,
      );
    }
    const accepted = known[name];
    if (accepted === 'count' ? !/^[1-9]\d{0,14}$/.test(text) : !accepted.includes(text)) {
      const wanted = accepted === 'count' ? 'a positive integer' : `one of ${accepted.join(', ')}`;
      throw new InputError(`${solver}: ${name} takes ${wanted}, not "${text}"`);
    }
    values[name] = accepted === 'count' ? Number(text) : text;
  }
  return values as Values<S>;
}
