/** `found` and `cannotTell` need `--exit-code`. `git bisect run` passes over a commit that gives `cannotTell`. */
export const EXIT = { done: 0, failed: 1, badInput: 2, found: 3, cannotTell: 125, interrupted: 130 } as const;
