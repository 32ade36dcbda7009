import type { Literal, Variable } from '../variables.js';

/**
 * A variable `x` as propagators see it, or its mirror image `1 - x`. The mirror of a Boolean is its negation, and an
 * upper bound is a lower bound of the mirror, so one piece of code serves both directions.
 */
export type View = number;

/** Something that happens to a variable. A view doubles as the event "its minimum rose". */
export type Event = number;

export const viewOf = (variable: Variable): View => variable << 2;
export const variableOf = (event: Event): Variable => event >> 2;
export const mirror = (view: View): View => view ^ 1;
export const isMirrored = (view: View): boolean => (view & 1) === 1;
export const literalView = (literal: Literal): View => (literal < 0 ? mirror(viewOf(~literal)) : viewOf(literal));

/** One value is left. */
export const fixEvent = (view: View): Event => (view & ~3) | 2;

/** A value between the bounds was removed. */
export const holeEvent = (view: View): Event => view | 3;
