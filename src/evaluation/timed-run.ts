import { definitionOf, type GoalKind } from './goals/index.js';
import { decidingRuns } from './rivals.js';
import type { RunRecord } from './types.js';

/** The first run of the solver whose time is held against the band. */
export function timedRun(
  evaluation: { runs: readonly RunRecord[]; rival?: string },
  goal: GoalKind,
): RunRecord | undefined {
  const timedRole = definitionOf(goal).roles.at(-1);
  return decidingRuns(evaluation).find(({ role }) => role === timedRole);
}
