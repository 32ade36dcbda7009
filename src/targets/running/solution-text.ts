/** No solution is this long, so a solver that prints more is not printing one. */
export const LONGEST_SOLUTION_CHARACTERS = 64 * 2 ** 20;

/** Lines are joined this many at a time, because a short string takes up many times its length in memory. */
const JOINED_LINES = 256;

/** Collects the lines of a solution. Once they are too long to be one, it lets go of them. */
export class SolutionText {
  lineCount = 0;
  private characters = 0;
  private blocks: string[] = [];
  private lines: string[] = [];

  constructor(private readonly longestCharacters = LONGEST_SOLUTION_CHARACTERS) {}

  get isTooLong(): boolean {
    return this.characters > this.longestCharacters;
  }

  add(line: string): void {
    if (this.isTooLong) return;
    this.lineCount++;
    this.characters += line.length + 1;
    if (this.isTooLong) [this.blocks, this.lines] = [[], []];
    else if (this.lines.push(line) === JOINED_LINES) this.blocks.push(this.lines.splice(0).join('\n'));
  }

  /** Each line ends in a line break. */
  text(): string {
    return [...this.blocks, ...this.lines, ''].join('\n');
  }
}
