import { grown } from './arrays.js';
import { FAIL, STAY, type Watcher } from './propagator.js';
import type { Event } from './view.js';

/** The watched literals of every event, as linked lists in flat arrays, so that a copy saves them all. */
export class Watches {
  /** The first node of each event, or 0. */
  heads: Int32Array = new Int32Array(0);
  /** What watchers remember about their watches. */
  memory: Int32Array = new Int32Array(64);
  private memorySize = 0;
  /** A node is the next node, a watcher's number and its tag. */
  private nodes: Int32Array = new Int32Array(96);
  private size = 3;
  private readonly watchers: Watcher[] = [];
  private saved = { heads: this.heads, nodes: this.nodes, memory: this.memory };

  layOut(eventCount: number): void {
    if (eventCount > this.heads.length) this.heads = grown(this.heads, eventCount);
  }

  /** Copies `values` into the memory and returns where they start. */
  remember(values: readonly number[]): number {
    const start = this.memorySize;
    this.memorySize += values.length;
    if (this.memorySize > this.memory.length) this.memory = grown(this.memory, this.memorySize);
    for (let i = 0; i < values.length; i++) this.memory[start + i] = values[i];
    return start;
  }

  register(watcher: Watcher): number {
    return this.watchers.push(watcher) - 1;
  }

  add(event: Event, watcher: number, tag: number): void {
    this.layOut(event + 1);
    const node = this.size;
    this.size += 3;
    if (this.size > this.nodes.length) this.nodes = grown(this.nodes, this.size);
    this.nodes[node] = this.heads[event];
    this.nodes[node + 1] = watcher;
    this.nodes[node + 2] = tag;
    this.heads[event] = node;
  }

  /** Wakes the watches of an event, and returns the watcher that failed, if any. */
  fire(event: Event): Watcher | undefined {
    const { heads, nodes, watchers } = this;
    let previous = 0;
    for (let node = heads[event]; node !== 0; ) {
      const next = nodes[node];
      const watcher = watchers[nodes[node + 1]];
      const target = watcher.wake(nodes[node + 2]);
      if (target === FAIL) return watcher;
      if (target === STAY || target === event) {
        previous = node;
      } else {
        if (previous === 0) heads[event] = next;
        else nodes[previous] = next;
        nodes[node] = heads[target];
        heads[target] = node;
      }
      node = next;
    }
    return undefined;
  }

  save(): void {
    this.saved = {
      heads: this.heads.slice(),
      nodes: this.nodes.slice(0, this.size),
      memory: this.memory.slice(0, this.memorySize),
    };
  }

  restore(): void {
    this.heads.set(this.saved.heads);
    this.nodes.set(this.saved.nodes);
    this.memory.set(this.saved.memory);
    this.size = this.saved.nodes.length;
  }
}
