import { type BySolver, solverKeys } from '../solver-keys.js';
import type { Status } from '../types.js';
import { compared } from './compared.js';
import type { GoalDefinition } from './definition.js';
import { discriminating } from './discriminating.js';
import { faulty } from './faulty.js';
import { graded } from './graded.js';

/** To add a goal, write a file like `graded.ts` and list it here. The compiler then asks for its statuses. */
const GOALS = { graded, discriminating, faulty, compared };

export type GoalKind = keyof typeof GOALS;
export type Goal = ReturnType<(typeof GOALS)[GoalKind]['create']>;

/** An experiment that names no goal has the first one that takes all its solvers. */
export const GOAL_KINDS = Object.keys(GOALS) as [GoalKind, ...GoalKind[]];

export function definitionOf(kind: GoalKind): GoalDefinition<Goal> {
  return GOALS[kind];
}

export function isAccepted(status: Status): boolean {
  return Object.hasOwn(GOALS, status);
}

/** The solvers that a goal studies, in its order. */
export function inRoles<Solver>(kind: GoalKind, solvers: Readonly<BySolver<Solver>>): Solver[] {
  return solverKeys(solvers, definitionOf(kind).roles)
    .map((key) => solvers[key])
    .filter((solver) => solver !== undefined);
}
