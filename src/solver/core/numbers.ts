/** An index into {@link Numbers}. */
export type Slot = number;

/** The state of propagators: exact integers up to 2^53 that backtracking restores, each saved once per level. */
export class Numbers {
  /** A slot's value, followed by the epoch in which it was last saved. */
  values = new Float64Array(256);
  /** Setting this back frees the slots allocated since. */
  used = 0;
  private saved = new Float64Array(256);
  private savedSize = 0;
  private epoch = 0;

  /** Slots allocated in a row lie two apart. */
  allocate(value: number): Slot {
    if (this.used === this.values.length) this.values = doubled(this.values);
    const slot = this.used;
    this.values[slot] = value;
    this.used += 2;
    return slot;
  }

  /** Slots for `count` set bits, 32 to a slot. */
  allocateBits(count: number): Slot {
    const first = this.used;
    for (let left = count; left > 0; left -= 32) this.allocate(left >= 32 ? -1 : ~(-1 << left));
    return first;
  }

  get(slot: Slot): number {
    return this.values[slot];
  }

  set(slot: Slot, value: number): void {
    const { values } = this;
    if (values[slot + 1] !== this.epoch) this.save(slot);
    values[slot] = value;
  }

  /** {@link set} for values that seldom change. */
  update(slot: Slot, value: number): void {
    if (this.values[slot] !== value) this.set(slot, value);
  }

  mark(): number {
    this.epoch++;
    return this.savedSize;
  }

  undoTo(mark: number): void {
    const { values, saved } = this;
    for (let at = this.savedSize - 2; at >= mark; at -= 2) values[saved[at] | 0] = saved[at + 1];
    this.savedSize = mark;
    this.epoch++;
  }

  private save(slot: Slot): void {
    const at = this.savedSize;
    if (at === this.saved.length) this.saved = doubled(this.saved);
    this.saved[at] = slot;
    this.saved[at + 1] = this.values[slot];
    this.savedSize = at + 2;
    this.values[slot + 1] = this.epoch;
  }
}

function doubled(array: Float64Array): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(2 * array.length);
  larger.set(array);
  return larger;
}
