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

export interface SatAnswer {
  readonly status: 'satisfiable' | 'unsatisfiable' | 'unknown';
  /** Absent when no assignment was given. */
  readonly literals?: readonly Bit[];
}

const STATUS_LINE = /^(?:s\s+)?(UNSAT|SAT|UNKNOWN|INDET)(?:ISFIABLE|ERMINATE)?$/;
/** CaDiCaL gives up with this comment and no `s` line, both on standard output and in a result file. */
const GAVE_UP_LINE = /^c UNKNOWN\s*$/;
const STATUSES: Readonly<Record<string, SatAnswer['status']>> = {
  SAT: 'satisfiable',
  UNSAT: 'unsatisfiable',
  10: 'satisfiable',
  20: 'unsatisfiable',
};

/** Whether a line of standard output is part of an answer. */
export function isAnswerLine(line: string): boolean {
  return /^v\b/.test(line) || STATUS_LINE.test(line.trim()) || GAVE_UP_LINE.test(line);
}

/** From the `s` and `v` lines of the SAT Competition, MiniSat's result file and the exit code. A string says what is wrong. */
export function readAnswer(printed: readonly string[], resultFile: string, exitCode?: number): SatAnswer | string {
  const said = new Set<SatAnswer['status']>();
  if (exitCode !== undefined && STATUSES[exitCode]) said.add(STATUSES[exitCode]);
  let literals: Bit[] | undefined;
  let gaveUp = false;
  for (const lines of [printed, resultFile.split('\n')]) {
    gaveUp ||= lines.some((line) => GAVE_UP_LINE.test(line));
    const own: Bit[] = [];
    for (const line of lines.map((text) => text.trim()).filter((text) => !/^(?:c\b|$)/.test(text))) {
      const status = STATUS_LINE.exec(line)?.[1];
      if (status) said.add(STATUSES[status] ?? 'unknown');
      for (const word of status ? [] : (line.replace(/^v\b/, '').match(/\S+/g) ?? [])) {
        if (!/^[-+]?\d+$/.test(word)) return `its assignment holds "${word.slice(0, 40)}", which is no literal`;
        own.push(Number(word));
      }
    }
    if (own.length > 0 && own.indexOf(0) !== own.length - 1) return 'its assignment does not end at a zero';
    if (own.length > 0) literals = own.slice(0, -1);
  }
  const [status, other] = said;
  if (other) return `it answered both ${status} and ${other}`;
  if (!status && gaveUp) return { status: 'unknown' };
  if (!status) return 'it gave no answer: neither an "s" line, a result file, nor exit code 10 or 20';
  if (status === 'satisfiable' && !literals)
    return 'it answered satisfiable without an assignment. MiniSat needs "{output}" as its second argument.';
  return { status, literals };
}
