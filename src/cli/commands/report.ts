import { type ReportOptions, writeReport } from '../../report/index.js';
import { shownPath } from '../../support/paths.js';

export async function reportCommand(
  directories: readonly string[],
  { out, figures }: ReportOptions & { readonly out?: string },
): Promise<void> {
  console.log(shownPath(await writeReport(directories, out, { figures })));
  // Scripts read the report's path from standard output, so that has nothing else.
  if (figures !== undefined) console.error(`The figures, their numbers and methods.txt are in ${shownPath(figures)}.`);
}
