import { setFlagsFromString } from 'node:v8';
import type { Claim } from '../../minizinc/types.js';
import { InputError } from '../../support/errors.js';
import type { EngineOptions, EngineSolution, FlatZincEngine } from '../engine.js';
import { Reporter, startClock, withoutFreeFlag } from '../report.js';
import { warmUp } from '../warm-up.js';
import { parseParameters } from './parameters.js';
import type { CpSat, Parameters, Response } from './proto.js';
import { translateForCpSat } from './translate.js';

const FIXED_SEARCH = 1;

/**
 * CP-SAT in WebAssembly. It hands over its solutions only once the search has ended, each with its true time, so
 * `stopAtObjective` cannot shorten a run.
 */
export class OrToolsEngine implements FlatZincEngine {
  constructor(private readonly cpSat: CpSat) {}

  /**
   * The first solve compiles the module, which must keep V8's baseline code. Optimising its huge functions takes a
   * second core for up to a minute, during which one and the same solve varies threefold.
   */
  async warmUp(): Promise<void> {
    setFlagsFromString('--no-wasm-tier-up');
    setFlagsFromString('--no-wasm-dynamic-tiering');
    try {
      await warmUp(this);
    } finally {
      // A module keeps the choice that held when it was compiled, so MiniZinc's is still optimised.
      setFlagsFromString('--wasm-dynamic-tiering');
    }
  }

  async solve(flatZinc: string, given: EngineOptions, onSolution: (solution: EngineSolution) => void): Promise<Claim> {
    const elapsed = startClock();
    const options = withoutFreeFlag(given);
    const chosen =
      options.flags.length > 0 && parseParameters(options.flags, (await this.cpSat.getSchemas()).sat_parameters);
    const { source, proto } = translateForCpSat(flatZinc, !options.freeSearch);
    const reporter = new Reporter(source, onSolution);
    if (!proto) return reporter.claim(true);
    const encoded = await this.cpSat.createModel(proto);

    const started = elapsed();
    if (started >= options.seconds) return 'unknown';
    const parameters: Parameters = {
      numWorkers: 1,
      randomSeed: options.seed | 0,
      // Probing's budget is tuned for native speed. Here it can delay the search of a small model by many seconds.
      cpModelProbingLevel: 0,
      ...(proto.searchStrategy.length > 0 && {
        searchBranching: FIXED_SEARCH,
        keepAllFeasibleSolutionsInPresolve: true,
      }),
      ...chosen,
      maxTimeInSeconds: options.seconds - started,
    };
    const found = ({ solution, wallTime }: Response) => reporter.offer(solution, started + wallTime);
    const { response } = await this.cpSat.solve(encoded, parameters, { onSolution: found });
    if (!response) throw new Error('CP-SAT gave no response');
    if (response.status === 'MODEL_INVALID') throw new InputError(`CP-SAT refused its input: ${response.solutionInfo}`);
    if (response.status === 'OPTIMAL' || response.status === 'FEASIBLE') found(response);
    return reporter.claim(response.status === 'OPTIMAL' || response.status === 'INFEASIBLE');
  }
}
