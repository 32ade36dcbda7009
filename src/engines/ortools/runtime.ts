// Loads the faster of the package's two builds, on every Node. See docs/internals/architecture.md.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { InputError } from '../../support/errors.js';
import { importedSignatures } from '../../wasm/binary.js';
import { type CodeTier, compileWhole } from '../../wasm/compile.js';
import { type HostFunction, Trampolines } from '../../wasm/trampolines.js';
import { PACKAGE, PACKAGE_VERSION, packageDirectory } from './package.js';

/** The package's C interface. Pointers and lengths are numbers. */
export interface Runtime {
  readonly HEAPU8: Uint8Array;
  ccall(name: 'get_cp_model_schema' | 'get_sat_parameters_schema', result: 'string', types: [], args: []): string;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _free_buffer(pointer: number): void;
  _solve_model_with_callback_events(
    ...args: [model: number, modelLength: number, parameters: number, length: number, events: number, lengthOut: number]
  ): Promise<number>;
}

const BUILD = join('build', 'javascript', 'node-wasm', 'cp_sat_runtime_node');

/** Stack switching only lets a search give way to the event loop, which ours need not. So plain calls stand in. */
const WITHOUT_STACK_SWITCHING = Object.create(WebAssembly, {
  promising: {
    value:
      (call: HostFunction) =>
      async (...args: unknown[]) =>
        call(...args),
  },
  Suspending: {
    // biome-ignore lint/complexity/useArrowFunction: the glue calls it with `new`.
    value: function (call: HostFunction) {
      return call;
    },
  },
});

/** Compiles the module, and returns what makes instances of it. They print to `onLine`, and `now` is their only clock. */
export function compileRuntime(
  tier: CodeTier,
  now: () => number,
): (onLine: (line: string) => void) => Promise<Runtime> {
  const directory = packageDirectory();
  if (directory === undefined) {
    throw new InputError(`ortools needs the optional package ${PACKAGE}: install autoig without --omit=optional`);
  }
  const factory = loadGlue(join(directory, `${BUILD}.js`), now);
  const binary = readFileSync(join(directory, `${BUILD}.wasm`));
  const module = compileWhole(binary, tier);
  const trampolines = new Trampolines(
    new Map([...importedSignatures(binary)].filter(([name]) => name.startsWith('invoke_'))),
  );

  return (onLine) =>
    factory({
      print: onLine,
      printErr: onLine,
      instantiateWasm({ env: { memory, ...originals } }: { env: Record<string, HostFunction> }, receive: HostFunction) {
        const { imports, connect } = trampolines.replace(originals);
        const env = { ...imports, memory };
        const instance = new WebAssembly.Instance(module, { env, wasi_snapshot_preview1: env });
        const { exports } = instance;
        connect({
          table: exports.__indirect_function_table,
          stackSave: exports.emscripten_stack_get_current,
          stackRestore: exports._emscripten_stack_restore,
          setThrew: exports.setThrew,
        });
        receive(instance, module);
      },
    });
}

/** The glue is an ES module that starts four threads. This makes it a function that starts none. */
function loadGlue(path: string, now: () => number): (settings: object) => Promise<Runtime> {
  const edits: readonly (readonly [string | RegExp, string])[] = [
    [/export default cpSatModule;.*/gs, 'return cpSatModule;'],
    ['pthreadPoolSize=4', 'pthreadPoolSize=0'],
    ['emscripten_get_now=()=>performance.timeOrigin+performance.now()', 'emscripten_get_now=autoigNow'],
    ['emscripten_date_now=()=>Date.now()', 'emscripten_date_now=autoigNow'],
    ['await import("node:module")', 'nodeModule'],
    ['import.meta.url', JSON.stringify(pathToFileURL(path).href)],
  ];
  const body = edits.reduce(
    (glue, [pattern, replacement]) => {
      const changed = glue.replaceAll(pattern, () => replacement);
      if (changed === glue) throw new Error(`${path} is not from ${PACKAGE} ${PACKAGE_VERSION}: it lacks ${pattern}`);
      return changed;
    },
    readFileSync(path, 'utf8'),
  );
  return compileFunction(body, ['WebAssembly', 'nodeModule', 'autoigNow'])(
    WITHOUT_STACK_SWITCHING,
    { createRequire },
    now,
  );
}
