import { type Bytes, encodeModule, KIND, type Signature, TYPE, unsigned } from './binary.js';

/**
 * Emscripten implements C++ exceptions in JavaScript: any call that might have to unwind leaves WebAssembly for an
 * `invoke` function, which calls back in under a `try`. That is a third of the time of flattening, and in CP-SAT's faster
 * build it needs a stack switching that Node 20 lacks. These are the same
 * functions written in WebAssembly.
 *
 * They need the main instance's table, and it needs them to exist first. So it imports stubs that jump through a table
 * of our own, which `connect` fills.
 */

export type HostFunction = (...values: readonly unknown[]) => unknown;

/** What an `invoke` function uses of the main instance. */
export interface Unwinding {
  readonly table: unknown;
  readonly stackSave: unknown;
  readonly stackRestore: unknown;
  readonly setThrew: unknown;
}

const OP = {
  if: 0x04,
  try: 0x06,
  rethrow: 0x09,
  end: 0x0b,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  catchAll: 0x19,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Const: 0x41,
  i32Eqz: 0x45,
} as const;

const ZERO: Readonly<Record<number, Bytes>> = {
  [TYPE.i32]: [OP.i32Const, 0],
  [TYPE.i64]: [0x42, 0],
  [TYPE.f32]: [0x43, 0, 0, 0, 0],
  [TYPE.f64]: [0x44, 0, 0, 0, 0, 0, 0, 0, 0],
};

const TABLE_IMPORT = [KIND.table, TYPE.funcref, 0, 0];
const [STACK_SAVE, STACK_RESTORE, SET_THREW] = [0, 1, 2];

export class Trampolines {
  private readonly stubs: WebAssembly.Module;
  private readonly invokers: WebAssembly.Module;

  /** The signatures of the `invoke` imports, by name. The first parameter of each is the callee's index. */
  constructor(private readonly signatures: ReadonlyMap<string, Signature>) {
    const types = [...signatures.values()];
    this.stubs = new WebAssembly.Module(
      encodeModule({ types, imports: { table: TABLE_IMPORT }, bodies: types.map(stubBody) }),
    );
    const callees = types.map(({ parameters, results }) => ({ parameters: parameters.slice(1), results }));
    const helpers = [
      { parameters: [], results: [TYPE.i32] },
      { parameters: [TYPE.i32], results: [] },
      { parameters: [TYPE.i32, TYPE.i32], results: [] },
    ];
    const helper = (index: number): Bytes => [KIND.function, ...unsigned(2 * types.length + index)];
    this.invokers = new WebAssembly.Module(
      encodeModule({
        types: [...types, ...callees, ...helpers],
        imports: {
          table: TABLE_IMPORT,
          stackSave: helper(STACK_SAVE),
          stackRestore: helper(STACK_RESTORE),
          setThrew: helper(SET_THREW),
          throwing: [KIND.global, TYPE.i32, 1],
        },
        bodies: types.map((type, index) => invokerBody(type, types.length + index)),
      }),
    );
  }

  /**
   * The imports for one new main instance, and what to call once that exists. `isInHost` stays true for good when
   * code is cut off inside one of the original imports.
   */
  replace(originals: Readonly<Record<string, HostFunction>>) {
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: this.signatures.size });
    const stubs = new WebAssembly.Instance(this.stubs, { host: { table } }).exports;
    // `catch_all` cannot see what it caught, so the thrower says whether it is a C++ exception or, say, an exit.
    const throwing = new WebAssembly.Global({ value: 'i32', mutable: true }, 0);
    const names = [...this.signatures.keys()];
    let hostCalls = 0;
    const announcing =
      (original: HostFunction): HostFunction =>
      (...values) => {
        hostCalls++;
        try {
          return original(...values);
        } catch (thrown) {
          throwing.value = Number(thrown instanceof Object && 'excPtr' in thrown);
          throw thrown;
        } finally {
          hostCalls--;
        }
      };
    const imports = Object.fromEntries(
      Object.entries(originals).map(([name, original]) => [name, stubs[names.indexOf(name)] ?? announcing(original)]),
    );
    const connect = (main: Unwinding): void => {
      assertUnwinding(main);
      const { exports } = new WebAssembly.Instance(this.invokers, { host: { ...main, throwing } });
      for (const index of names.keys()) table.set(index, exports[index]);
    };
    return { imports, connect, isInHost: () => hostCalls > 0 };
  }
}

/** Linking checks only the types of these functions, which many others share. */
function assertUnwinding({ stackSave, stackRestore }: Unwinding): void {
  const [save, restore] = [stackSave, stackRestore] as HostFunction[];
  const pointer = Number(save());
  restore(pointer - 16);
  if (save() !== pointer - 16) throw new Error('the exports that should save and restore the stack pointer do not');
  restore(pointer);
}

function getLocals(from: number, to: number): Bytes {
  return Array.from({ length: to - from }, (_, offset) => [OP.localGet, from + offset]).flat();
}

function stubBody({ parameters }: Signature, index: number): Bytes {
  // A constant is signed, so a second byte keeps 64 and above positive.
  const slot = [OP.i32Const, 0x80 | (index & 0x7f), index >>> 7];
  return [[0], getLocals(0, parameters.length), slot, [OP.callIndirect, ...unsigned(index), 0], [OP.end]].flat();
}

function invokerBody({ parameters, results }: Signature, calleeType: number): Bytes {
  const stackPointer = parameters.length;
  return [
    [1, 1, TYPE.i32],
    [OP.call, STACK_SAVE, OP.localSet, stackPointer],
    [OP.try, TYPE.none],
    [...getLocals(1, parameters.length), OP.localGet, 0, OP.callIndirect, ...unsigned(calleeType), 0, OP.return],
    [OP.catchAll],
    [OP.globalGet, 0, OP.i32Eqz, OP.if, TYPE.none, OP.rethrow, 1, OP.end],
    [OP.i32Const, 0, OP.globalSet, 0],
    [OP.localGet, stackPointer, OP.call, STACK_RESTORE],
    [OP.i32Const, 1, OP.i32Const, 0, OP.call, SET_THREW],
    [OP.end],
    [...results.flatMap((type) => ZERO[type]), OP.end],
  ].flat();
}
