import { type Printout, takeObjective } from '../../minizinc/printed.js';
import type { Report } from '../events.js';
import type { Claim } from '../types.js';
import { SolutionText } from './solution-text.js';

const SEPARATOR = '----------';
const ERROR = '=====ERROR=====';
const CLAIMS = new Map<string, Claim>([
  ['==========', 'optimal'],
  ['=====UNSATISFIABLE=====', 'unsatisfiable'],
  ['=====UNBOUNDED=====', 'unbounded'],
  ['=====UNSATorUNBOUNDED=====', 'unsatisfiable-or-unbounded'],
  ['=====UNKNOWN=====', 'unknown'],
]);
const ASSIGNMENT_START = /^([A-Za-z_]\w*)\s*=(?!=)/;

/** Reads the standard output of a FlatZinc solver. Banners, warnings and comments are passed over wherever they stand. */
export class FlatZincOutput {
  private readonly names: ReadonlySet<string>;
  private assignments = new SolutionText();
  /** The last assignment has not reached its semicolon. */
  private open = false;
  private spoke = false;
  private firstStray?: string;

  constructor(
    private readonly printout: Printout,
    private readonly report: Report,
  ) {
    this.names = new Set(printout.names);
  }

  read(raw: string, seconds: number): void {
    const line = raw.replace(/%.*/, '').trim();
    const claim = CLAIMS.get(line);
    if (line === SEPARATOR) this.endSolution(seconds);
    else if (claim) this.report({ kind: 'claim', seconds, claim });
    else if (line === ERROR) this.report({ kind: 'error', seconds, message: '' });
    else {
      if (line) this.readText(line, seconds);
      return;
    }
    this.assignments = new SolutionText();
    this.open = false;
    this.spoke = true;
  }

  /** For a solver that exited by itself: if all it printed was stray text, that is a failure and not a "don't know". */
  end(seconds: number): void {
    const printed = this.firstStray ?? this.assignments.text();
    if (!this.spoke && printed)
      this.refuse(`something that is no FlatZinc solution: ${printed.slice(0, 200)}`, seconds);
  }

  private readText(line: string, seconds: number): void {
    if (this.open ? !continuesValue(line) : !this.names.has(ASSIGNMENT_START.exec(line)?.[1] ?? '')) {
      this.firstStray ??= line;
      return;
    }
    this.assignments.add(line);
    this.open = !line.endsWith(';');
    if (this.assignments.isTooLong) this.refuse('a solution without end', seconds);
  }

  private endSolution(seconds: number): void {
    const text = this.assignments.text();
    const assigned = new Set(
      text
        .split(';')
        .slice(0, -1)
        .map((statement) => ASSIGNMENT_START.exec(statement.trim())?.[1]),
    );
    const missing = this.printout.names.find((name) => !assigned.has(name));
    if (missing) this.refuse(`a solution without a value for ${missing}`, seconds);
    else this.report({ kind: 'solution', seconds, ...takeObjective(text, this.printout.objective) });
  }

  private refuse(printed: string, seconds: number): void {
    this.report({ kind: 'error', seconds, message: `the solver printed ${printed}` });
    this.assignments = new SolutionText();
  }
}

/** A value has no words but these, up to the semicolon that ends it. */
function continuesValue(line: string): boolean {
  return !/[^\d\s,.+\-[\](){}|]/.test(
    line.split(';', 1)[0].replaceAll(/\b(?:true|false|array\d+d|union)\b|(?<=\d)[eE]/g, ''),
  );
}
