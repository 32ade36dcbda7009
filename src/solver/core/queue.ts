/** The propagators waiting to run: first in, first out, with the costly ones after all others. */
export class Queue {
  private readonly waiting: Uint8Array;
  /** Two linked lists. The last two entries are their heads; -1 ends a list. */
  private readonly next: Int32Array;
  private readonly tails: Int32Array;
  private readonly count: number;

  constructor(private readonly costly: Uint8Array) {
    this.count = costly.length;
    this.waiting = new Uint8Array(this.count);
    this.next = new Int32Array(this.count + 2).fill(-1);
    this.tails = Int32Array.of(this.count, this.count + 1);
  }

  add(id: number): void {
    if (this.waiting[id] === 1) return;
    this.waiting[id] = 1;
    const lane = this.costly[id];
    this.next[this.tails[lane]] = id;
    this.next[id] = -1;
    this.tails[lane] = id;
  }

  /** Returns -1 when empty. The propagator cannot be added again until it is released. */
  take(): number {
    const { next, count } = this;
    const lane = next[count] >= 0 ? 0 : 1;
    const id = next[count + lane];
    if (id < 0) return id;
    next[count + lane] = next[id];
    if (next[id] < 0) this.tails[lane] = count + lane;
    return id;
  }

  release(id: number): void {
    this.waiting[id] = 0;
  }

  clear(): void {
    for (let id = this.take(); id >= 0; id = this.take()) this.release(id);
  }
}
