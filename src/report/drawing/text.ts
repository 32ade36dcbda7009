// How much room text takes. No font is at hand when a chart is drawn, and the reader's may be any of several.

export const FONT = 'Helvetica, Arial, sans-serif';
/** This is 7.4 points when a chart is printed in one column. */
export const FONT_SIZE = 11;
export const LINE_HEIGHT = 13.5;
/** Bold text is at most this much wider. */
export const BOLD_FACTOR = 1.2;

/** Upper bounds on widths in ems. They hold for DejaVu Sans, which is the widest of the usual stand-ins for Helvetica. */
const WIDTHS: readonly (readonly [characters: RegExp, ems: number])[] = [
  [/\p{Mark}/u, 0],
  [/[ijlIJ .,:;'|/\\]/, 0.34],
  [/[frt()[\]!-]/, 0.42],
  [/[mwMW%@]/, 1],
  [/[a-z\d_]/, 0.64],
  [/[ -~]/, 0.84],
];
const OTHER_EMS = 1.25;

/** Where a line may end, from the best places to the worst: after a space, after punctuation, and anywhere. */
const BREAKS = [/(?<= )/, /(?<=\w[-_/\\.,:=])/, /(?=\P{Mark})/u];

export function textWidth(text: string): number {
  let ems = 0;
  for (const character of text.normalize('NFD')) ems += WIDTHS.find(([set]) => set.test(character))?.[1] ?? OTHER_EMS;
  return ems * FONT_SIZE;
}

/** The whole text, in lines that are no wider than `width`. */
export function wrapped(text: string, width: number): string[] {
  const fits = (line: string): boolean => textWidth(line.trimEnd()) <= width;
  const pieces = BREAKS.reduce(
    (sofar, place) => sofar.flatMap((piece) => (fits(piece) ? piece : piece.split(place))),
    [text.replaceAll(/\s+/g, ' ').trim()],
  );
  const lines: string[] = [];
  for (const piece of pieces) {
    if (lines.length > 0 && fits(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trimEnd());
}

export function widest(lines: readonly string[]): number {
  return Math.max(0, ...lines.map(textWidth));
}
