import { bundledProblems } from '../../settings/bundled.js';
import { packagePath } from '../../support/package.js';
import { shownPath } from '../../support/paths.js';
import { columns } from '../text.js';

export function problemsCommand(): void {
  console.log(columns(bundledProblems().map(({ name, description }) => [name, description])));
  const folders = ['problems', 'generators', 'configs'].map((folder) => shownPath(packagePath(folder)));
  console.log(
    `\nTheir models, generators and experiment files are in:\n${folders.map((folder) => `  ${folder}`).join('\n')}`,
  );
  console.log('For a problem of your own: autoig init --problem FILE');
}
