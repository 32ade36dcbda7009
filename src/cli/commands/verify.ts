import { join } from 'node:path';
import { writeReport } from '../../report/index.js';
import { shownPath } from '../../support/paths.js';
import { findingsOf, type Verification, verify } from '../../verification/index.js';
import { batchSettings, withBatchProgress } from '../batch.js';
import { catchInterrupts } from '../interruption.js';
import { columns } from '../text.js';

interface VerifyFlags {
  readonly config?: string;
  readonly json?: boolean;
  /** The rest are experiment keys. */
  readonly [key: string]: unknown;
}

export async function verifyCommand(source: string, { json, ...keys }: VerifyFlags): Promise<void> {
  const { directory, verification } = await withBatchProgress(
    {
      tasks: 'instances',
      opening: ({ directory, finished }) => `${finished > 0 ? 'Continuing' : 'Verifying'} in ${shownPath(directory)}`,
      goingOn: () => 'The same command goes on.',
    },
    catchInterrupts(),
    (options) => verify(source, batchSettings(keys), options, (folder) => writeReport([folder])),
  );
  console.log(json ? JSON.stringify(verification, null, 2) : verificationText(verification, directory));
}

function verificationText(verification: Verification, directory: string): string {
  const shown = ({ status, seconds, censored, rival }: Verification['instances'][number]['after']) => {
    const verdict = rival === undefined ? status : `${status} (${rival})`;
    return seconds === undefined ? verdict : `${verdict}, ${censored ? 'over ' : ''}${seconds.toFixed(2)}s`;
  };
  const moved = verification.instances
    .filter(({ kept }) => !kept)
    .map(({ file, before, after, faults }) => [
      file,
      shown(before),
      [shown(after), ...faults.map(({ folder }) => shownPath(join(directory, folder)))].join(': '),
    ]);
  return [
    findingsOf(verification),
    moved.length > 0 && columns([['moved', 'before', 'now'], ...moved]),
    verification.mixedBuilds && 'These results come from several builds of a solver.',
    verification.lost.length > 0 && `Missing or altered, and so not judged: ${verification.lost.join(', ')}`,
    `Saved in ${shownPath(directory)}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
