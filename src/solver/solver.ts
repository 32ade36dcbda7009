import { Compiler } from './compile/compiler.js';
import { Engine, type Propagation } from './core/engine.js';
import { viewOf } from './core/view.js';
import type { Model, Objective, Range, Variable } from './model.js';
import type { SearchOptions, SearchResult } from './options.js';
import { Nogoods } from './propagators/nogoods.js';
import { Search } from './search/search.js';

/** Assignments of some variables that no later search may repeat. */
export interface History {
  /** Forbids these values, given in the order of the history's variables. */
  add(values: ArrayLike<number>): void;
  readonly size: number;
}

const PLACEHOLDER: readonly Range[] = [[0, 0]];

/**
 * Compiles a model once and searches it any number of times. The result of a search depends on the model, the options
 * and the histories alone, never on the searches before it.
 */
export class Solver {
  private readonly engine: Engine;
  private readonly variableCount: number;
  private readonly objective: Objective | undefined;
  private readonly negativeTables: Nogoods[];
  /** How propagation at the root ended. It counts against the time limit, so it may take several searches. */
  private root: Propagation = 'timeLimit';

  /** Throws TooLargeError when a sum could pass 2^53. */
  constructor(model: Model) {
    this.variableCount = model.domains.length;
    this.objective = model.objective;
    this.engine = new Engine(model.domains.map((ranges) => (ranges.length > 0 ? ranges : PLACEHOLDER)));
    const compiler = new Compiler(this.engine);
    this.negativeTables = compiler.negativeTables;
    if (model.domains.some((ranges) => ranges.length === 0)) this.root = 'failure';
    else for (const constraint of model.constraints) compiler.post(constraint, this.engine.truth);
    this.engine.start();
  }

  /** A negative table over `variables`, empty at first. Add to it between searches. */
  history(variables: readonly Variable[]): History {
    const nogoods = new Nogoods(this.engine, variables.map(viewOf));
    this.negativeTables.push(nogoods);
    return nogoods;
  }

  solve(options: SearchOptions = {}): SearchResult {
    const { engine } = this;
    const start = performance.now();
    engine.limitTime(
      start + 1000 * (options.seconds ?? Number.POSITIVE_INFINITY),
      options.secondsLeft,
      options.stepLimit,
    );
    if (this.root === 'timeLimit') {
      this.root = engine.propagate();
      if (this.root === 'fixpoint') engine.commit();
    }
    const result = this.root === 'fixpoint' ? this.search(options) : nothing(this.root);
    return { ...result, seconds: (performance.now() - start) / 1000 };
  }

  private search(options: SearchOptions): Omit<SearchResult, 'seconds'> {
    const { engine } = this;
    const mark = engine.numbers.mark();
    const slots = engine.numbers.used;
    try {
      engine.watches.restore();
      const consistent =
        this.negativeTables.every((table) => table.attach()) &&
        (options.assumptions ?? []).every(([variable, value]) => engine.store.assign(viewOf(variable), value));
      const outcome = consistent ? engine.propagate() : 'failure';
      if (outcome !== 'fixpoint') return nothing(outcome);
      const search = new Search(
        engine,
        this.variableCount,
        options,
        options.ignoreObjective ? undefined : this.objective,
      );
      const stop = search.run();
      const { solutions, nodes, values } = search;
      return { stop, solutions, nodes, ...(values && { values }) };
    } finally {
      engine.undoTo(0, mark);
      engine.numbers.used = slots;
    }
  }
}

function nothing(outcome: 'failure' | 'timeLimit'): Omit<SearchResult, 'seconds'> {
  return { stop: outcome === 'failure' ? 'complete' : outcome, solutions: 0, nodes: 0 };
}
