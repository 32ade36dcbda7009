import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Deadline, withDeadline } from '../../processes/deadline.js';
import { LineSplitter } from '../../processes/lines.js';
import { isFile } from '../../support/files.js';
import { packagePath } from '../../support/package.js';
import { readText } from '../../support/text.js';
import { describeCrash } from '../../wasm/crash.js';
import { type Item, isWord, topLevelItems } from '../text/items.js';
import { loadPackage, type Program } from './package.js';

export const SHARE = '/usr/share/minizinc';
const JOB = '/job';
/** WebAssembly memory never shrinks, so an instance that has grown past this is dropped. */
const LARGEST_KEPT_MEMORY_BYTES = 128 * 2 ** 20;

/** Our folders of repairs to the libraries of the embedded solvers. A file replaces its namesake; one is merged into it. */
const REPAIRS = { chuffed_internal: ['both', 'chuffed'], gecode_presolver: ['both', 'gecode'] } as const;
const MERGED = 'redefinitions.mzn';

export interface DriverCall {
  readonly args: readonly string[];
  /** By path relative to the working directory. */
  readonly files?: ReadonlyMap<string, string>;
  readonly input?: string;
  readonly seconds: Deadline;
  /** Gets standard output and standard error. Returning true stops the run. */
  readonly onLine: (line: string) => boolean | undefined;
  /** Gets the name of each file that the program opens in its working directory. */
  readonly onOpen?: (name: string) => void;
  /** Gets the name of each file that the program has finished with in its working directory. Returning true stops the run. */
  readonly onFile?: (name: string) => boolean;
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
    for (const [library, folders] of Object.entries(REPAIRS)) {
      for (const directory of folders.map((folder) => packagePath('mznlib', 'embedded', folder))) {
        for (const name of readdirSync(directory).filter((file) => file.endsWith('.mzn'))) {
          const repair = readText(join(directory, name));
          this.edit(`${SHARE}/${library}/${name}`, (text) => (name === MERGED ? merged(text, repair) : repair));
        }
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

  run({ args, files, input = '', seconds, onLine, onOpen, onFile }: DriverCall): DriverExit {
    this.reset();
    this.used = true;
    for (const [name, text] of files ?? []) this.write(posix.join(JOB, name), text);
    let running = true;
    const splitters = this.connect(input, (line) => {
      if (onLine(line) && running) throw STOP;
    });
    const restore = this.watchFiles(onOpen, (name) => {
      if (onFile?.(name)) throw STOP;
    });
    try {
      const finished = withDeadline(seconds, () => this.program.main([...args]));
      if (!finished) {
        // Resetting restores the memory and not the glue, which may be between growing that memory and viewing it anew.
        this.broken = this.program.isInHost();
        return { kind: 'time-limit' };
      }
      running = false;
      for (const splitter of splitters) splitter.end();
      return { kind: 'exited', code: finished.value };
    } catch (thrown) {
      if (thrown === STOP) return { kind: 'stopped' };
      this.broken = true;
      running = false;
      for (const splitter of splitters) splitter.end();
      return { kind: 'crashed', message: describeCrash(thrown) };
    } finally {
      restore();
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

  /** Returns the function that ends the watch. */
  private watchFiles(onOpened: DriverCall['onOpen'], onClosed: (name: string) => void): () => void {
    const { files } = this.program;
    const { open, close } = files;
    let reporting = false;
    files.open = (...args) => {
      const stream = open.apply(files, args);
      if (!reporting && stream.path.startsWith(`${JOB}/`)) onOpened?.(posix.relative(JOB, stream.path));
      return stream;
    };
    files.close = (stream) => {
      close.call(files, stream);
      // The listener may read the file, which closes it again.
      if (reporting || !stream.path.startsWith(`${JOB}/`)) return;
      reporting = true;
      onClosed(posix.relative(JOB, stream.path));
      reporting = false;
    };
    return () => {
      files.open = open;
      files.close = close;
    };
  }

  private write(path: string, text: string): void {
    this.program.files.mkdirTree(posix.dirname(path));
    this.program.files.writeFile(path, Buffer.from(text));
  }

  /** The installation's files are compressed and read-only, so this replaces one. */
  private edit(path: string, change: (text: string) => string): void {
    const text = change(this.read(path) ?? '');
    if (this.has(path)) this.program.files.unlink(path);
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

/** The repair, after the items of the library that it does not declare anew. */
function merged(library: string, repair: string): string {
  const predicateOf = ({ outline: [keyword, name] }: Item) => (isWord(keyword, 'predicate') ? name.word : undefined);
  const replaced = new Set(topLevelItems(repair).flatMap((item) => predicateOf(item) ?? []));
  const kept = topLevelItems(library).filter((item) => !replaced.has(predicateOf(item) ?? ''));
  return [...kept.map(({ text }) => `${text};`), repair].join('\n');
}

let instantiate: ReturnType<typeof loadPackage> | undefined;
let current: Driver | undefined;

/** This process's driver, ready for one run. Use it before the next `await`. */
export async function readyDriver(): Promise<Driver> {
  if (!current?.reusable) {
    dropDriverIfSpent();
    instantiate ??= loadPackage();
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
