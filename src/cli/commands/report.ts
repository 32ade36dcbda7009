import { writeReport } from '../../report/index.js';
import { shownPath } from '../text.js';

export async function reportCommand(directories: readonly string[], { out }: { readonly out?: string }): Promise<void> {
  console.log(shownPath(await writeReport(directories, out)));
}
