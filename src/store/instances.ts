import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../support/errors.js';
import { isFile, sha256, writeDurably } from '../support/files.js';
import { type AcceptedEvaluation, acceptedOf, type Run } from './run.js';

export function hasContent(file: string, hash: string): boolean {
  return isFile(file) && sha256(readFileSync(file)) === hash;
}

/**
 * Checks the file of each accepted instance, and restores one that is missing or altered from its candidate. What was
 * altered moves to `altered/`. The run that is returned knows which could not be restored.
 */
export function restoreInstances<Read extends Run>(run: Read, onWarning?: (message: string) => void): Read {
  const lost = new Set<string>();
  for (const { instance, instanceHash } of acceptedOf(run)) {
    const file = join(run.directory, instance);
    if (hasContent(file, instanceHash)) continue;
    const damage = `${file} ${existsSync(file) ? 'was altered' : 'was missing'}`;
    const candidate = join(run.directory, 'candidates', basename(instance));
    try {
      if (!hasContent(candidate, instanceHash)) throw new Error('its candidate is missing or altered too');
      const aside = join(run.directory, 'altered', basename(instance));
      const altered = isFile(file);
      if (altered) writeDurably(aside, readFileSync(file));
      writeDurably(file, readFileSync(candidate));
      onWarning?.(`${damage}, and is restored from its candidate.${altered ? ` What it held is in ${aside}.` : ''}`);
    } catch (error) {
      lost.add(instance);
      onWarning?.(`${damage} and cannot be restored: ${messageOf(error)}. It is left out.`);
    }
  }
  return lost.size > 0 ? { ...run, lost } : run;
}

/** The same knowledge of what is lost, for a reader that writes nothing. */
export function withoutLostInstances<Read extends Run>(run: Read): Read {
  const isLost = ({ instance, instanceHash }: AcceptedEvaluation) =>
    ![instance, join('candidates', basename(instance))].some((path) =>
      hasContent(join(run.directory, path), instanceHash),
    );
  return {
    ...run,
    lost: new Set(
      acceptedOf(run)
        .filter(isLost)
        .map(({ instance }) => instance),
    ),
  };
}
