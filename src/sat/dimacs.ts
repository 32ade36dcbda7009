import { closeSync, openSync, writeSync } from 'node:fs';
import type { Bit, Cnf } from './cnf.js';
import type { Truth } from './integers.js';

const CHUNK_LITERALS = 2 ** 16;

/** Writes a formula, and a clause for each of `units`. */
export function writeDimacs(
  file: string,
  cnf: Cnf,
  units: readonly Bit[] = [],
  comments: readonly string[] = [],
): void {
  const descriptor = openSync(file, 'w');
  try {
    const heading = comments.flatMap((text) => text.split(/[\r\n]+/)).map((line) => `c ${line}\n`);
    writeSync(descriptor, `${heading.join('')}p cnf ${cnf.variables} ${cnf.clauses + units.length}\n`);
    const { literals } = cnf;
    for (let start = 0; start < literals.length; start += CHUNK_LITERALS) {
      let text = '';
      for (const bit of literals.subarray(start, start + CHUNK_LITERALS)) text += bit === 0 ? '0\n' : `${bit} `;
      writeSync(descriptor, text);
    }
    writeSync(descriptor, units.map((bit) => `${bit} 0\n`).join(''));
  } finally {
    closeSync(descriptor);
  }
}

/** The assignment in which these literals are true, and every other variable is false. A string says why it is no solution. */
export function solutionOf(cnf: Cnf, units: readonly Bit[], listed: Iterable<Bit>): Truth | string {
  const signs = new Int8Array(cnf.variables + 1);
  for (const bit of listed) {
    if (Math.abs(bit) > cnf.variables)
      return `it assigns variable ${Math.abs(bit)}, and the formula has ${cnf.variables}`;
    if (signs[Math.abs(bit)] * bit < 0) return `it makes variable ${Math.abs(bit)} both true and false`;
    signs[Math.abs(bit)] = Math.sign(bit);
  }
  const isTrue: Truth = (bit) => signs[Math.abs(bit)] > 0 === bit > 0;
  let [clause, isSatisfied] = [1, false];
  for (const bit of cnf.literals) {
    if (bit !== 0) isSatisfied ||= isTrue(bit);
    else if (isSatisfied) [clause, isSatisfied] = [clause + 1, false];
    else return `it leaves clause ${clause} false`;
  }
  return units.every(isTrue) ? isTrue : 'it breaks the bound on the objective';
}
