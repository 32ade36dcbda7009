// The entry point of the worker process in which `domains.ts` flattens declarations under a time and memory limit.

import { compileToFlatZinc } from '../../minizinc/compile.js';
import { serve } from '../../processes/serve.js';

serve(compileToFlatZinc);
