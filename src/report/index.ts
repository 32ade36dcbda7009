import { dirname, join, resolve } from 'node:path';
import { assertWritable, writeDurably } from '../support/files.js';
import { page } from './page.js';
import {
  adviceSection,
  comparisonSection,
  outcomeSection,
  rankingSection,
  runSection,
  verificationSection,
} from './sections.js';
import { readSources } from './sources.js';

const REPORT = 'report.html';

/**
 * Writes one offline HTML page on runs, comparisons, rankings and verifications, finished or not, and returns its path. By default that is in the
 * directory when there is one, and in the working directory when there are several.
 */
export async function writeReport(directories: readonly string[], out?: string): Promise<string> {
  const { runs, comparisons, rankings, verifications } = readSources(directories);
  const file = resolve(out ?? (directories.length === 1 ? join(directories[0], REPORT) : REPORT));
  assertWritable(file, 'file');
  const home = dirname(file);
  const body = [
    await Promise.all(comparisons.map(({ runs: own, directory }) => comparisonSection(own, directory, home))),
    runs.filter(({ header }) => header.experiment.goal !== 'compared').map(adviceSection),
    await outcomeSection(runs),
    await Promise.all(rankings.map((ranking) => rankingSection(ranking, home))),
    await Promise.all(verifications.map((verification) => verificationSection(verification, home))),
    await Promise.all(runs.map((run) => runSection(run, home))),
  ];
  writeDurably(
    file,
    page([...runs, ...rankings, ...(runs.length > 0 ? [] : verifications)].map(({ name }) => name).join('; '), body),
  );
  return file;
}
