import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { viewOf } from '../core/view.js';
import { postMember } from '../primitives.js';
import { BasePropagator } from '../propagators/base.js';
import type { Variables } from '../variables.js';
import { AllDifferent } from './all-different.js';
import type { Global } from './global.js';

/**
 * Node `firstIndex + i` is followed by `successors[i]`, and the nodes form one cycle. When `partial`, any node may
 * instead be its own successor and stay out of the cycle.
 */
export const circuit: Global<{
  readonly kind: 'circuit';
  readonly successors: Variables;
  readonly firstIndex: number;
  readonly partial: boolean;
}> = {
  variablesOf: ({ successors }) => successors,
  holds({ successors, firstIndex, partial }, value) {
    const next = successors.map((x) => value(x) - firstIndex);
    const nodes = [...next.keys()].filter((node) => !partial || next[node] !== node);
    let node = nodes[0];
    for (let steps = 1; steps <= nodes.length; steps++) {
      node = next[node];
      if (node === nodes[0]) return steps === nodes.length;
    }
    return nodes.length === 0;
  },
  post(engine, { successors, firstIndex, partial }, guard) {
    const views = successors.map(viewOf);
    for (const x of views) postMember(engine, x, [[firstIndex, firstIndex + views.length - 1]], guard);
    new AllDifferent(engine, views, undefined, guard);
    new Circuit(engine, views, firstIndex, partial, guard);
  },
};

/**
 * Successors that are all different and in range form one cycle; when `partial`, nodes outside it are self-loops.
 * It follows each chain of fixed arcs and stops it from closing while a node that must be visited lies outside.
 */
class Circuit extends BasePropagator {
  /** Per run: whether a fixed arc enters a node, and whether a chain has passed it. */
  private readonly entered: Uint8Array;
  private readonly passed: Uint8Array;

  constructor(
    engine: Engine,
    successors: readonly View[],
    private readonly firstIndex: number,
    private readonly partial: boolean,
    guard: View,
  ) {
    super(engine, successors, { guard, cost: 4 * successors.length });
    this.entered = new Uint8Array(successors.length);
    this.passed = new Uint8Array(successors.length);
    for (const x of successors) engine.onDomain(x, this.id);
  }

  propagate(): boolean {
    const { store, scope, firstIndex, entered, passed } = this;
    entered.fill(0);
    passed.fill(0);
    let required = 0;
    for (let node = 0; node < scope.length; node++) {
      if (this.isRequired(node)) required++;
      if (store.isFixed(scope[node])) entered[this.next(node)] = 1;
    }
    for (let start = 0; start < scope.length; start++) {
      if (entered[start] === 1) continue;
      let end = start;
      let inside = 0;
      for (; store.isFixed(scope[end]) && passed[end] === 0; end = this.next(end)) {
        passed[end] = 1;
        inside++;
      }
      if (end === start && this.partial) continue;
      if (this.isRequired(end)) inside++;
      // A removal may fix a successor and so outdate the marks. The engine then runs this again.
      if (inside < required && store.has(scope[end], firstIndex + start)) {
        if (!store.remove(scope[end], firstIndex + start)) return false;
        if (store.isFixed(scope[end])) return true;
      }
    }
    for (let node = 0; node < scope.length; node++) {
      if (passed[node] === 0 && store.isFixed(scope[node]) && this.isRequired(node)) return this.close(node);
    }
    return true;
  }

  /** `start` lies on a closed cycle, so every other node has to stay out. */
  private close(start: number): boolean {
    const { store, scope, passed } = this;
    passed.fill(0);
    for (let node = start; passed[node] === 0; node = this.next(node)) passed[node] = 1;
    for (let node = 0; node < scope.length; node++) {
      if (passed[node] === 0 && !(this.partial && store.assign(scope[node], this.firstIndex + node))) return false;
    }
    return true;
  }

  private next(node: number): number {
    return this.store.min(this.scope[node]) - this.firstIndex;
  }

  private isRequired(node: number): boolean {
    return !this.partial || !this.store.has(this.scope[node], this.firstIndex + node);
  }
}
