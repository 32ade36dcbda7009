import { type ObjectiveSource, takeObjective } from '../minizinc/objective.js';
import type { Claim } from '../types.js';
import type { Report } from './events.js';

const SEPARATOR = '----------';
const ERROR = '=====ERROR=====';
const CLAIMS = new Map<string, Claim>([
  ['==========', 'optimal'],
  ['=====UNSATISFIABLE=====', 'unsatisfiable'],
  ['=====UNBOUNDED=====', 'unbounded'],
  ['=====UNSATorUNBOUNDED=====', 'unknown'],
  ['=====UNKNOWN=====', 'unknown'],
]);
const ASSIGNMENT_START = /^[A-Za-z_]\w*\s*=/;
/** No solution is this long, so a solver that prints more is not printing one. */
export const LONGEST_SOLUTION_CHARACTERS = 64 * 2 ** 20;

/** Reads the standard output of a FlatZinc solver. Like MiniZinc, it lets stray text pass until a solution holds it. */
export class FlatZincOutput {
  private pending = '';
  private spoke = false;

  constructor(
    private readonly objective: ObjectiveSource | undefined,
    private readonly report: Report,
  ) {}

  read(raw: string, seconds: number): void {
    const line = raw.trim();
    const claim = CLAIMS.get(line);
    if (line === SEPARATOR) {
      if (!this.refuseGarbage(seconds)) {
        this.report({ kind: 'solution', seconds, ...takeObjective(this.pending, this.objective) });
      }
    } else if (claim) this.report({ kind: 'claim', seconds, claim });
    else if (line === ERROR) this.report({ kind: 'error', seconds, message: '' });
    else {
      if (line && !line.startsWith('%')) this.pending += `${line}\n`;
      if (this.pending.length > LONGEST_SOLUTION_CHARACTERS) this.refuse(this.pending, seconds);
      return;
    }
    this.pending = '';
    this.spoke = true;
  }

  /** For a solver that exited by itself: if all it printed was stray text, that is a failure and not a "don't know". */
  end(seconds: number): void {
    if (!this.spoke && this.pending) this.refuse(this.pending, seconds);
  }

  private refuseGarbage(seconds: number): boolean {
    const statements = this.pending.split(';').map((statement) => statement.trim());
    const garbage = statements.pop() || statements.find((statement) => statement && !ASSIGNMENT_START.test(statement));
    if (garbage) this.refuse(garbage, seconds);
    return Boolean(garbage);
  }

  private refuse(text: string, seconds: number): void {
    const message = `the solver printed something that is no FlatZinc solution: ${text.slice(0, 200).split('\n')[0]}`;
    this.report({ kind: 'error', seconds, message });
    this.pending = '';
  }
}
