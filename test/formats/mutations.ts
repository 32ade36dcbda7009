import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError, TooLargeError } from '../../src/support/errors.js';

const ODDITIES = [
  '',
  '"',
  "'",
  '%',
  '/*',
  '\\',
  '\u00e9',
  '1e999',
  '9007199254740993',
  '4000000000',
  '-',
  '0',
  '__proto__',
];

/** Deletes, swaps and replaces tokens of a valid file; `read` must give a result or an error that names the line. */
export function survivesMutations(valid, file, read, numRuns = 2000) {
  const tokens = valid.match(/\w+|\.\.|::|\s+|./g);
  const edit = fc.tuple(fc.nat(tokens.length - 1), fc.nat(2), fc.constantFrom(...ODDITIES, ...new Set(tokens)));
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const mutant = [...tokens];
    for (const [at, removed, inserted] of edits) mutant.splice(at, removed, inserted);
    try {
      read(mutant.join(''), file);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof TooLargeError)) throw error;
      expect(error.message.slice(file.length)).toMatch(/^:\d+:\d+: \S/);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(numRuns / 100);
}
