import { type Random, seededRandom } from '../../support/random.js';
import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { Store } from '../core/store.js';
import { type View, variableOf, viewOf } from '../core/view.js';
import type { Objective, Variable } from '../model.js';
import type { SearchOptions, SearchPhase, ValueOrder, VariableOrder } from '../options.js';
import { BestScore, InOrder, NONE, type Selector } from './selectors.js';

/** A failure of a constraint with more variables than this says little about any one of them. */
const MAX_WEIGHED = 128;

/** What a decision does to its variable; the refutation does the opposite. */
export const ASSIGN = 0;
export const AT_MOST = 1;
export const ABOVE = 2;

/** Chooses decisions by the phases of one search. */
export class Brancher {
  /** The last decision. */
  variable: View = 0;
  relation = ASSIGN;
  value = 0;
  /** Whether a variable outside `distinctOn` can be branched on before one inside. */
  readonly interleaves: boolean;

  private readonly store: Store;
  private readonly random: Random;
  private readonly hints: SearchOptions['hints'];
  private readonly nearHints: boolean;
  private readonly selectors: Selector[] = [];
  private readonly valueOrders: ValueOrder[] = [];
  /** The selectors that need to hear of changes, by phase. */
  private readonly scored: (BestScore | undefined)[] = [];
  /** The phase of each variable, from 1; 0 for none. */
  private readonly phaseOf: Int32Array;
  private readonly positions: Int32Array;
  private weights: Float64Array | undefined;
  /** Whether a phase with scores has been reached. */
  private dynamic = false;
  /** The selectors know of the trail up to here. */
  private seen = 0;
  /** Every phase before this one is fixed. */
  private readonly current: Slot;

  constructor(
    private readonly engine: Engine,
    variableCount: number,
    options: SearchOptions,
    objective: Objective | undefined,
    distinct: Uint8Array | undefined,
  ) {
    this.store = engine.store;
    this.random = seededRandom(options.seed ?? 0, 'search');
    this.hints = options.hints;
    this.nearHints = options.nearHints ?? false;
    this.phaseOf = new Int32Array(this.store.variableCount);
    this.positions = new Int32Array(variableCount);
    this.current = engine.numbers.allocate(0);
    const scratch = new Int32Array(variableCount);
    let outsiderSeen = false;
    let interleaves = false;
    const addPhase = (variables: ArrayLike<Variable>, phase: Omit<SearchPhase, 'variables'>, skip = NONE): void => {
      let size = 0;
      let insider = false;
      for (let i = 0; i < variables.length; i++) {
        const variable = variables[i];
        if (variable === skip || this.phaseOf[variable] !== 0 || this.store.isFixed(viewOf(variable))) continue;
        this.phaseOf[variable] = this.selectors.length + 1;
        scratch[size++] = viewOf(variable);
        if (distinct?.[variable] === 0) outsiderSeen = true;
        else insider = true;
      }
      interleaves ||= insider && outsiderSeen;
      if (size > 0) this.addSelector(scratch.slice(0, size), phase);
    };
    for (const phase of options.phases ?? []) addPhase(phase.variables, phase);
    const rest = { variableOrder: 'domOverWdeg', valueOrder: 'ascending' } as const;
    if (distinct) addPhase(options.distinctOn ?? [], rest);
    const all = new Int32Array(variableCount);
    for (let variable = 0; variable < variableCount; variable++) all[variable] = variable;
    addPhase(all, rest, objective?.variable);
    if (objective) {
      const valueOrder = objective.sense === 'minimize' ? 'ascending' : 'descending';
      addPhase([objective.variable], { variableOrder: 'static', valueOrder });
    }
    this.interleaves = interleaves;
  }

  restart(): void {
    for (const selector of this.selectors) selector.restart();
    this.engine.numbers.set(this.current, 0);
    this.seen = this.store.trailSize;
  }

  /** Sets the next decision, or returns false when every variable is fixed. */
  decide(): boolean {
    const { numbers } = this.engine;
    if (this.dynamic) this.touchTrail(this.seen, this.store.trailSize);
    this.seen = this.store.trailSize;
    for (let phase = numbers.get(this.current) | 0; phase < this.selectors.length; phase++) {
      this.dynamic ||= this.scored[phase + 1] !== undefined;
      const x = this.selectors[phase].select();
      if (x !== NONE) {
        this.chooseValue(x, this.valueOrders[phase]);
        return true;
      }
      numbers.set(this.current, phase + 1);
    }
    return false;
  }

  /** Called before the trail is undone to `mark`. */
  beforeUndo(mark: number): void {
    if (this.dynamic) this.touchTrail(mark, this.seen);
    this.seen = Math.min(this.seen, mark);
  }

  /** Adds weight to the variables of the constraint that has just failed. */
  weighFailure(): void {
    const { weights } = this;
    if (!weights) return;
    const { failedScope, lastEvent, failedTarget } = this.engine;
    const weighed = failedScope.length > 0 && failedScope.length <= MAX_WEIGHED ? failedScope : undefined;
    if (weighed) {
      for (let i = 0; i < weighed.length; i++) this.addWeight(weights, variableOf(weighed[i]));
    } else {
      this.addWeight(weights, variableOf(lastEvent));
      this.addWeight(weights, variableOf(failedTarget));
    }
  }

  private addWeight(weights: Float64Array, variable: Variable): void {
    weights[variable]++;
    this.scored[this.phaseOf[variable]]?.touch(variable);
  }

  private touchTrail(start: number, end: number): void {
    const { trail } = this.store;
    for (let at = start; at < end; at += 2) {
      const variable = variableOf(trail[at]);
      this.scored[this.phaseOf[variable]]?.touch(variable);
    }
  }

  private addSelector(
    views: Int32Array,
    { variableOrder, valueOrder, randomTies }: Omit<SearchPhase, 'variables'>,
  ): void {
    const { engine, random } = this;
    if (this.scored.length === 0) this.scored.push(undefined);
    this.valueOrders.push(valueOrder);
    if (variableOrder === 'static' || variableOrder === 'random') {
      const cursor = engine.numbers.allocate(0);
      this.selectors.push(new InOrder(engine, views, cursor, variableOrder === 'random' ? random : undefined));
      this.scored.push(undefined);
    } else {
      const score = this.scoreFor(variableOrder);
      const selector = new BestScore(this.store, views, this.positions, score, randomTies ? random : undefined);
      this.selectors.push(selector);
      this.scored.push(selector);
    }
  }

  private scoreFor(order: Exclude<VariableOrder, 'static' | 'random'>): (x: View) => number {
    const { store, engine } = this;
    switch (order) {
      case 'smallestDomain':
        return (x) => store.size(x);
      case 'largestDomain':
        return (x) => -store.size(x);
      case 'smallestValue':
        return (x) => store.min(x);
      case 'largestValue':
        return (x) => 0 - store.max(x);
      case 'domOverWdeg': {
        this.weights ??= new Float64Array(store.variableCount);
        const { weights } = this;
        return (x) => store.size(x) / (1 + engine.degree(x) / 2 + weights[variableOf(x)]);
      }
    }
  }

  private nearestValue(x: View, wanted: number): number {
    const { store } = this;
    if (wanted < store.min(x)) return store.min(x);
    if (wanted > store.max(x)) return store.max(x);
    const [below, above] = [store.previous(x, wanted), store.next(x, wanted)];
    const excess = above - wanted - (wanted - below);
    return excess > 0 || (excess === 0 && this.random() < 0.5) ? below : above;
  }

  private chooseValue(x: View, order: ValueOrder): void {
    const { store } = this;
    this.variable = x;
    this.relation = ASSIGN;
    const hint = this.hints?.get(variableOf(x));
    if (hint !== undefined && store.has(x, hint)) {
      this.value = hint;
      return;
    }
    if (hint !== undefined && this.nearHints) {
      this.value = this.nearestValue(x, hint);
      return;
    }
    switch (order) {
      case 'ascending':
        this.value = store.min(x);
        break;
      case 'descending':
        this.value = store.max(x);
        break;
      case 'random':
        this.value = store.nth(x, Math.floor(this.random() * store.size(x))) | 0;
        break;
      case 'median':
        this.value = store.nth(x, Math.floor((store.size(x) - 1) / 2)) | 0;
        break;
      case 'lowerHalf':
      case 'upperHalf':
        this.relation = order === 'lowerHalf' ? AT_MOST : ABOVE;
        this.value = Math.floor((store.min(x) + store.max(x)) / 2) | 0;
    }
  }
}
