import { type FlatZincModel, outputVariables, readFlatZinc } from '../formats/flatzinc/index.js';
import { Timer } from '../processes/clock.js';
import type { SearchOptions, SearchPhase, SearchResult } from '../solver/index.js';
import { Solver } from '../solver/index.js';
import { type Random, randomSeed, seededRandom } from '../support/random.js';
import type { EngineOptions, EngineSolution } from './engine.js';
import { FLATZINC_FILE, Reporter } from './report.js';

const FIRST_ROUND_NODES = 1000;

/** The built-in solver on one FlatZinc model, for any number of searches under one clock and one incumbent. */
export class Session {
  private readonly timer: Timer;
  private readonly solver: Solver;
  readonly source: FlatZincModel;
  readonly reporter: Reporter;
  readonly random: Random;

  constructor(
    flatZinc: string,
    private readonly options: EngineOptions,
    onSolution: (solution: EngineSolution) => void,
  ) {
    this.timer = new Timer(options.seconds, options.clock);
    this.source = readFlatZinc(flatZinc, FLATZINC_FILE);
    this.solver = new Solver(this.source.model);
    this.reporter = new Reporter(this.source, onSolution);
    this.random = seededRandom(options.seed, 'engine');
  }

  /** Nothing when the run is over: the time is up or the wanted objective value was reached. */
  search(options: SearchOptions): SearchResult | undefined {
    const secondsLeft = () => this.timer.secondsLeft;
    const seconds = secondsLeft();
    if (seconds <= 0) return undefined;
    const reached = () => this.reporter.reaches(this.options.stopAtObjective);
    const onSolution = (values: Int32Array): boolean => {
      this.reporter.offer(values, this.timer.elapsed());
      return reached();
    };

    const result = this.solver.solve({ ...options, seconds, secondsLeft, seed: randomSeed(this.random), onSolution });
    return result.stop === 'timeLimit' || reached() ? undefined : result;
  }

  /** The annotation, or else one phase of the output variables: what the modeller thinks of as the decisions. */
  decisionPhases(): readonly SearchPhase[] {
    const { phases, outputs, model } = this.source;
    if (phases.length > 0) return phases;
    const shown = outputVariables(outputs).filter((variable) => variable !== model.objective?.variable);
    const variables = shown.length > 0 ? shown : [...model.domains.keys()];
    return [{ variables, variableOrder: 'domOverWdeg', valueOrder: 'ascending' }];
  }

  /** The decisions with their value orders, chosen by dom/wdeg. */
  adaptivePhases(): SearchPhase[] {
    return this.decisionPhases().map((phase) => ({ ...phase, variableOrder: 'domOverWdeg' }));
  }

  /**
   * Follows the annotation or, in free search, takes turns between it and dom/wdeg with restarts. Each turn has
   * more nodes than the last and must beat the incumbent, so the first to finish has searched everything.
   */
  searchWhole(options: SearchOptions): SearchResult | undefined {
    const { phases, restarts } = this.source;
    if (phases.length === 0) return this.search({ restarts: true, ...options });
    if (!this.options.freeSearch) return this.search({ phases, restarts, ...options });
    const strategies: SearchOptions[] = [
      { phases, restarts },
      { restarts: true },
      { phases: this.adaptivePhases(), restarts: true },
    ];
    for (let nodeLimit = FIRST_ROUND_NODES; ; nodeLimit *= 3) {
      for (const strategy of strategies) {
        const result = this.search({ ...strategy, ...options, nodeLimit, betterThan: this.reporter.best });
        if (result?.stop !== 'nodeLimit') return result;
      }
    }
  }
}
