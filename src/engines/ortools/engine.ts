import type { Claim } from '../../minizinc/types.js';
import { Timer } from '../../processes/clock.js';
import { InputError } from '../../support/errors.js';
import type { EngineOptions, EngineSolution, FlatZincEngine } from '../engine.js';
import { Reporter, withoutFreeFlag } from '../report.js';
import { warmUp } from '../warm-up.js';
import { CpSat } from './cp-sat.js';
import { parseParameters } from './parameters.js';
import type { Parameters, Response } from './proto.js';
import { translateForCpSat } from './translate.js';

const FIXED_SEARCH = 1;

/**
 * CP-SAT in WebAssembly. It hands over its solutions only once the search has ended, each with its true time, so
 * `stopAtObjective` cannot shorten a run.
 */
export class OrToolsEngine implements FlatZincEngine {
  /** For long runs the code is optimised first, and every parameter has CP-SAT's default. */
  static async load(longRuns: boolean): Promise<OrToolsEngine> {
    // Probing's budget is tuned for native speed. Within a few seconds it can leave no time to search.
    const defaults: Parameters = longRuns ? {} : { cpModelProbingLevel: 0 };
    return new OrToolsEngine(await CpSat.load(longRuns ? 'optimised' : 'baseline'), defaults);
  }

  private constructor(
    private readonly cpSat: CpSat,
    private readonly defaults: Parameters,
  ) {}

  warmUp(): Promise<void> {
    return warmUp(this);
  }

  async prepare(): Promise<void> {
    await this.cpSat.prepare();
  }

  async solve(flatZinc: string, given: EngineOptions, onSolution: (solution: EngineSolution) => void): Promise<Claim> {
    const timer = new Timer(given.seconds, given.clock);
    const options = withoutFreeFlag(given);
    const chosen = options.flags.length > 0 && parseParameters(options.flags, this.cpSat.parameterSchema);
    const { source, proto } = translateForCpSat(flatZinc, !options.freeSearch);
    const reporter = new Reporter(source, onSolution);
    if (!proto) return reporter.claim(true);
    const encoded = this.cpSat.encode(proto);

    const started = timer.elapsed();
    if (started >= options.seconds) return 'unknown';
    const parameters: Parameters = {
      numWorkers: 1,
      randomSeed: options.seed | 0,
      ...this.defaults,
      ...(proto.searchStrategy.length > 0 && {
        searchBranching: FIXED_SEARCH,
        keepAllFeasibleSolutionsInPresolve: true,
      }),
      ...chosen,
    };
    const found = ({ solution, wallTime }: Response) =>
      reporter.offer(solution, Math.min(started + wallTime, timer.elapsed()));
    const response = await this.cpSat.solve(encoded, parameters, timer, found);
    if (response.status === 'MODEL_INVALID') throw new InputError(`CP-SAT refused its input: ${response.solutionInfo}`);
    if (response.status === 'OPTIMAL' || response.status === 'FEASIBLE') found(response);
    return reporter.claim(response.status === 'OPTIMAL' || response.status === 'INFEASIBLE');
  }
}
