import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { withDeadline } from '../../processes/deadline.js';
import { LineSplitter } from '../../processes/lines.js';
import { messageOf } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { packagePath } from '../../support/package.js';
import { readText } from '../../support/text.js';
import { instantiate, type Program } from './package.js';

export const SHARE = '/usr/share/minizinc';
const JOB = '/job';
/** WebAssembly memory never shrinks, so an instance that has grown past this is dropped. */
const LARGEST_KEPT_MEMORY_BYTES = 128 * 2 ** 20;

/** Our folders of repairs to the libraries of the embedded solvers. A file replaces its namesake; one is appended. */
const REPAIRS = { chuffed_internal: 'chuffed', gecode_presolver: 'gecode' } as const;
const APPENDED = 'redefinitions.mzn';

export interface DriverCall {
  readonly args: readonly string[];
  /** By path relative to the working directory. */
  readonly files?: ReadonlyMap<string, string>;
  readonly input?: string;
  readonly seconds: number;
  /** Gets standard output and standard error. Returning true stops the run. */
  readonly onLine: (line: string) => boolean | undefined;
}

export type DriverExit =
  | { readonly kind: 'exited'; readonly code: number }
  | { readonly kind: 'time-limit' | 'stopped' }
  | { readonly kind: 'crashed'; readonly message: string };

const STOP = Symbol('stop');

/**
 * The `minizinc` program in WebAssembly. Chuffed keeps global state, so every run needs a pristine instance; putting
 * back the memory of one takes 2 ms, where making another takes 100.
 */
export class Driver {
  private readonly snapshot: Uint8Array;
  private readonly libraries = new Map<string, string>();
  private used = false;
  private broken = false;

  constructor(private readonly program: Program) {
    const { files, memory } = program;
    const words = new Int32Array(memory.buffer);
    this.snapshot = new Uint8Array(memory.buffer.slice(0, 4 * (words.findLastIndex((word) => word !== 0) + 1)));
    // Every run parses the whole standard library, half of which is documentation.
    for (const name of this.list(`${SHARE}/std/stdlib`)) {
      this.edit(name, (text) => text.replaceAll(/^\/\*.*?\*\//gms, (comment) => comment.replaceAll(/.+/g, '')));
    }
    for (const [library, folder] of Object.entries(REPAIRS)) {
      const directory = packagePath('mznlib', 'embedded', folder);
      for (const name of readdirSync(directory).filter((file) => file.endsWith('.mzn'))) {
        const repair = readText(join(directory, name));
        this.edit(`${SHARE}/${library}/${name}`, (text) => (name === APPENDED ? `${text}\n${repair}` : repair));
      }
    }
    files.mkdirTree(JOB);
    files.chdir(JOB);
  }

  get reusable(): boolean {
    return !this.broken && this.program.memory.buffer.byteLength <= LARGEST_KEPT_MEMORY_BYTES;
  }

  /** Copies a solver's library in from the disk, once, and returns where it is now. */
  mount(directory: string): string {
    const known = this.libraries.get(directory);
    if (known) return known;
    const place = `/libraries/${this.libraries.size}`;
    this.program.files.mkdirTree(place);
    for (const name of readdirSync(directory, { recursive: true, encoding: 'utf8' })) {
      const path = join(directory, name);
      if (name.endsWith('.mzn') && isFile(path)) this.write(`${place}/${name.replaceAll('\\', '/')}`, readText(path));
    }
    this.libraries.set(directory, place);
    return place;
  }

  /** Forgets the previous run and its files. `run` does so itself unless this was called first, outside a timed part. */
  reset(): void {
    if (!this.used) return;
    const { files, memory } = this.program;
    for (const stream of files.streams.slice(3)) if (stream) files.close(stream);
    this.empty(JOB);
    const bytes = new Uint8Array(memory.buffer);
    bytes.set(this.snapshot);
    bytes.fill(0, this.snapshot.length);
    this.program.resetStack();
    this.used = false;
  }

  run({ args, files, input = '', seconds, onLine }: DriverCall): DriverExit {
    this.reset();
    this.used = true;
    for (const [name, text] of files ?? []) this.write(posix.join(JOB, name), text);
    const splitters = this.connect(input, (line) => {
      if (onLine(line)) throw STOP;
    });
    try {
      const finished = withDeadline(seconds, () => this.program.main([...args]));
      if (!finished) return { kind: 'time-limit' };
      for (const splitter of splitters) splitter.end();
      return { kind: 'exited', code: finished.value };
    } catch (thrown) {
      if (thrown === STOP) return { kind: 'stopped' };
      this.broken = true;
      const uncaught = thrown instanceof Object && 'excPtr' in thrown;
      return { kind: 'crashed', message: uncaught ? 'uncaught C++ exception' : messageOf(thrown) };
    }
  }

  /** A file of the last run, or of the installation. */
  read(path: string): string | undefined {
    if (!this.has(path)) return undefined;
    const { buffer, byteOffset, length } = this.program.files.readFile(path);
    return Buffer.from(buffer, byteOffset, length).toString();
  }

  has(path: string): boolean {
    return this.program.files.analyzePath(path).exists;
  }

  private connect(input: string, onLine: (line: string) => void): LineSplitter[] {
    const [stdin, ...outputs] = this.program.files.streams.slice(0, 3).filter((stream) => stream !== null);
    let unread = Buffer.from(input);
    stdin.stream_ops = {
      read(_: unknown, heap: Int8Array, offset: number, length: number): number {
        const piece = unread.subarray(0, length);
        heap.set(piece, offset);
        unread = unread.subarray(piece.length);
        return piece.length;
      },
    };
    return outputs.map((stream) => {
      const splitter = new LineSplitter(onLine);
      stream.stream_ops = {
        write(_: unknown, heap: Int8Array, offset: number, length: number): number {
          splitter.write(Buffer.from(heap.buffer, heap.byteOffset + offset, length));
          return length;
        },
      };
      return splitter;
    });
  }

  private write(path: string, text: string): void {
    this.program.files.mkdirTree(posix.dirname(path));
    this.program.files.writeFile(path, Buffer.from(text));
  }

  /** The installation's files are compressed and read-only, so this replaces one. */
  private edit(path: string, change: (text: string) => string): void {
    const text = change(this.read(path) ?? '');
    this.program.files.unlink(path);
    this.write(path, text);
  }

  private list(directory: string): string[] {
    const names = this.program.files.readdir(directory).filter((name) => name !== '.' && name !== '..');
    return names.map((name) => `${directory}/${name}`);
  }

  private empty(directory: string): void {
    const { files } = this.program;
    for (const path of this.list(directory)) {
      if (files.isDir(files.stat(path).mode)) {
        this.empty(path);
        files.rmdir(path);
      } else files.unlink(path);
    }
  }
}

let current: Driver | undefined;

/** This process's driver, ready for one run. Use it before the next `await`. */
export async function readyDriver(): Promise<Driver> {
  if (!current?.reusable) {
    dropDriverIfSpent();
    current = new Driver(await instantiate());
  }
  current.reset();
  return current;
}

/** Gives the memory of a crashed or swollen instance back, where the process may ask for a collection. */
export function dropDriverIfSpent(): void {
  if (!current || current.reusable) return;
  current = undefined;
  globalThis.gc?.();
}
