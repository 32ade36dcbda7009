import { type ReportOptions, writeReport } from '../../report/index.js';
import { shownPath } from '../../support/paths.js';

export async function reportCommand(
  directories: readonly string[],
  { out, figures }: ReportOptions & { readonly out?: string },
): Promise<void> {
  console.log(shownPath(await writeReport(directories, out, { figures })));
}
