/** `1 instance`, `2 instances`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** One word of a command that a user may paste into a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

export const SPAN = /^\s*(-?\d+(?:\.\d+)?)\s*\.\.\s*(-?\d+(?:\.\d+)?)\s*$/;

/** The ends of `5..20`. */
export function spanOf(text: string): [number, number] | undefined {
  const ends = SPAN.exec(text);
  return ends ? [Number(ends[1]), Number(ends[2])] : undefined;
}

/** `a, b and c`. */
export function joined(phrases: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(phrases);
}

const MOST_LISTED = 8;

/** The first few of some words, and how many more there are. */
export function listed(words: readonly string[], most = MOST_LISTED, separator = ', '): string {
  const distinct = [...new Set(words)];
  return (
    distinct.slice(0, most).join(separator) +
    (distinct.length > most ? `${separator}and ${distinct.length - most} more` : '')
  );
}

/** At least `least` backticks, and more than any run of them in the text, so that the text cannot close its Markdown code. */
export function fenceFor(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
}
