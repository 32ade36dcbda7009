// Keeps the results of two builds of a solver from being mixed under one label unnoticed.
import type { BySolver } from '../evaluation/index.js';
import { InputError } from '../support/errors.js';
import { currentSpelling } from '../targets/index.js';

/** What a journal records of the build that ran. Earlier releases wrote no fingerprint. */
export interface Build {
  readonly label: string;
  readonly version: string;
  readonly build: string;
  readonly fingerprint?: string;
}

export interface MixBuilds {
  /** Goes on although a solver is no longer the build that gave the earlier results. */
  readonly mixBuilds?: boolean;
}

/** Lists in the same order, or the solvers of an experiment. */
type Builds = readonly (Build | undefined)[] | BySolver<Build>;

/** Fingerprints decide where both have one, and otherwise versions do. */
export function areSameBuilds(before: Builds, now: Builds): boolean {
  return pairsOf(before, now).every(([was, is]) =>
    was.fingerprint && is.fingerprint ? was.fingerprint === is.fingerprint : described(was) === described(is),
  );
}

/** A warning for each solver that has another version or fingerprint than before. */
export function changedBuilds(before: Builds, now: Builds): string[] {
  return pairsOf(before, now)
    .filter(([was, is]) => described(was) !== described(is) || hasOtherFingerprint(was, is))
    .map(([was, is]) => `${changeOf(was, is)}, so earlier and later times may not be comparable.`);
}

/** Throws if going on would mix two builds. Where the earlier one has no fingerprint, a warning has to do. */
export function assertSameBuilds(before: Builds, now: Builds, directory: string): void {
  const changes = pairsOf(before, now).filter(([was, is]) => hasOtherFingerprint(was, is));
  if (changes.length === 0) return;
  throw new InputError(
    `${changes.map(([was, is]) => changeOf(was, is)).join('; ')}. Going on would mix the results of two builds: ` +
      'put the earlier one back, or add --mix-builds (mixBuilds in the library).',
    { file: directory },
  );
}

function pairsOf(before: Builds, now: Builds): [Build, Build][] {
  const earlierBuilds = new Map(Object.entries(before));
  return Object.entries(now).flatMap(([key, build]): [Build, Build][] => {
    const earlier = earlierBuilds.get(key);
    return earlier && build ? [[earlier, build]] : [];
  });
}

function hasOtherFingerprint(one: Build, other: Build): boolean {
  return one.fingerprint !== undefined && other.fingerprint !== undefined && one.fingerprint !== other.fingerprint;
}

function changeOf(was: Build, is: Build): string {
  return described(was) === described(is)
    ? `${is.label} has the same version as before, but its program, library or description has changed`
    : `${is.label} was ${described(was)} and is now ${described(is)}`;
}

function described(build: Build): string {
  return `${currentSpelling(build)} (${build.build})`;
}
