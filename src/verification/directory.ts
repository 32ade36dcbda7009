// Where a verification goes: on in the directory of an earlier one with the same work, or into a new one.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { areSameBuilds, assertSameBuilds, changedBuilds, type MixBuilds } from '../experiment/builds.js';
import { assertVacant, createDirectory, journalLine, readJournal } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { isFinished } from './findings.js';
import type { Draft } from './plan.js';
import {
  buildsOf,
  isVerificationDirectory,
  readVerificationJournal,
  VERIFICATION_JOURNAL,
  VERIFICATIONS,
  verificationsIn,
} from './records.js';

/** What a plan asks for, as it is written. Which builds do the work is left out. */
const work = z.object({ experiments: z.array(z.object({ settings: z.unknown() })), instances: z.unknown() });

/** The verification that a draft continues, if there is one. */
export function earlierDirectory(
  origin: string,
  draft: Draft,
  { out, mixBuilds }: { readonly out?: string } & MixBuilds,
  onWarning?: (message: string) => void,
): string | undefined {
  if (out !== undefined && !isVerificationDirectory(out)) return undefined;
  if (out !== undefined && !hasSameWork(out, draft)) {
    const reason = 'a verification with other instances, solvers or seeds is already here. Choose another --out.';
    throw new InputError(reason, { file: out });
  }
  const candidates =
    out === undefined
      ? verificationsIn(origin).filter((each) => hasSameWork(each, draft) && !isFinished(each))
      : [resolve(out)];
  const unchanged = candidates.findLast((each) => buildsIn(each, draft).every((pair) => areSameBuilds(...pair)));
  const latest = candidates.at(-1);
  if (unchanged !== undefined || latest === undefined) return unchanged;

  if (out === undefined && !mixBuilds) {
    onWarning?.(
      `${latest} is unfinished, but another build began it, so a new verification starts. --mix-builds continues that one.`,
    );
    return undefined;
  }
  if (isFinished(latest))
    throw new InputError('a verification with another build is already here. Choose another --out.', { file: latest });
  for (const pair of buildsIn(latest, draft)) {
    if (!mixBuilds) assertSameBuilds(...pair, latest);
    for (const change of changedBuilds(...pair)) onWarning?.(change);
  }
  return latest;
}

export function newDirectory(origin: string, { plan }: Draft, out: string | undefined): string {
  let number = Number(basename(verificationsIn(origin).at(-1) ?? '0')) + 1;
  while (existsSync(join(origin, VERIFICATIONS, String(number)))) number++;
  const directory = resolve(out ?? join(origin, VERIFICATIONS, String(number)));
  assertVacant(directory);
  createDirectory(directory, (folder) => writeDurably(join(folder, VERIFICATION_JOURNAL), journalLine(plan)));
  return directory;
}

function hasSameWork(directory: string, { plan }: Draft): boolean {
  const [saved] = readJournal(join(directory, VERIFICATION_JOURNAL), z.unknown()).entries;
  return isDeepStrictEqual(work.safeParse(saved).data, work.parse(JSON.parse(journalLine(plan))));
}

/** For each experiment, the builds that ran last in a verification, and those of a draft with the same work. */
function buildsIn(directory: string, { experiments }: Draft) {
  return buildsOf(readVerificationJournal(directory)).map(
    (builds, index) => [builds[builds.length - 1], experiments[index].solvers] as const,
  );
}
