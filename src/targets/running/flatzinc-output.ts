import { type Printout, takeObjective } from '../../minizinc/printed.js';
import type { Report } from '../events.js';
import type { Claim } from '../types.js';

const SEPARATOR = '----------';
const ERROR = '=====ERROR=====';
const CLAIMS = new Map<string, Claim>([
  ['==========', 'optimal'],
  ['=====UNSATISFIABLE=====', 'unsatisfiable'],
  ['=====UNBOUNDED=====', 'unbounded'],
  ['=====UNSATorUNBOUNDED=====', 'unknown'],
  ['=====UNKNOWN=====', 'unknown'],
]);
const ASSIGNMENT_START = /^([A-Za-z_]\w*)\s*=/;
/** No solution is this long, so a solver that prints more is not printing one. */
export const LONGEST_SOLUTION_CHARACTERS = 64 * 2 ** 20;

/** Reads the standard output of a FlatZinc solver. Like MiniZinc, it lets stray text pass until a solution holds it. */
export class FlatZincOutput {
  private pending = '';
  private spoke = false;

  constructor(
    private readonly printout: Printout,
    private readonly report: Report,
  ) {}

  read(raw: string, seconds: number): void {
    const line = raw.trim();
    const claim = CLAIMS.get(line);
    if (line === SEPARATOR) {
      const flaw = this.flaw();
      if (flaw) this.refuse(flaw, seconds);
      else this.report({ kind: 'solution', seconds, ...takeObjective(this.pending, this.printout.objective) });
    } else if (claim) this.report({ kind: 'claim', seconds, claim });
    else if (line === ERROR) this.report({ kind: 'error', seconds, message: '' });
    else {
      if (line && !line.startsWith('%')) this.pending += `${line}\n`;
      if (this.pending.length > LONGEST_SOLUTION_CHARACTERS) this.refuse(stray(this.pending), seconds);
      return;
    }
    this.pending = '';
    this.spoke = true;
  }

  /** For a solver that exited by itself: if all it printed was stray text, that is a failure and not a "don't know". */
  end(seconds: number): void {
    if (!this.spoke && this.pending) this.refuse(stray(this.pending), seconds);
  }

  private flaw(): string | undefined {
    const statements = this.pending.split(';').map((statement) => statement.trim());
    const garbage = statements.pop() || statements.find((statement) => statement && !ASSIGNMENT_START.test(statement));
    if (garbage) return stray(garbage);
    const assigned = new Set(statements.map((statement) => ASSIGNMENT_START.exec(statement)?.[1]));
    const missing = this.printout.names.find((name) => !assigned.has(name));
    return missing && `a solution without a value for ${missing}`;
  }

  private refuse(printed: string, seconds: number): void {
    this.report({ kind: 'error', seconds, message: `the solver printed ${printed}` });
    this.pending = '';
  }
}

function stray(text: string): string {
  return `something that is no FlatZinc solution: ${text.slice(0, 200).split('\n')[0]}`;
}
