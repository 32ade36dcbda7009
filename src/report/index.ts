import { dirname, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { assertWritable, writeDurably } from '../support/files.js';
import { listed } from '../support/words.js';
import { writeFigureFolder } from './figure-folder.js';
import { Gallery } from './gallery.js';
import { page } from './page.js';
import { reportBody } from './sections/body.js';
import { readSources, studyOf } from './sources.js';

const REPORT = 'report.html';

export interface ReportOptions {
  /** A folder that gets each figure as SVG with its numbers as CSV, the rankings as LaTeX, and the methods as text. */
  readonly figures?: string;
}

/**
 * Writes one offline HTML page on studies, runs, comparisons, rankings and verifications, finished or not, and returns
 * its path. By default that is in the directory when there is one, and in the working directory when there are several.
 */
export async function writeReport(
  directories: readonly string[],
  out?: string,
  { figures }: ReportOptions = {},
): Promise<string> {
  const sources = readSources(directories);
  const file = resolve(out ?? (directories.length === 1 ? join(directories[0], REPORT) : REPORT));
  assertWritable(file, 'file');
  if (figures !== undefined) assertFigureFolder(figures, file);
  const gallery = new Gallery();
  const body = await reportBody(sources, dirname(file), gallery);
  const { studies, runs, rankings, verifications } = sources;
  const alone = [...runs, ...rankings].filter((one) => !studyOf(one, sources));
  const names = [...studies, ...alone, ...(runs.length > 0 ? [] : verifications)].map(({ name }) => name);
  writeDurably(file, page(listed(names, undefined, '; '), body));
  if (figures !== undefined) writeFigureFolder(figures, gallery.contents());
  return file;
}

function assertFigureFolder(folder: string, report: string): void {
  if (folder === '') throw new InputError('--figures needs the path of a folder');
  if (resolve(folder) === report)
    throw new InputError('the report and the figures cannot have the same path', { file: folder });
  assertWritable(folder, 'directory');
}
