import { setFlagsFromString } from 'node:v8';

/** V8's two compilers of WebAssembly. Optimising a whole module takes some fifteen times as long. */
export type CodeTier = 'baseline' | 'optimised';

/**
 * Compiles every function now, on this thread, and never again. V8 would do so during the solves, and optimise on a
 * second core for up to a minute, during which one and the same solve varies threefold.
 */
export function compileWhole(binary: Buffer, tier: CodeTier): WebAssembly.Module {
  const switchedOff = ['wasm-lazy-compilation', 'wasm-dynamic-tiering', 'wasm-tier-up'];
  if (tier === 'optimised') switchedOff.push('liftoff');
  for (const flag of switchedOff) setFlagsFromString(`--no-${flag}`);
  setFlagsFromString('--wasm-num-compilation-tasks=0');
  try {
    return new WebAssembly.Module(binary);
  } finally {
    // A module keeps the choices that held when it was compiled, so MiniZinc's is still optimised as it runs.
    for (const flag of switchedOff) setFlagsFromString(`--${flag}`);
    setFlagsFromString('--wasm-num-compilation-tasks=128');
  }
}
