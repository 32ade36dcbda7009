const LANES = 3;

const laneOf = (cost: number): number => (cost <= 4 ? 0 : cost < 32 ? 1 : 2);

/** The propagators waiting to run: the cheapest lane first, and first in, first out within a lane. */
export class Queue {
  private readonly waiting: Uint8Array;
  private readonly lanes: Uint8Array;
  /** A linked list for each lane. The last entries are their heads; -1 ends a list. */
  private readonly next: Int32Array;
  private readonly tails: Int32Array;
  private readonly count: number;

  constructor(costs: readonly number[]) {
    this.count = costs.length;
    this.lanes = new Uint8Array(costs.map(laneOf));
    this.waiting = new Uint8Array(this.count);
    this.next = new Int32Array(this.count + LANES).fill(-1);
    this.tails = new Int32Array(LANES).map((_, lane) => this.count + lane);
  }

  add(id: number): void {
    if (this.waiting[id] === 1) return;
    this.waiting[id] = 1;
    const lane = this.lanes[id];
    this.next[this.tails[lane]] = id;
    this.next[id] = -1;
    this.tails[lane] = id;
  }

  /** Returns -1 when empty. The propagator cannot be added again until it is released. */
  take(): number {
    const { next, count } = this;
    for (let lane = 0; lane < LANES; lane++) {
      const id = next[count + lane];
      if (id < 0) continue;
      next[count + lane] = next[id];
      if (next[id] < 0) this.tails[lane] = count + lane;
      return id;
    }
    return -1;
  }

  release(id: number): void {
    this.waiting[id] = 0;
  }

  clear(): void {
    for (let id = this.take(); id >= 0; id = this.take()) this.release(id);
  }
}
