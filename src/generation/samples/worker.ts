import { serve } from '../../processes/serve.js';
import { type JobName, jobs } from './jobs.js';

serve<{ name: JobName; input: never }, unknown>(({ name, input }) => jobs[name](input));
