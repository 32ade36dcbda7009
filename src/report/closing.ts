import type { RunResult } from '../experiment/run/types.js';
import { adviceFor } from './advice/advice.js';

export interface ExperimentResult extends RunResult {
  /** The path of the HTML report. */
  readonly report: string;
  readonly advice: readonly string[];
}

/** What follows every run. The charting library is loaded only now. */
export async function withReport(result: RunResult): Promise<ExperimentResult> {
  const { writeReport } = await import('./index.js');
  return { ...result, report: await writeReport([result.run.directory]), advice: adviceFor(result.run) };
}
