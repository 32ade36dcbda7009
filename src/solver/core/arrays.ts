/** A copy of `array` with room for at least `length` items. */
export function grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

export function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

/** The position of the lowest set bit of a word that is not 0. */
export function lowestBit(word: number): number {
  return highestBit(word & (0 - word));
}
