// The memory that the command's own thread shares with the thread that shows its status.
import { writeSync } from 'node:fs';

const [LOCK, DRAWN_LINES, COLUMNS, WRITES, TEXT_LENGTH] = [0, 1, 2, 3, 4];
const HEADER_BYTES = 32;
const TEXT_BYTES = 4096;
const STANDARD_ERROR = 2;

export class StatusBoard {
  private readonly numbers: Int32Array;
  private readonly text: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(HEADER_BYTES + TEXT_BYTES)) {
    this.numbers = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.text = Buffer.from(memory, HEADER_BYTES);
  }

  /** No lines means that the command has ended. */
  get status(): readonly string[] {
    const text = this.locked(() => this.text.toString('utf8', 0, this.numbers[TEXT_LENGTH]));
    return text === '' ? [] : text.split('\n');
  }

  set status(lines: readonly string[]) {
    this.locked(() => {
      this.numbers[TEXT_LENGTH] = this.text.write(lines.join('\n'));
    });
  }

  set columns(columns: number) {
    Atomics.store(this.numbers, COLUMNS, columns);
  }

  /** How often the command has written something of its own where the status goes. */
  get writes(): number {
    return Atomics.load(this.numbers, WRITES);
  }

  /** Takes the status off the terminal, and keeps it off while the command writes. */
  interrupt<Result>(write: () => Result): Result {
    return this.locked(() => {
      this.replaceDrawing([]);
      Atomics.add(this.numbers, WRITES, 1);
      return write();
    });
  }

  /** Replaces the status on the terminal. Lines are cut to its width, because a wrapped one could not be erased. */
  draw(lines: readonly string[]): void {
    this.locked(() => {
      const width = (this.numbers[COLUMNS] || 80) - 1;
      if (this.numbers[TEXT_LENGTH] > 0) this.replaceDrawing(lines.map((line) => line.slice(0, width)));
    });
  }

  log(line: string): void {
    writeQuietly(`${line}\n`);
  }

  private replaceDrawing(lines: readonly string[]): void {
    const drawn = this.numbers[DRAWN_LINES];
    this.numbers[DRAWN_LINES] = lines.length;
    const erasure = drawn === 0 ? '' : `\r${'\x1b[A'.repeat(drawn - 1)}\x1b[J`;
    if (erasure || lines.length > 0) writeQuietly(erasure + lines.join('\n'));
  }

  private locked<Result>(work: () => Result): Result {
    while (Atomics.compareExchange(this.numbers, LOCK, 0, 1) !== 0) Atomics.wait(this.numbers, LOCK, 1);
    try {
      return work();
    } finally {
      Atomics.store(this.numbers, LOCK, 0);
      Atomics.notify(this.numbers, LOCK);
    }
  }
}

function writeQuietly(text: string): void {
  try {
    writeSync(STANDARD_ERROR, text);
  } catch {
    // Nobody is reading, which is no reason to stop the command.
  }
}
