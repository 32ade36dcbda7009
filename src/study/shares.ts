// How a study shares its time among its parts.
//
// Each part has a weight. The study looks for the level L at which sum over parts of due = the time that is left, where
// due = max(0, L * weight - time used so far). This is known as water-filling. It depends only on the present state, so
// a study that is resumed or extended needs no memory of an earlier plan. A finished part drops out of the sum, which
// raises the level for all the others.
import { sum } from 'simple-statistics';

interface Share {
  readonly weight: number;
  readonly usedSeconds: number;
  /** Time that it gets before anything is shared out, because its results are useless without that time. */
  readonly owedSeconds: number;
}

export interface Claim extends Share {
  /** A shorter turn would be mostly set-up. */
  readonly shortestTurnSeconds: number;
  /** A part that waits for others has its time kept for it. */
  readonly isReady: boolean;
}

/** The time that is still due to each part. */
export function dueSeconds(claims: readonly Share[], secondsLeft: number): number[] {
  const free = Math.max(0, secondsLeft - sum(claims.map(({ owedSeconds }) => owedSeconds)));
  let sharing = claims;
  let level = 0;
  // A part that has had more than its share gets nothing. Leaving it out lowers the level, so this is repeated.
  for (let before = -1; sharing.length > 0 && sharing.length !== before; ) {
    before = sharing.length;
    level = (free + sum(sharing.map(({ usedSeconds }) => usedSeconds))) / sum(sharing.map(({ weight }) => weight));
    sharing = sharing.filter(({ weight, usedSeconds }) => level * weight >= usedSeconds);
  }
  return claims.map(({ weight, usedSeconds, owedSeconds }) => owedSeconds + Math.max(0, level * weight - usedSeconds));
}

/**
 * The place of the part that goes next. It is the first that is due a turn of useful length. If there is none, the time
 * is too short to share, and it is the part that is due the most among those whose turn would still fit.
 */
export function nextClaim(claims: readonly Claim[], secondsLeft: number): number | undefined {
  const due = dueSeconds(claims, secondsLeft);
  const able = [...claims.keys()].filter((at) => claims[at].isReady && claims[at].shortestTurnSeconds <= secondsLeft);
  return able.find((at) => due[at] >= claims[at].shortestTurnSeconds) ?? able.sort((a, b) => due[b] - due[a]).at(0);
}
