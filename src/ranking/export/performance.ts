// A ranking's results as numbers to compare, each with the way its run ended.

import { lowerIsBetter } from '../../evaluation/index.js';
import type { StopReason } from '../../targets/types.js';
import type { Answer, Ranking } from '../ranking.js';
import { keyOf, type Plan, type Result } from '../records.js';

const PENALTY_FACTOR = 10;

export interface Measure {
  readonly name: string;
  readonly field: 'par10' | 'score';
  readonly maximize: boolean;
}

export interface RunPerformance {
  readonly par10: number;
  readonly score: number;
  readonly status: 'ok' | 'timeout' | 'memout' | 'crash' | 'other';
  /** Of a `crash` or an `other`. */
  readonly reason?: string;
}

export interface Performances {
  /** The main one comes first. */
  readonly measures: readonly Measure[];
  /** By instance, then by solver. */
  readonly runs: readonly (readonly RunPerformance[])[];
}

/** The ranking is finished, so its instances are those of the plan. */
export function performancesOf(plan: Plan, results: readonly Result[], ranking: Ranking): Performances {
  const { scoring } = ranking;
  const needsProofs = scoring !== 'incomplete' && scoring !== 'area';
  const time: Measure = { name: 'PAR10', field: 'par10', maximize: false };
  const points: Measure = { name: `${scoring}_score`, field: 'score', maximize: !lowerIsBetter(scoring) };
  const stops = new Map(results.map((result) => [keyOf(result), result.run.stop]));
  const faults = new Map(ranking.faults.map(({ solver, instance, reason }) => [`${instance}/${solver}`, reason]));
  const runs = ranking.instances.map(({ name, results: row }, instance) => {
    const { sense } = plan.problems[plan.instances[instance].problem];
    return row.map(({ solver: label, outcome, seconds, score }, solver): RunPerformance => {
      const solved = outcome === 'optimal' || outcome === 'unsatisfiable' || outcome === 'satisfiable';
      const answered = solved && (outcome !== 'satisfiable' || sense === 'satisfy');
      const numbers = { par10: answered ? seconds : PENALTY_FACTOR * plan.limitSeconds, score };
      if (needsProofs ? answered : solved) return { ...numbers, status: 'ok' };
      return {
        ...numbers,
        ...failureOf(outcome, stops.get(keyOf({ instance, solver })), faults.get(`${name}/${label}`)),
      };
    });
  });
  return { measures: needsProofs ? [time, points] : [points, time], runs };
}

function failureOf(outcome: Answer, stop?: StopReason, fault?: string): Pick<RunPerformance, 'status' | 'reason'> {
  if (outcome === 'solver-error') return { status: 'crash', reason: fault };
  if (outcome === 'wrong-answer') return { status: 'other', reason: `a wrong answer: ${fault}` };
  if (stop === 'time-limit') return { status: 'timeout' };
  if (stop === 'memory-limit') return { status: 'memout' };
  if (outcome === 'satisfiable') return { status: 'other', reason: 'it ended early with a solution but no proof' };
  if (outcome === 'unknown') return { status: 'other', reason: 'it ended early with no answer' };
  return { status: 'other', reason: `it called the instance ${outcome}, which cannot be checked` };
}
