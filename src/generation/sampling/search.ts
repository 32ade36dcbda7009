import { shuffle } from 'simple-statistics';
import { type Solver, sizeOf } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import type { SearchOptions, SearchPhase, SearchResult } from '../../solver/options.js';
import { type Random, randomSeed } from '../../support/random.js';
import type { Deadline } from '../deadline.js';

/** Dead ends allowed in the first round of attempts, besides one for each hundred variables. Each round doubles it. */
const FIRST_FAILURES = 50;
/** Dead ends allowed in each attempt to solve with some values fixed. */
const FAILURES_UNDER_ASSUMPTIONS = 500;
/** Nodes beyond two for each variable that are spent on improving an objective. */
const IMPROVING_NODES = 20_000;

/** The values of an earlier solution that a new one keeps as far as it can. */
export type Kept = ReadonlyMap<Variable, number>;

export interface Found {
  readonly solution: Int32Array;
  /** Whether its values were drawn at random, as opposed to tried from the smallest up. */
  readonly drawn: boolean;
}

/** Finds one solution at random, by a portfolio of searches with growing limits on dead ends. */
export class Search {
  private readonly sizes: readonly number[];
  private readonly all: readonly Variable[];
  private readonly finds: readonly (readonly Variable[])[];

  /** `finds` are in the order of their declaration. */
  constructor(
    private readonly solver: Solver,
    private readonly model: Model,
    finds: readonly (readonly Variable[])[],
  ) {
    this.sizes = model.domains.map(sizeOf);
    const open = (variable: Variable): boolean => this.sizes[variable] > 1;
    this.all = [...model.domains.keys()].filter(open);
    this.finds = finds.map((variables) => variables.filter(open));
  }

  run(random: Random, deadline: Deadline, kept?: Kept): Found | 'none' | 'timeout' {
    for (let failureLimit = FIRST_FAILURES + Math.floor(this.all.length / 100); ; failureLimit *= 2) {
      for (const attempt of this.attempts(random, kept)) {
        const { values, stop } = this.solveOnce({ ...attempt, hints: kept, failureLimit }, random, deadline);
        const drawn = attempt.phases?.[0].valueOrder === 'random';
        if (values) return this.improve({ solution: values, drawn }, random, deadline, kept);
        if (stop === 'complete') return 'none';
        if (stop === 'timeLimit') return 'timeout';
      }
    }
  }

  /** One round of attempts with some values fixed. Nothing when they find no solution, whether or not there is one. */
  under(
    assumptions: SearchOptions['assumptions'],
    random: Random,
    deadline: Deadline,
    hints: Kept,
  ): Int32Array | undefined {
    for (const attempt of this.attempts(random, hints)) {
      const { values, stop } = this.solveOnce(
        { ...attempt, assumptions, hints, failureLimit: FAILURES_UNDER_ASSUMPTIONS },
        random,
        deadline,
      );
      if (values || stop !== 'nodeLimit') return values;
    }
    return undefined;
  }

  private solveOnce(options: SearchOptions, random: Random, { secondsLeft: seconds }: Deadline): SearchResult {
    return this.solver.solve({
      ...options,
      seconds,
      seed: randomSeed(random),
      solutionLimit: 1,
      ignoreObjective: true,
    });
  }

  private *attempts(random: Random, kept?: Kept): Generator<SearchOptions> {
    const mixed = (variables: readonly Variable[]): Variable[] => {
      const order = shuffle([...variables], random);
      return kept ? order.sort((a, b) => Number(kept.has(b)) - Number(kept.has(a))) : order;
    };
    const phase = (
      variables: Variable[],
      variableOrder: SearchPhase['variableOrder'],
      valueOrder: SearchPhase['valueOrder'],
    ) => ({
      phases: [{ variables, variableOrder, valueOrder }],
    });
    // As the author wrote it: free choices first, and then what follows from them.
    yield phase(this.finds.flatMap(mixed), 'static', 'random');
    // Yes-or-no questions first, those that the compiler introduced too: which cells count, then what they hold.
    yield phase(
      mixed(this.all).sort((a, b) => this.sizes[a] - this.sizes[b]),
      'static',
      'random',
    );
    yield { ...phase(mixed(this.all), 'domOverWdeg', 'random'), restarts: true };
    // Small values suit limits on totals, and halving refutes wide domains quickly.
    yield { ...phase(mixed(this.all), 'domOverWdeg', 'ascending'), restarts: true };
  }

  private improve(first: Found, random: Random, deadline: Deadline, kept?: Kept): Found | 'timeout' {
    const { objective } = this.model;
    if (!objective) return first;
    const { values, stop } = this.solver.solve({
      phases: [
        {
          variables: [objective.variable],
          variableOrder: 'static',
          valueOrder: objective.sense === 'minimize' ? 'lowerHalf' : 'upperHalf',
        },
      ],
      hints: kept,
      betterThan: first.solution[objective.variable],
      nodeLimit: 2 * this.all.length + IMPROVING_NODES,
      seconds: deadline.secondsLeft,
      seed: randomSeed(random),
      restarts: true,
    });
    if (stop === 'timeLimit') return 'timeout';
    return values ? { solution: values, drawn: false } : first;
  }
}
