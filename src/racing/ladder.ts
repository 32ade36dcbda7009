// The steps of a ladder, which is a set of instances whose times rise evenly on a log scale. Times are given as
// difficulties, on the log scale on which the band runs from 0 to 1. The band is cut into one equal part for each step,
// and a step's aim is the middle of its part.

/**
 * An instance can fill a step if it lies within this many parts of the step's aim. Two steps in a row are then at most
 * 2.4 parts apart, which is a factor of 1.98 for 12 steps over a band whose end is 30 times its start.
 */
const TOLERANCE_IN_PARTS = 0.7;

/** A closed interval of difficulties. */
export type Window = readonly [low: number, high: number];

export function aimOf(step: number, steps: number): number {
  return (step + 0.5) / steps;
}

/** The difficulties that can fill a step. The windows of neighbouring steps overlap. */
export function windowOf(step: number, steps: number): Window {
  const [aim, tolerance] = [aimOf(step, steps), TOLERANCE_IN_PARTS / steps];
  return [Math.max(0, aim - tolerance), Math.min(1, aim + tolerance)];
}

export function liesWithin(windows: readonly Window[], difficulty: number): boolean {
  return windows.some(([low, high]) => low <= difficulty && difficulty <= high);
}

/**
 * Returns the difficulties at which one more instance would fill one more step, as disjoint windows in ascending order.
 * They include the window of a filled step if its instance could move to an empty step. A full ladder has no such
 * windows.
 */
export function wantedWindows(difficulties: readonly number[], steps: number): Window[] {
  const ascending = difficulties.toSorted((a, b) => a - b);
  const all = Array.from({ length: steps }, (_, step) => windowOf(step, steps));
  const filled = countFilled(ascending, all);
  const wanted: Window[] = [];
  for (const [step, [low, high]] of all.entries()) {
    if (countFilled(ascending, all.toSpliced(step, 1)) < filled) continue;
    const last = wanted.at(-1);
    if (last && last[1] >= low) wanted[wanted.length - 1] = [last[0], high];
    else wanted.push([low, high]);
  }
  return wanted;
}

/**
 * Counts the windows that can each get an instance of their own. Giving each in turn the easiest one that fits is
 * optimal.
 */
function countFilled(ascending: readonly number[], windows: readonly Window[]): number {
  let [filled, next] = [0, 0];
  for (const [low, high] of windows) {
    while (ascending[next] < low) next++;
    if (!(ascending[next] <= high)) continue;
    filled++;
    next++;
  }
  return filled;
}

/** An assignment of instances to some steps, as a linked list that starts at the highest filled step. */
interface Assignment<Item> {
  /** Each filled step adds 1, less a small penalty for its distance from its aim. */
  readonly value: number;
  readonly latest?: { readonly step: number; readonly item: Item; readonly before: Assignment<Item> };
}

/**
 * Returns the instance of each step, or nothing for an empty step. Dynamic programming finds the assignment that fills
 * the most steps in order of difficulty. Ties go to the least sum of squared distances from the aims.
 */
export function assignSteps<Item>(
  items: readonly Item[],
  difficultyOf: (item: Item) => number,
  steps: number,
): (Item | undefined)[] {
  // Entry k is the best assignment of the items so far to the first k steps.
  const best = new Array<Assignment<Item>>(steps + 1).fill({ value: 0 });
  for (const item of items.toSorted((a, b) => difficultyOf(a) - difficultyOf(b))) {
    const [difficulty, without] = [difficultyOf(item), [...best]];
    for (let step = 0; step < steps; step++) {
      if (best[step].value > best[step + 1].value) best[step + 1] = best[step];
      if (!liesWithin([windowOf(step, steps)], difficulty)) continue;
      // The squared distances of a whole ladder add up to less than 1, so they never outweigh a filled step.
      const value = without[step].value + 1 - (difficulty - aimOf(step, steps)) ** 2;
      if (value > best[step + 1].value) best[step + 1] = { value, latest: { step, item, before: without[step] } };
    }
  }
  const assigned = new Array<Item | undefined>(steps).fill(undefined);
  for (let { latest } = best[steps]; latest; { latest } = latest.before) assigned[latest.step] = latest.item;
  return assigned;
}
