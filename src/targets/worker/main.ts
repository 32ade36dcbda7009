import { dropDriverIfSpent } from '../../minizinc/wasm/driver.js';
import { serve } from '../../processes/serve.js';
import type { Report, SolverEvent } from '../events.js';
import { type JobRequest, type JobResponse, jobs } from './jobs.js';

serve<JobRequest, JobResponse, SolverEvent>(async ({ name, input }, report) => {
  const output = await (jobs[name] as (input: unknown, report: Report) => Promise<unknown>)(input, report);
  dropDriverIfSpent();
  return { output, residentBytes: process.memoryUsage.rss() };
});
