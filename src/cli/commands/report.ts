import { writeReport } from '../../report/index.js';
import { shownPath } from '../../support/paths.js';

export async function reportCommand(directories: readonly string[], { out }: { readonly out?: string }): Promise<void> {
  console.log(shownPath(await writeReport(directories, out)));
}
