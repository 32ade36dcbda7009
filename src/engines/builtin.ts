import { type SearchOptions, VALUE_ORDERS, VARIABLE_ORDERS } from '../solver/index.js';
import type { FlatZincEngine } from './engine.js';
import { parseFlags } from './flags.js';
import { withoutFreeFlag } from './report.js';
import { Session } from './session.js';
import { warmUp } from './warm-up.js';

const FLAGS = {
  '--variable-order': VARIABLE_ORDERS,
  '--value-order': VALUE_ORDERS,
  '--restarts': ['on', 'off'],
} as const;

/** Complete search with branch and bound. */
export const builtinEngine: FlatZincEngine = {
  warmUp: () => warmUp(builtinEngine),

  async solve(flatZinc, given, onSolution) {
    const options = withoutFreeFlag(given);
    const flags = parseFlags('builtin', options.flags, FLAGS);
    const { '--variable-order': variableOrder, '--value-order': valueOrder, '--restarts': restarts } = flags;
    const session = new Session(flatZinc, options, onSolution);
    const restarting: SearchOptions = restarts ? { restarts: restarts === 'on' } : {};
    const result =
      variableOrder || valueOrder
        ? session.search({
            ...restarting,
            phases: session.decisionPhases().map((phase) => ({
              variables: phase.variables,
              variableOrder: variableOrder ?? phase.variableOrder,
              valueOrder: valueOrder ?? phase.valueOrder,
            })),
          })
        : session.searchWhole(restarting);
    return session.reporter.claim(result?.stop === 'complete');
  },
};
