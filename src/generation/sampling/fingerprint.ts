/**
 * Packs the values of some variables into text and back. Each takes the bits that its declared range needs, so a
 * history of large instances stays small in the journal.
 */
export class FingerprintCodec {
  private readonly widths: Uint8Array;
  private readonly bytes: number;

  constructor(private readonly ranges: readonly (readonly [min: number, max: number])[]) {
    this.widths = Uint8Array.from(ranges, ([min, max]) => 32 - Math.clz32(max - min));
    this.bytes = Math.ceil(this.widths.reduce((sum, width) => sum + width, 0) / 8);
  }

  pack(values: ArrayLike<number>): string {
    const buffer = Buffer.alloc(this.bytes);
    let position = 0;
    this.widths.forEach((width, index) => {
      const offset = values[index] - this.ranges[index][0];
      for (let bit = 0; bit < width; bit++, position++)
        buffer[position >> 3] |= ((offset >>> bit) & 1) << (position & 7);
    });
    return buffer.toString('base64url');
  }

  /** Returns undefined if the fingerprint has the wrong length, which means that it was made for other variables. */
  unpack(fingerprint: string): number[] | undefined {
    const buffer = Buffer.from(fingerprint, 'base64url');
    if (buffer.length !== this.bytes) return undefined;
    let position = 0;
    return this.ranges.map(([min], index) => {
      let offset = 0;
      for (let bit = 0; bit < this.widths[index]; bit++, position++) {
        offset |= ((buffer[position >> 3] >> (position & 7)) & 1) << bit;
      }
      return min + (offset >>> 0);
    });
  }
}
