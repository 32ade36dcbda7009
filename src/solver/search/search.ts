import { grown } from '../core/arrays.js';
import type { Engine } from '../core/engine.js';
import type { Store } from '../core/store.js';
import { mirror, type View, variableOf, viewOf } from '../core/view.js';
import type { Objective } from '../model.js';
import type { SearchOptions, SearchResult } from '../options.js';
import { ABOVE, ASSIGN, AT_MOST, Brancher } from './brancher.js';

const FIRST_RESTART_FAILURES = 100;
const RESTART_GROWTH = 1.3;

// A frame of the stack of decisions.
const TRAIL_MARK = 0;
const NUMBERS_MARK = 1;
const VARIABLE = 2;
const RELATION = 3;
const VALUE = 4;
const FRAME = 5;

/** One depth-first search with two-way branching, branch and bound, and restarts. */
export class Search {
  nodes = 0;
  solutions = 0;
  values: Int32Array | undefined;

  private readonly store: Store;
  private readonly brancher: Brancher;
  private solutionLimit: number;
  private frames: Int32Array = new Int32Array(64 * FRAME);
  private top = 0;
  /** The view to maximise, and the least value still wanted for it. */
  private readonly goal: View;
  private wanted = Number.NEGATIVE_INFINITY;
  /** Marks the variables of `distinctOn`, when that matters. */
  private readonly distinct: Uint8Array | undefined;
  private readonly reported = new Set<string>();

  constructor(
    private readonly engine: Engine,
    private readonly variableCount: number,
    private readonly options: SearchOptions,
    private readonly objective: Objective | undefined,
  ) {
    this.store = engine.store;
    this.solutionLimit = options.solutionLimit ?? (objective ? Number.POSITIVE_INFINITY : 1);
    this.goal = engine.truth;
    if (objective) {
      const minimize = objective.sense === 'minimize';
      this.goal = minimize ? mirror(viewOf(objective.variable)) : viewOf(objective.variable);
      const { betterThan } = options;
      if (betterThan !== undefined) this.wanted = Math.floor(minimize ? 1 - betterThan : betterThan) + 1;
    } else if (options.distinctOn && this.solutionLimit > 1) {
      this.distinct = new Uint8Array(variableCount);
      for (const variable of options.distinctOn) this.distinct[variable] = 1;
    }
    this.brancher = new Brancher(engine, variableCount, options, objective, this.distinct);
  }

  run(): SearchResult['stop'] {
    const { engine, store, brancher, options } = this;
    const nodeLimit = options.nodeLimit ?? Number.POSITIVE_INFINITY;
    let allowance = options.restarts ? FIRST_RESTART_FAILURES : Number.POSITIVE_INFINITY;
    let failures = 0;
    let failuresLeft = options.failureLimit ?? Number.POSITIVE_INFINITY;
    if (this.solutionLimit <= 0) return 'solutionLimit';
    brancher.restart();
    for (;;) {
      const bounded = this.objective === undefined || store.setMin(this.goal, this.wanted);
      const outcome = bounded ? engine.propagate() : 'failure';
      if (outcome === 'timeLimit') return outcome;
      if (outcome === 'failure') {
        if (bounded) brancher.weighFailure();
        failures++;
        if (--failuresLeft <= 0 && this.top > 0) return 'nodeLimit';
      } else if (failures >= allowance && this.top > 0) {
        failures = 0;
        allowance *= RESTART_GROWTH;
        this.popTo(0);
        brancher.restart();
        continue;
      } else if (brancher.decide()) {
        if (this.nodes >= nodeLimit) return 'nodeLimit';
        this.push();
        continue;
      } else {
        this.report();
        if (this.solutions >= this.solutionLimit) return 'solutionLimit';
        // A restart would find the same solutions again.
        if (!this.objective) allowance = Number.POSITIVE_INFINITY;
        if (this.distinct) {
          if (!this.refuteProjection(this.distinct)) return 'complete';
          continue;
        }
      }
      if (this.top === 0) return 'complete';
      this.popTo(this.top - FRAME);
      this.refute();
    }
  }

  private push(): void {
    const { variable, relation, value } = this.brancher;
    const at = this.top;
    if (at === this.frames.length) this.frames = grown(this.frames, at + FRAME);
    const { frames, store } = this;
    frames[at + TRAIL_MARK] = store.trailSize;
    frames[at + NUMBERS_MARK] = this.engine.numbers.mark();
    frames[at + VARIABLE] = variable;
    frames[at + RELATION] = relation;
    frames[at + VALUE] = value;
    this.top = at + FRAME;
    this.nodes++;
    if (relation !== ABOVE) store.setMax(variable, value);
    if (relation !== AT_MOST) store.setMin(variable, relation === ASSIGN ? value : value + 1);
  }

  private popTo(frame: number): void {
    this.top = frame;
    this.brancher.beforeUndo(this.frames[frame + TRAIL_MARK]);
    this.engine.undoTo(this.frames[frame + TRAIL_MARK], this.frames[frame + NUMBERS_MARK]);
  }

  /** Takes the other branch of the decision just popped. Its variable is unfixed, so that leaves it a value. */
  private refute(): void {
    const { frames, store, top } = this;
    const variable = frames[top + VARIABLE];
    const value = frames[top + VALUE];
    if (frames[top + RELATION] === ASSIGN) store.remove(variable, value);
    else if (frames[top + RELATION] === AT_MOST) store.setMin(variable, value + 1);
    else store.setMax(variable, value);
  }

  /** After a solution, refutes the last decision taken while a variable of `distinctOn` was open, if there is one. */
  private refuteProjection(distinct: Uint8Array): boolean {
    while (this.top > 0) {
      this.popTo(this.top - FRAME);
      const open =
        distinct[variableOf(this.frames[this.top + VARIABLE])] === 1 ||
        (this.brancher.interleaves &&
          this.options.distinctOn?.some((variable) => !this.store.isFixed(viewOf(variable))));
      if (open) {
        this.refute();
        return true;
      }
    }
    return false;
  }

  private report(): void {
    const { store, options } = this;
    if (this.brancher.interleaves) {
      const key = options.distinctOn?.map((variable) => store.min(viewOf(variable))).join() ?? '';
      if (this.reported.has(key)) return;
      this.reported.add(key);
    }
    this.values ??= new Int32Array(this.variableCount);
    const { values } = this;
    for (let variable = 0; variable < values.length; variable++) values[variable] = store.min(viewOf(variable));
    this.engine.spend(values.length);
    this.solutions++;
    this.wanted = store.min(this.goal) + 1;
    if (options.onSolution?.(values) === true) this.solutionLimit = this.solutions;
  }
}
