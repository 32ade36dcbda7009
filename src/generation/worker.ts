// The entry point of a source's worker process. It runs the jobs of `jobs.ts` for `SourceWorker` in `client.ts`.

import { serve } from '../processes/serve.js';
import { sendActivityTo } from '../support/activity.js';
import { type JobName, jobs } from './jobs.js';

serve<{ name: JobName; input: never }, unknown, readonly string[]>(({ name, input }, report) => {
  sendActivityTo(report);
  return jobs[name](input);
});
