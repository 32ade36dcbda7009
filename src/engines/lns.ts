import type { Objective, SearchPhase, Variable } from '../solver/index.js';
import { randomInteger } from '../support/random.js';
import type { FlatZincEngine } from './engine.js';
import { parseFlags } from './flags.js';
import { NEIGHBOURHOODS } from './neighbourhoods.js';
import { withoutFreeFlag } from './report.js';
import { Session } from './session.js';
import { warmUp } from './warm-up.js';

const FLAGS = { '--nodes': 'count' } as const;
const DEFAULT_NODES = 200;
const FIRST_SHARE = 0.2;
const LEAST_SHARE = 0.002;
const SHARE_STEP = 1.1;
/** Fruitless steps after which each step gets more nodes. */
const PATIENCE = 200;
const SIDEWAYS_CHANCE = 0.25;

/** Large-neighbourhood search. It is incomplete: it never claims optimality or unsatisfiability. */
export const lnsEngine: FlatZincEngine = {
  warmUp: () => warmUp(lnsEngine),

  async solve(flatZinc, given, onSolution) {
    const options = withoutFreeFlag(given);
    const { '--nodes': nodes = DEFAULT_NODES } = parseFlags('builtin-lns', options.flags, FLAGS);
    const session = new Session(flatZinc, options, onSolution);
    const first = session.searchWhole({ solutionLimit: 1 })?.values;
    const { objective } = session.source.model;
    if (first && objective) improve(session, objective, first.slice(), nodes);
    return session.reporter.claim(false);
  },
};

/**
 * Fixes most decisions to their current values and searches the rest for a few nodes. A neighbourhood grows when it
 * was searched to the end in vain and shrinks when it was not. Sideways steps, to a random solution that is no
 * worse, cross plateaus.
 */
function improve(session: Session, objective: Objective, first: Int32Array, nodes: number): void {
  const { random } = session;
  const { domains } = session.source.model;
  const isDecision = (variable: Variable): boolean => {
    const [[min, max], ...others] = domains[variable];
    return variable !== objective.variable && (min < max || others.length > 0);
  };
  const groups = session.decisionPhases().map((phase) => phase.variables.filter(isDecision));
  const decisions = [...new Set(groups.flat())];
  const adaptive = session.adaptivePhases();
  const randomised = adaptive.map((phase): SearchPhase => ({ ...phase, valueOrder: 'random' }));
  const repairs = [session.decisionPhases(), adaptive, randomised];
  const shares = NEIGHBOURHOODS.map(() => FIRST_SHARE);
  const slack = objective.sense === 'minimize' ? 1 : -1;

  let current = first;
  for (let fruitless = 0; ; fruitless++) {
    const kind = randomInteger(random, 0, NEIGHBOURHOODS.length - 1);
    const freed = new Set(NEIGHBOURHOODS[kind](groups, shares[kind], current, random));
    const kept = decisions.filter((variable) => !freed.has(variable));
    const value = current[objective.variable];
    const sideways = fruitless > 0 && random() < SIDEWAYS_CHANCE;
    const result = session.search({
      assumptions: kept.map((variable) => [variable, current[variable]]),
      nodeLimit: nodes * (1 + Math.floor(fruitless / PATIENCE)) + freed.size,
      ...(sideways
        ? { phases: randomised, betterThan: value + slack, solutionLimit: 1 }
        : { phases: repairs[randomInteger(random, 0, repairs.length - 1)], betterThan: value }),
    });
    // With nothing kept, a finished search leaves nothing better to find.
    if (!result || (kept.length === 0 && result.stop === 'complete')) return;
    if (result.values) current = result.values.slice();
    if (current[objective.variable] !== value) fruitless = -1;
    else if (!sideways) {
      const share = result.stop === 'complete' ? shares[kind] * SHARE_STEP : shares[kind] / SHARE_STEP;
      shares[kind] = Math.min(1, Math.max(LEAST_SHARE, share));
    }
  }
}
