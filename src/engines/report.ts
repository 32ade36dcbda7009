import { type FlatZincModel, formatSolution } from '../formats/flatzinc/index.js';
import type { Claim } from '../minizinc/types.js';
import type { EngineOptions, EngineSolution } from './engine.js';

/** What errors call the FlatZinc, which never is a file. */
export const FLATZINC_FILE = 'the flattened model';

/** Every MiniZinc solver takes `-f`, so ours do too. */
export function withoutFreeFlag(options: EngineOptions): EngineOptions {
  const flags = options.flags.filter((flag) => flag !== '-f' && flag !== '--free-search');
  return { ...options, flags, freeSearch: options.freeSearch || flags.length < options.flags.length };
}

/** Passes on the first solution and each better one, and says in the end what may be claimed. */
export class Reporter {
  solved = false;
  best: number | undefined;

  constructor(
    private readonly source: FlatZincModel,
    private readonly onSolution: (solution: EngineSolution) => void,
  ) {}

  offer(values: ArrayLike<number>, seconds: number): void {
    const { objective } = this.source.model;
    const value = objective && values[objective.variable];
    if (this.solved && (value === undefined || this.reaches(value))) return;
    this.solved = true;
    this.best = value;
    this.onSolution({ seconds, objective: value, assignments: formatSolution(this.source.outputs, values) });
  }

  /** Whether the best solution is at least as good as `target`. */
  reaches(target: number | undefined): boolean {
    if (target === undefined || this.best === undefined) return false;
    return this.source.model.objective?.sense === 'minimize' ? this.best <= target : this.best >= target;
  }

  /** Throws a TooLargeError when the search has ended and the solver's range was too narrow for a proof. */
  claim(searchedAll: boolean): Claim {
    const open = !this.solved || this.best !== undefined;
    if (searchedAll && open && !this.source.searchIsProof(this.best)) this.source.refuseTruncation();
    if (!this.solved) return searchedAll ? 'unsatisfiable' : 'unknown';
    return searchedAll && open ? 'optimal' : 'satisfiable';
  }
}
