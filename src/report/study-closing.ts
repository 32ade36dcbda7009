import { join } from 'node:path';
import type { StudyOutcome } from '../study/run.js';

export interface StudyResult extends StudyOutcome {
  /** The path of the HTML report. */
  readonly report: string;
  /** The folder of the figures, their numbers and the LaTeX tables. */
  readonly figures: string;
}

/** What follows a study. The charting library is loaded only now. */
export async function withStudyReport(outcome: StudyOutcome): Promise<StudyResult> {
  const { writeReport } = await import('./index.js');
  const { directory } = outcome.study;
  const figures = join(directory, 'figures');
  return { ...outcome, figures, report: await writeReport([directory], undefined, { figures }) };
}
