// Loaded into every Node process that a long or system test starts. Most live for seconds, and V8 would spend half of
// their CPU time on optimising MiniZinc, and on validating code that they never call. Tests that warm their solvers up
// get V8 as users do.
if (process.env.AUTOIG_WARM_UP === 'off')
  require('node:v8').setFlagsFromString('--wasm-tiering-budget=1000000000 --wasm-lazy-validation');
