import { existsSync } from 'node:fs';
import { rulesText } from '../../experiment/rules.js';
import { readExperimentFile } from '../../settings/file.js';
import { InputError } from '../../support/errors.js';
import { assertWritable, writeDurably } from '../../support/files.js';
import { applyFlags, type Flags } from '../flags.js';
import { catchInterrupts } from '../interruption.js';

export async function rulesCommand(
  experiment: string | undefined,
  { out, ...flags }: Flags & { readonly out?: string },
): Promise<void> {
  if (out !== undefined) {
    // The file may hold the user's own edits.
    if (existsSync(out))
      throw new InputError('this file exists already; remove it, or choose another --out', { file: out });
    assertWritable(out, 'file');
  }
  const layer = applyFlags(flags, experiment === undefined ? undefined : readExperimentFile(experiment));
  const text = await rulesText(layer, { signal: catchInterrupts(), onNote: (note) => console.error(note) });
  if (out === undefined) process.stdout.write(text);
  else {
    writeDurably(out, text);
    console.error(`Wrote ${out}. Edit it, and give it to a run with --rules.`);
  }
}
