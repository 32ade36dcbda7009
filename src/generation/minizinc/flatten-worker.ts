import { compileToFlatZinc } from '../../targets/embedded/compile.js';
import { serve } from '../../targets/processes/serve.js';

serve(compileToFlatZinc);
