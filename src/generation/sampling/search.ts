// The randomised search that gives the walk its first solution. No one strategy suits every generator, so several take
// turns, with limits that double.

import { shuffle } from 'simple-statistics';
import { type Solver, sizeOf } from '../../solver/index.js';
import type { Model, Variable } from '../../solver/model.js';
import type { SearchOptions, SearchPhase, SearchResult } from '../../solver/options.js';
import { type Random, randomSeed } from '../../support/random.js';
import type { Deadline } from '../deadline.js';

/**
 * The limit on dead ends for each attempt of the first round. It is low so that a poor order is left cheaply. Each
 * later round doubles the limit.
 */
const FIRST_ROUND_DEAD_ENDS = 50;
/** The first round allows one more dead end for each this many variables. */
const VARIABLES_PER_DEAD_END = 100;
/** The limit on dead ends for each attempt of `runAssuming`. */
const DEAD_ENDS_UNDER_ASSUMPTIONS = 500;
/** Improving an objective may take this many search nodes for each variable, on top of `IMPROVING_NODES`. */
const IMPROVING_NODES_PER_VARIABLE = 2;
/** The search nodes that are spent on improving an objective, whatever the size of the model. */
const IMPROVING_NODES = 20_000;

/** The values of an earlier solution that a new one keeps as far as it can. */
export type Kept = ReadonlyMap<Variable, number>;

export interface Found {
  readonly solution: Int32Array;
  /** Whether search chose its values at random. Otherwise it tried them in order, or optimised them. */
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
    for (
      let failureLimit = FIRST_ROUND_DEAD_ENDS + Math.floor(this.all.length / VARIABLES_PER_DEAD_END);
      ;
      failureLimit *= 2
    ) {
      for (const attempt of this.attempts(random, kept)) {
        const { values, stop } = this.solveOnce({ ...attempt, hints: kept, failureLimit }, random, deadline);
        const drawn = attempt.phases?.[0].valueOrder === 'random';
        if (values) return this.improve({ solution: values, drawn }, random, deadline, kept);
        if (stop === 'complete') return 'none';
        if (stop === 'timeLimit') return 'timeout';
      }
    }
  }

  /**
   * Runs one round of attempts with some values fixed. Undefined means that none found a solution, not that none
   * exists.
   */
  runAssuming(
    assumptions: SearchOptions['assumptions'],
    random: Random,
    deadline: Deadline,
    hints: Kept,
  ): Int32Array | undefined {
    for (const attempt of this.attempts(random, hints)) {
      const { values, stop } = this.solveOnce(
        { ...attempt, assumptions, hints, failureLimit: DEAD_ENDS_UNDER_ASSUMPTIONS },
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

  /** Yields the portfolio's search strategies, in the order in which a round tries them. */
  private *attempts(random: Random, kept?: Kept): Generator<SearchOptions> {
    const inRandomOrder = (variables: readonly Variable[]): Variable[] => {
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
    // The first follows the order of declaration, since authors put free choices before what follows from them.
    yield phase(this.finds.flatMap(inRandomOrder), 'static', 'random');
    // The second takes the smallest domains first, including the compiler's own Booleans. So it decides which cells are
    // in use before it decides what they hold.
    yield phase(
      inRandomOrder(this.all).sort((a, b) => this.sizes[a] - this.sizes[b]),
      'static',
      'random',
    );
    yield { ...phase(inRandomOrder(this.all), 'domOverWdeg', 'random'), restarts: true };
    // The last tries small values first. They suit limits on totals, and halving refutes wide domains quickly.
    yield { ...phase(inRandomOrder(this.all), 'domOverWdeg', 'ascending'), restarts: true };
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
      nodeLimit: IMPROVING_NODES_PER_VARIABLE * this.all.length + IMPROVING_NODES,
      seconds: deadline.secondsLeft,
      seed: randomSeed(random),
      restarts: true,
    });
    if (stop === 'timeLimit') return 'timeout';
    return values ? { solution: values, drawn: false } : first;
  }
}
