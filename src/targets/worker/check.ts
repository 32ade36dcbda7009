import { libraryArguments, runDriver, SOLVER_INCLUDES, shippedLibrary } from '../../minizinc/compile.js';
import { parseData } from '../../minizinc/data/index.js';
import { type DriverMessage, OBJECTIVE_ASSIGNMENT, OUTPUT_ARGUMENTS, objectiveOf } from '../../minizinc/messages.js';
import { modelSources, type Sources, withInput } from '../../minizinc/sources.js';
import { asConstraints, reflects } from '../../minizinc/text/edits.js';
import { withUsedGlobals } from '../../minizinc/used-globals.js';
import { readyDriver } from '../../minizinc/wasm/driver.js';
import { Timer } from '../../processes/clock.js';
import { withDeadline } from '../../processes/deadline.js';
import { settingUp } from '../../processes/serve.js';
import { messageOf } from '../../support/errors.js';
import { UNBOUNDED_GECODE } from '../solvers/route.js';
import { instanceSources } from '../sources.js';
import type { CheckRequest, CheckResult } from '../types.js';

export type Finding = Omit<CheckResult, 'cpuSeconds'>;

const SWITCHES = 'mzn_ignore_symmetry_breaking_constraints = true; mzn_ignore_redundant_constraints = true;';
const OUT_OF_TIME: Finding = { verdict: 'unchecked', reason: 'the check ran out of time' };
/** Decomposes every global constraint, so that no solver's propagator vouches for that solver's own solution. */
const CHECK_LIBRARY = shippedLibrary('embedded', 'check');

export async function checkSolution(request: CheckRequest): Promise<Finding> {
  try {
    // The check would find values of its own for a solution that has none.
    if (request.solver?.program?.check === 'model' && parseData(request.solution, 'the solution').size === 0)
      return { verdict: 'unchecked', reason: 'it printed no assignment' };
    return await (request.problem.language === 'essence' ? checkEssence(request) : checkMiniZinc(request));
  } catch (error) {
    return { verdict: 'unchecked', reason: messageOf(error) };
  }
}

async function checkEssence({ problem, instancePath, solution, objective, limits }: CheckRequest): Promise<Finding> {
  const { checkEssenceSolution } = await settingUp(() => import('../essence/index.js'));
  const check = () => checkEssenceSolution(problem.path, instancePath, solution, objective);
  return withDeadline(new Timer(limits.seconds), check)?.value ?? OUT_OF_TIME;
}

async function checkMiniZinc({ problem, instancePath, solution, objective, limits }: CheckRequest): Promise<Finding> {
  await settingUp(readyDriver);
  const timer = new Timer(limits.seconds);
  const instance = withInput(instanceSources(problem, instancePath), 'switches.dzn', SWITCHES);
  const assignments = solution.replace(OBJECTIVE_ASSIGNMENT, '');
  const claimed = problem.sense === 'satisfy' ? undefined : (objective ?? objectiveOf(solution));
  const search = (name: string, text: string) =>
    withUsedGlobals(withInput(instance, name, text), (sources) => findExtension(sources, timer));
  const extend = async (more: string) => {
    const data = `${assignments}\n${more}`;
    const found = await search('solution.dzn', data).catch(() => undefined);
    const doubtful = !found || (found === 'none' && [...modelSources(problem.path).files.values()].some(reflects));
    // Data shrinks whatever the model computes from bounds. Constraints do not, but take longer to flatten.
    return doubtful ? search('solution.mzn', asConstraints(data)) : found;
  };

  const found = await extend(claimed === undefined ? '' : `_objective = ${claimed};`);
  if (found === 'unknown') return OUT_OF_TIME;
  if (found !== 'none') return { verdict: 'valid' };
  const regardless = claimed === undefined ? 'none' : await extend('');
  const actual = typeof regardless === 'object' ? objectiveOf(regardless.solution) : undefined;
  if (actual !== undefined && claimed !== undefined) {
    if (equalButForRounding(actual, claimed)) return { verdict: 'valid' };
    return { verdict: 'invalid', reason: `the solution's objective value is ${actual}, not ${claimed}` };
  }
  if (/\d\.\d|\de[+-]?\d/.test(assignments.replaceAll(/\b[A-Za-z_]\w*/g, ''))) {
    return { verdict: 'unchecked', reason: 'the solution fails in exact arithmetic, which rounding may explain' };
  }
  return { verdict: 'invalid', reason: 'the solution breaks a constraint of the model' };
}

function equalButForRounding(one: number, other: number): boolean {
  const exact = Number.isInteger(one) && Number.isInteger(other);
  return exact ? one === other : Math.abs(one - other) <= 1e-6 * Math.max(1, Math.abs(one));
}

/** Flattening evaluates whatever the given values decide; a solver looks for values of any variables that are left. */
async function findExtension(sources: Sources, timer: Timer): Promise<{ solution: string } | 'none' | 'unknown'> {
  const attempt = async (solver: 'chuffed' | 'gecode'): Promise<DriverMessage[] | undefined> => {
    const driver = await readyDriver();
    const own = solver === 'chuffed' ? ['-f', ...libraryArguments(driver, CHECK_LIBRARY)] : UNBOUNDED_GECODE;
    const args = ['--solver', solver, ...own, ...SOLVER_INCLUDES, ...OUTPUT_ARGUMENTS, '--allow-multiple-assignments'];
    return runDriver(driver, sources, { args, seconds: timer });
  };
  // Chuffed has no real variables.
  const messages = await attempt('chuffed').catch(() => attempt('gecode'));
  const solution = messages?.findLast((message) => message.type === 'solution')?.output.dzn;
  if (solution !== undefined) return { solution };
  const refuted = messages?.some((message) => message.type === 'status' && message.status === 'UNSATISFIABLE');
  return refuted ? 'none' : 'unknown';
}
