import type { RunResult } from '../experiment/run/types.js';
import { adviceFor, adviceLines } from './advice/advice.js';

export interface ExperimentResult extends RunResult {
  /** The path of the HTML report. */
  readonly report: string;
  /** Lines of text: facts about the run, one diagnosis, and a command that acts on it. */
  readonly advice: readonly string[];
}

/** What follows every run. The charting library is loaded only now. */
export async function withReport(result: RunResult): Promise<ExperimentResult> {
  const { writeReport } = await import('./index.js');
  return { ...result, report: await writeReport([result.run.directory]), advice: adviceLines(adviceFor(result.run)) };
}
