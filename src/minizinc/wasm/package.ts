import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { importedSignatures } from '../../wasm/binary.js';
import { type HostFunction, Trampolines } from '../../wasm/trampolines.js';

/**
 * All that we rely on inside the `minizinc` package, whose own Node entry point wants a native MiniZinc.
 * The names are a minifier's, so the package's version is pinned and each is checked.
 * See docs/internals/architecture.md.
 */
export const GLUE_NAMES = {
  /** The text just before `addEventListener`, where Emscripten's part of the glue ends. */
  glueEnd: 'let s=null;addEventListener(',
  /** The function that mentions `instantiateWasm`. */
  factory: 'i',
  /** The glue's variable for the export `setThrew`. Each `invoke` function calls it with `(1,0)` in its `catch`. */
  setThrewVariable: 'rn',
  /** The only key of the object that is passed to `instantiateWasm`. */
  importModule: 'a',
  /** The import whose body calls `.readlink(`. */
  readlink: 'xa',
  /** The export that is a memory. */
  memory: 'kb',
  /** The export that is a table. */
  table: 'nb',
  /** The export that is assigned to `setThrewVariable`. */
  setThrew: 'tb',
  /** The export that an `invoke` function calls first in its `catch`. */
  stackRestore: 'vb',
  /** The export that an `invoke` function calls first. */
  stackSave: 'xb',
};

const EINVAL = 28;

export interface Stream {
  readonly path: string;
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
  open(path: unknown, ...rest: readonly unknown[]): Stream;
  close(stream: Stream): void;
}

/** An instance whose static constructors have run and whose `main` has not. */
export interface Program {
  readonly files: FileSystem;
  readonly memory: WebAssembly.Memory;
  main(args: string[]): number;
  resetStack(): void;
  /** After `main` was cut off: whether that was in the middle of the glue's JavaScript. */
  isInHost(): boolean;
}

type Factory = (settings: object) => Promise<{ FS: FileSystem; callMain(args: string[]): number }>;

function assertName(holds: boolean, name: string): asserts holds {
  if (!holds) throw new Error(`the installed minizinc package is not the version that autoig needs: ${name} differs`);
}

/** Compiles the package. Its instances share their code, so a later one is as warm as the first has become. */
export function loadPackage(names = GLUE_NAMES): () => Promise<Program> {
  const require = createRequire(import.meta.url);
  const gluePath = require.resolve('minizinc/minizinc-worker.js');
  const directory = dirname(gluePath);
  const glue = readFileSync(gluePath, 'utf8');
  assertName(glue.includes(names.glueEnd), 'glueEnd');
  const body = `return ${glue.slice(1, glue.indexOf(names.glueEnd))} return ${names.factory} }()`;
  // The glue takes its arguments from `process` and sets the exit code there, so it gets one of its own.
  const standIn = { versions: process.versions, argv: [] };
  const factory: Factory = compileFunction(body, ['require', '__dirname', 'process'])(require, directory, standIn);
  assertName(String(factory).includes('instantiateWasm'), 'factory');
  assertName(glue.includes(`,${names.setThrewVariable}=e.${names.setThrew},`), 'setThrew or setThrewVariable');
  const binary = readFileSync(join(directory, 'minizinc.wasm'));
  const module = new WebAssembly.Module(binary);
  const signatures = importedSignatures(binary);
  let trampolines: Trampolines | undefined;

  const link = (modules: Record<string, Record<string, HostFunction>>) => {
    const originals = modules[names.importModule];
    assertName(originals !== undefined, 'importModule');
    assertName(String(originals[names.readlink]).includes('.readlink('), 'readlink');
    const invokes = [...signatures].filter(([name]) =>
      String(originals[name]).includes(`${names.setThrewVariable}(1,0)`),
    );
    assertName(invokes.length > 0, 'setThrewVariable');
    trampolines ??= new Trampolines(new Map(invokes));
    // MiniZinc asks this of every part of every path that it tries, and the file system has no links.
    const { imports, connect, isInHost } = trampolines.replace({ ...originals, [names.readlink]: () => -EINVAL });
    const instance = new WebAssembly.Instance(module, { [names.importModule]: imports });
    const { exports } = instance;
    assertName(exports[names.memory] instanceof WebAssembly.Memory, 'memory');
    assertName(exports[names.table] instanceof WebAssembly.Table, 'table');
    try {
      connect({
        table: exports[names.table],
        stackSave: exports[names.stackSave],
        stackRestore: exports[names.stackRestore],
        setThrew: exports[names.setThrew],
      });
    } catch {
      assertName(false, 'stackSave or stackRestore');
    }
    return { instance, isInHost };
  };

  return async () => {
    let exports: Record<string, unknown> = {};
    let isInHost = (): boolean => false;
    const { FS, callMain } = await factory({
      thisProgram: 'minizinc',
      noInitialRun: true,
      noExitRuntime: true,
      printErr: () => {},
      locateFile: (name: string) => join(directory, name),
      instantiateWasm(modules: Parameters<typeof link>[0], receive: (instance: object) => void) {
        const linked = link(modules);
        isInHost = linked.isInHost;
        exports = linked.instance.exports;
        receive(linked.instance);
      },
    });
    const stackPointer = (exports[names.stackSave] as HostFunction)();
    return {
      files: FS,
      memory: exports[names.memory] as WebAssembly.Memory,
      main: callMain,
      resetStack: () => (exports[names.stackRestore] as HostFunction)(stackPointer),
      isInHost,
    };
  };
}
