import { messageOf } from '../support/errors.js';

const CRASHES: readonly (readonly [RegExp, string])[] = [
  [/\bOOM\b|Cannot enlarge memory|bad_alloc/, 'it ran out of memory'],
  [/Maximum call stack|stack overflow/i, 'it ran out of stack, so something in the model is nested too deeply'],
  [/^Aborted\(/, 'it gave up on an internal error'],
  [/null function|signature mismatch|table index|out of bounds/, 'it followed a bad pointer'],
  [/by zero|unrepresentable/, 'its arithmetic failed'],
];

/** What a WebAssembly program's trap or stray exception means, as a clause, with the runtime's own words after it. */
export function describeCrash(thrown: unknown): string {
  const said = messageOf(thrown).replace(/\. Build with -s.*/s, '');
  const meaning = CRASHES.find(([pattern]) => pattern.test(said))?.[1];
  if (!meaning && thrown instanceof Object && 'excPtr' in thrown) return 'it threw a C++ exception that nothing caught';
  return `${meaning ?? 'it failed'} (${said})`;
}
