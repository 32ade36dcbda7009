import { serve } from '../processes/serve.js';
import { sendActivityTo } from '../support/activity.js';
import { type JobName, jobs } from './jobs.js';

serve<{ name: JobName; input: never }, unknown, readonly string[]>(({ name, input }, report) => {
  sendActivityTo(report);
  return jobs[name](input);
});
