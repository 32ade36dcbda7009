import type { Comparison } from '../comparison/result.js';
import type { Runs } from '../experiment/each-problem.js';
import type { RunResult } from '../experiment/run/types.js';
import { isRunOfEachProblem, readRun, runsIn } from '../store/run.js';
import { adviceFor, adviceLines } from './advice/advice.js';
import { writeComparison } from './comparison-files.js';

export interface ExperimentResult extends RunResult {
  /** The path of the HTML report. */
  readonly report: string;
  /** Lines of text: facts about the run, one diagnosis, and a command that acts on it. */
  readonly advice: readonly string[];
}

/** What follows every run. The charting library is loaded only now. */
export async function withReport(result: RunResult): Promise<ExperimentResult> {
  const { writeReport } = await import('./index.js');
  const { run } = result;
  if (run.header.experiment.goal === 'compared') writeComparison([run], run.directory);
  return { ...result, report: await writeReport([run.directory]), advice: adviceLines(adviceFor(run)) };
}

export interface ComparisonResult {
  /** As `comparison.json` holds it. */
  readonly comparison: Comparison;
  readonly directory: string;
  /** The path of the HTML report. */
  readonly report: string;
  /** The run, or the runs of the bundled problems that this call has worked on. */
  readonly runs: readonly RunResult[];
}

/** What follows a comparison. The answer takes in every problem that has been run so far, by this call or an earlier one. */
export async function withComparison({ directory, results }: Runs): Promise<ComparisonResult> {
  const { writeReport } = await import('./index.js');
  const runs = isRunOfEachProblem(directory) ? runsIn(directory).map(readRun) : [results[0].run];
  const comparison = writeComparison(runs, directory);
  return { comparison, directory, report: await writeReport([directory]), runs: results };
}
