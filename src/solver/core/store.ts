import type { Range } from '../variables.js';
import { bitCount, grown, highestBit, lowestBit } from './arrays.js';
import type { Event, View } from './view.js';
import { WideDomain } from './wide-domain.js';

const MAX_BITSET_SPAN = 2 ** 13;

// The flags of a variable.
const BITSET = 1;
const WIDE = 2;
const HOLES = BITSET | WIDE;
const REPORTS_FIX = 4;

/**
 * The domains of all variables, and the trail of changes to them.
 *
 * A variable is four cells: the minimum of its view, the minimum of its mirror, where its holes are kept, and flags.
 * It starts as bare bounds, which is all that a constant or a Boolean ever needs, and gets a bitset or a
 * {@link WideDomain} with its first hole. Both bounds are always members; bits outside them mean nothing.
 *
 * Methods on bounds take any view, those on single values an unmirrored one. A method that narrows a domain returns
 * false, and changes nothing, when no value would be left.
 */
export class Store {
  cells: Int32Array;
  variableCount = 0;
  /** Pairs of an event and its detail: how far a minimum rose (modulo 2^32), or the value removed. */
  trail: Int32Array = new Int32Array(1024);
  trailSize = 0;
  private bits: Int32Array = new Int32Array(64);
  private wordsUsed = 0;
  private readonly declared: (readonly Range[])[] = [];
  private readonly wide: WideDomain[] = [];

  constructor(expectedVariables: number) {
    this.cells = new Int32Array(4 * expectedVariables + 64);
  }

  add(ranges: readonly Range[]): View {
    const x = 4 * this.variableCount++;
    if (x === this.cells.length) this.cells = grown(this.cells, x + 4);
    this.cells[x] = ranges[0][0];
    this.cells[x + 1] = 1 - ranges[ranges.length - 1][1];
    this.declared.push(ranges);
    if (ranges.length > 1) this.allowHoles(x);
    return x;
  }

  /** Fix events are only recorded for variables that ask. */
  reportFix(x: View): void {
    this.cells[x | 3] |= REPORTS_FIX;
  }

  min(x: View): number {
    return this.cells[x];
  }

  max(x: View): number {
    return 1 - this.cells[x ^ 1];
  }

  isFixed(x: View): boolean {
    return this.cells[x] + this.cells[x ^ 1] === 1;
  }

  isBoolean(x: View): boolean {
    return this.cells[x] >= 0 && this.cells[x ^ 1] >= 0;
  }

  isTrue(literal: View): boolean {
    return this.cells[literal] > 0;
  }

  isFalse(literal: View): boolean {
    return this.cells[literal ^ 1] > 0;
  }

  has(x: View, value: number): boolean {
    const { cells } = this;
    if (value < cells[x] || value + cells[x + 1] > 1) return false;
    const flags = cells[x + 3];
    if (flags & BITSET) {
      const bit = (cells[x + 2] + value) | 0;
      return (this.bits[bit >> 5] & (1 << bit)) !== 0;
    }
    return (flags & WIDE) === 0 || this.wide[cells[x + 2]].has(value);
  }

  /** The least member above `value`, or something above the maximum when there is none. */
  next(x: View, value: number): number {
    const { cells } = this;
    if (value < cells[x]) return cells[x];
    return value + cells[x + 1] >= 1 || (cells[x + 3] & HOLES) === 0 ? value + 1 : this.ceiling(x, value + 1);
  }

  /** The greatest member below `value`, which lies above the minimum and not above the maximum. */
  previous(x: View, value: number): number {
    return (this.cells[x + 3] & HOLES) === 0 ? value - 1 : this.floor(x, value - 1);
  }

  /** The number of values. Single values removed from a very wide domain still count. */
  size(x: View): number {
    const { cells, bits } = this;
    const min = cells[x];
    const max = 1 - cells[x + 1];
    const flags = cells[x + 3];
    if (flags & WIDE) return this.wide[cells[x + 2]].count(min, max);
    if ((flags & BITSET) === 0) return max - min + 1;
    const first = (cells[x + 2] + min) | 0;
    const last = (cells[x + 2] + max) | 0;
    let size = 0;
    let word = bits[first >> 5] & (-1 << first);
    for (let at = first >> 5; at < last >> 5; word = bits[++at]) size += bitCount(word);
    return size + bitCount(word << (31 - (last & 31)));
  }

  /** The member with `rank` others below it, for a rank below {@link size}. */
  nth(x: View, rank: number): number {
    const { cells, bits } = this;
    const flags = cells[x + 3];
    if (flags & WIDE) return this.wide[cells[x + 2]].nth(cells[x], rank);
    if ((flags & BITSET) === 0) return cells[x] + rank;
    const first = (cells[x + 2] + cells[x]) | 0;
    let left = rank;
    let at = first >> 5;
    let word = bits[at] & (-1 << first);
    for (; bitCount(word) <= left; word = bits[++at]) left -= bitCount(word);
    for (; left > 0; left--) word &= word - 1;
    return (32 * at + lowestBit(word) - cells[x + 2]) | 0;
  }

  /** The members as the bits of a word, for a variable declared within 0..31. */
  mask(x: View): number {
    const { cells } = this;
    const min = cells[x];
    let members = -1 >>> (30 + cells[x + 1] + min);
    if (cells[x + 3] & BITSET) {
      const bit = (cells[x + 2] + min) | 0;
      members &= this.bits[bit >> 5] >> bit;
    }
    return members << min;
  }

  /** Keeps only the members whose bits are set in `mask`. */
  keep(x: View, mask: number): boolean {
    const members = this.mask(x);
    const kept = members & mask;
    if (kept === members) return true;
    if (kept === 0) return false;
    this.setMin(x, lowestBit(kept));
    this.setMax(x, highestBit(kept));
    for (let lost = this.mask(x) & ~kept; lost !== 0; lost &= lost - 1) this.remove(x, lowestBit(lost));
    return true;
  }

  setMin(x: View, value: number): boolean {
    return value <= this.cells[x] || this.raise(x, value);
  }

  setMax(x: View, value: number): boolean {
    return this.setMin(x ^ 1, 1 - value);
  }

  setTrue(literal: View): boolean {
    return this.setMin(literal, 1);
  }

  setFalse(literal: View): boolean {
    return this.setMin(literal ^ 1, 1);
  }

  assign(x: View, value: number): boolean {
    return this.has(x, value) && this.setMin(x, value) && this.setMax(x, value);
  }

  remove(x: View, value: number): boolean {
    return !this.has(x, value) || this.removeMember(x, value);
  }

  /** {@link setMin} for a value known to be above the minimum. */
  raise(x: View, value: number): boolean {
    const { cells } = this;
    const max = 1 - cells[x ^ 1];
    if (value > max) return false;
    const flags = cells[x | 3];
    let min = value | 0;
    if (flags & HOLES) min = x & 1 ? 1 - this.floor(x ^ 1, 1 - min) : this.ceiling(x, min);
    this.record(x, (min - cells[x]) | 0);
    cells[x] = min;
    if (flags & REPORTS_FIX && min === max) this.record((x & ~3) | 2, 0);
    return true;
  }

  record(event: Event, detail: number): void {
    const at = this.trailSize;
    if (at === this.trail.length) this.trail = grown(this.trail, at + 2);
    const { trail } = this;
    trail[at] = event;
    trail[at + 1] = detail;
    this.trailSize = at + 2;
  }

  undoTo(mark: number): void {
    const { cells, trail } = this;
    for (let at = this.trailSize - 2; at >= mark; at -= 2) {
      const event = trail[at];
      const detail = trail[at + 1];
      if ((event & 3) !== 3) {
        cells[event] = (cells[event] - detail) | 0;
      } else if (cells[event] & BITSET) {
        const bit = (cells[event - 1] + detail) | 0;
        this.bits[bit >> 5] |= 1 << bit;
      } else {
        this.wide[cells[event - 1]].removed.delete(detail);
      }
    }
    this.trailSize = mark;
  }

  /** Merges the moves of each bound in a stretch of the trail, and returns where the stretch now ends. */
  compact(start: number, end: number): number {
    const { trail } = this;
    const places = new Int32Array(4 * this.variableCount);
    let size = start;
    for (let at = start; at < end; at += 2) {
      const event = trail[at];
      if ((event & 3) !== 3 && places[event] > 0) {
        trail[places[event]] += trail[at + 1];
      } else {
        trail[size++] = event;
        places[event] = size;
        trail[size++] = trail[at + 1];
      }
    }
    trail.copyWithin(size, end, this.trailSize);
    this.trailSize -= end - size;
    return size;
  }

  private removeMember(x: View, value: number): boolean {
    const { cells } = this;
    if (value === cells[x]) return this.raise(x, value + 1);
    if (value + cells[x + 1] === 1) return this.raise(x + 1, 2 - value);
    if ((cells[x + 3] & HOLES) === 0) this.allowHoles(x);
    if (cells[x + 3] & BITSET) {
      const bit = (cells[x + 2] + value) | 0;
      this.bits[bit >> 5] &= ~(1 << bit);
    } else {
      this.wide[cells[x + 2]].removed.add(value);
    }
    this.record(x + 3, value);
    return true;
  }

  private ceiling(x: View, value: number): number {
    const { cells, bits } = this;
    if (cells[x + 3] & WIDE) return this.wide[cells[x + 2]].ceiling(value) | 0;
    const bit = (cells[x + 2] + value) | 0;
    let at = bit >> 5;
    let word = bits[at] & (-1 << bit);
    while (word === 0) word = bits[++at];
    return ((at << 5) + lowestBit(word) - cells[x + 2]) | 0;
  }

  private floor(x: View, value: number): number {
    const { cells, bits } = this;
    if (cells[x + 3] & WIDE) return this.wide[cells[x + 2]].floor(value) | 0;
    const bit = (cells[x + 2] + value) | 0;
    let at = bit >> 5;
    let word = bits[at] & ~(-2 << bit);
    while (word === 0) word = bits[--at];
    return ((at << 5) + highestBit(word) - cells[x + 2]) | 0;
  }

  private allowHoles(x: View): void {
    const ranges = this.declared[x >> 2];
    const min = ranges[0][0];
    const span = ranges[ranges.length - 1][1] - min + 1;
    if (span > MAX_BITSET_SPAN) {
      this.cells[x + 2] = this.wide.push(new WideDomain(ranges)) - 1;
      this.cells[x + 3] |= WIDE;
      return;
    }
    const offset = 32 * this.wordsUsed - min;
    this.wordsUsed += (span + 31) >> 5;
    if (this.wordsUsed > this.bits.length) this.bits = grown(this.bits, this.wordsUsed);
    for (const [from, to] of ranges) {
      for (let bit = offset + from; bit <= offset + to; bit = (bit | 31) + 1) {
        const last = Math.min(offset + to, bit | 31);
        this.bits[bit >> 5] |= (-1 << bit) & ~(-2 << last);
      }
    }
    this.cells[x + 2] = offset;
    this.cells[x + 3] |= BITSET;
  }
}
