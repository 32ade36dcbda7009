import { compileToFlatZinc } from '../../minizinc/compile.js';
import { serve } from '../../processes/serve.js';

serve(compileToFlatZinc);
