// Users' names within the alphabets of other tools.

/** Whatever is not printable ASCII becomes its UTF-8 bytes, as in a URL. */
export function ascii(text: string): string {
  return text.replaceAll(/[^ -~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replaceAll(/../g, '%$&'));
}

/** ASCII letters and digits, with single underscores between them. */
export function identifier(text: string): string {
  const words = ascii(text.normalize('NFD').replaceAll(/\p{M}/gu, '')).match(/[A-Za-z0-9]+/g);
  return words?.join('_') ?? 'unnamed';
}

/** Cuts names to a length, and numbers each that would then repeat an earlier one in any letter case. */
export function distinct(names: readonly string[], maxLength = Number.POSITIVE_INFINITY): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name.slice(0, maxLength);
    for (let copy = 2; taken.has(unique.toLowerCase()); copy++) {
      unique = `${name.slice(0, maxLength - `_${copy}`.length)}_${copy}`;
    }
    taken.add(unique.toLowerCase());
    return unique;
  });
}
