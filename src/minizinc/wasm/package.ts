import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { importedSignatures } from './binary.js';
import { type HostFunction, Trampolines } from './trampolines.js';

/**
 * All that we rely on inside the `minizinc` package, whose own Node entry point wants a native MiniZinc.
 * The names are a minifier's, which is why the package's version is pinned.
 */
const GLUE_END = 'let s=null;addEventListener(';
const GLUE_FACTORY = 'i';
const INVOKE_TELLTALE = 'rn(1,0)';
const READLINK_IMPORT = 'xa';
const EXPORTS = { memory: 'kb', table: 'nb', setThrew: 'tb', stackRestore: 'vb', stackSave: 'xb' } as const;

const EINVAL = 28;

export interface Stream {
  stream_ops: object;
}

/** Emscripten's in-memory file system. */
export interface FileSystem {
  readonly streams: readonly (Stream | null)[];
  analyzePath(path: string): { exists: boolean };
  mkdirTree(path: string): void;
  chdir(path: string): void;
  readdir(path: string): string[];
  readFile(path: string): Uint8Array;
  writeFile(path: string, content: Uint8Array): void;
  stat(path: string): { mode: number };
  isDir(mode: number): boolean;
  unlink(path: string): void;
  rmdir(path: string): void;
  close(stream: Stream): void;
}

/** An instance whose static constructors have run and whose `main` has not. */
export interface Program {
  readonly files: FileSystem;
  readonly memory: WebAssembly.Memory;
  main(args: string[]): number;
  resetStack(): void;
}

type Factory = (settings: object) => Promise<{ FS: FileSystem; callMain(args: string[]): number }>;

let loaded: ReturnType<typeof load> | undefined;
let trampolines: Trampolines | undefined;

function load() {
  const require = createRequire(import.meta.url);
  const gluePath = require.resolve('minizinc/minizinc-worker.js');
  const directory = dirname(gluePath);
  const glue = readFileSync(gluePath, 'utf8');
  if (!glue.includes(GLUE_END)) throw new Error(`${gluePath} is not from the version of minizinc that autoig needs`);
  const body = `return ${glue.slice(1, glue.indexOf(GLUE_END))} return ${GLUE_FACTORY} }()`;
  // The glue takes its arguments from `process` and sets the exit code there, so it gets one of its own.
  const standIn = { versions: process.versions, argv: [] };
  const factory: Factory = compileFunction(body, ['require', '__dirname', 'process'])(require, directory, standIn);
  const binary = readFileSync(join(directory, 'minizinc.wasm'));
  return { directory, factory, module: new WebAssembly.Module(binary), signatures: importedSignatures(binary) };
}

/** Instances share their compiled code, so a later one is as warm as the first has become. */
export async function instantiate(): Promise<Program> {
  loaded ??= load();
  const { directory, factory, module, signatures } = loaded;
  let exports: Record<string, unknown> = {};
  const { FS, callMain } = await factory({
    thisProgram: 'minizinc',
    noInitialRun: true,
    noExitRuntime: true,
    printErr: () => {},
    locateFile: (name: string) => join(directory, name),
    instantiateWasm({ a: originals }: { a: Record<string, HostFunction> }, receive: (instance: object) => void) {
      const isInvoke = ([name]: [string, unknown]): boolean => String(originals[name]).includes(INVOKE_TELLTALE);
      trampolines ??= new Trampolines(new Map([...signatures].filter(isInvoke)));
      // MiniZinc asks this of every part of every path that it tries, and the file system has no links.
      const { imports, connect } = trampolines.replace({ ...originals, [READLINK_IMPORT]: () => -EINVAL });
      const instance = new WebAssembly.Instance(module, { a: imports });
      exports = instance.exports;
      connect({
        table: exports[EXPORTS.table],
        stackSave: exports[EXPORTS.stackSave],
        stackRestore: exports[EXPORTS.stackRestore],
        setThrew: exports[EXPORTS.setThrew],
      });
      receive(instance);
    },
  });
  const stackPointer = (exports[EXPORTS.stackSave] as HostFunction)();
  return {
    files: FS,
    memory: exports[EXPORTS.memory] as WebAssembly.Memory,
    main: callMain,
    resetStack: () => (exports[EXPORTS.stackRestore] as HostFunction)(stackPointer),
  };
}
