import type { Report } from '../events.js';
import type { Program, ProgramAnswer, Sense } from '../types.js';
import { SolutionText } from './solution-text.js';

/** The first that matches a line counts, so that a pattern for SATISFIABLE does not take UNSATISFIABLE. */
const ANSWERS = ['unsatisfiable', 'optimal', 'unknown', 'satisfiable'] as const;

/** Reads the standard output of a program by the patterns of its solver file. */
export class ProgramOutput {
  private readonly patterns: ReadonlyMap<string, RegExp>;
  private answer?: ProgramAnswer;
  private objectiveCount = 0;
  private lastObjective?: number;
  /** The latest run of lines that match the pattern for solutions, or without one all lines. */
  private lines = new SolutionText();
  private isOpen = false;
  private solutionCount = 0;
  /** The number of lines that every solution before the latest had. */
  private earlierLength?: number | 'varying';

  constructor(
    private readonly program: Program,
    private readonly sense: Sense,
    private readonly report: Report,
  ) {
    this.patterns = new Map(Object.entries(program.patterns ?? {}).map(([key, source]) => [key, new RegExp(source)]));
  }

  get exitCodes(): number[] {
    return Object.keys(this.program.exit ?? { 0: true }).map(Number);
  }

  read(line: string, seconds: number): void {
    const match = (key: string) => this.patterns.get(key)?.exec(line);
    const answer = ANSWERS.find((key) => match(key));
    if (answer) this.note(answer, seconds);
    const value = this.sense === 'satisfy' ? undefined : match('objective')?.[1];
    if (value !== undefined) {
      const objective = value.trim() === '' ? Number.NaN : Number(value);
      if (Number.isFinite(objective)) {
        this.objectiveCount++;
        this.lastObjective = objective;
        this.report({ kind: 'solution', seconds, objective, text: '' });
      } else this.fail(`it printed "${value.slice(0, 40)}" as an objective value`, seconds);
    }

    const part = this.patterns.has('solution') ? match('solution') : [line];
    if (part && (!this.isOpen || (value !== undefined && this.patterns.has('solution')))) this.beginSolution();
    this.isOpen = Boolean(part);
    if (part) this.lines.add(part[1] ?? line);
  }

  /** For a program that exited by itself. With neither `exit` nor a pattern for an answer, that means a solution. */
  end(exitCode: number, seconds: number): void {
    const { exit } = this.program;
    const isSilent = !exit && !ANSWERS.some((key) => this.patterns.has(key));
    this.note(exit?.[exitCode] ?? (isSilent && this.sense === 'satisfy' ? 'satisfiable' : 'unknown'), seconds);
    const { answer = 'unknown' } = this;
    const hasSolution = answer === 'satisfiable' || answer === 'optimal';
    if (hasSolution && this.objectiveCount === 0) this.report({ kind: 'solution', seconds, text: '' });
    this.report({ kind: 'claim', seconds, claim: answer });
  }

  /** The text of the solution that has this objective value. Of a program that we ended, only one that is surely whole. */
  solution(objective: number | undefined, hasExited: boolean): string | undefined {
    if (this.lines.isTooLong) return undefined;
    const isWhole = this.patterns.has('solution') && this.solutionCount === this.objectiveCount && this.hasUsualLength;
    if (objective !== this.lastObjective || (!hasExited && !isWhole)) return undefined;
    return this.lines.text();
  }

  private get hasUsualLength(): boolean {
    return this.earlierLength === undefined || this.earlierLength === this.lines.lineCount;
  }

  private beginSolution(): void {
    if (this.solutionCount++ > 0) this.earlierLength = this.hasUsualLength ? this.lines.lineCount : 'varying';
    this.lines = new SolutionText();
  }

  private note(answer: ProgramAnswer, seconds: number): void {
    const { answer: earlier = 'unknown' } = this;
    if (answer !== 'unknown' && earlier !== 'unknown' && (answer === 'unsatisfiable') !== (earlier === 'unsatisfiable'))
      this.fail(`it answered both ${earlier} and ${answer}`, seconds);
    else if (earlier === 'unknown' || answer === 'optimal') this.answer = answer;
  }

  private fail(message: string, seconds: number): void {
    this.report({ kind: 'error', seconds, message });
  }
}
