/** The little of the WebAssembly binary format that the trampolines need. */

export type Bytes = readonly number[];

export interface Signature {
  readonly parameters: Bytes;
  readonly results: Bytes;
}

const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
export const KIND = { function: 0, table: 1, memory: 2, global: 3 } as const;
export const TYPE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, funcref: 0x70, none: 0x40 } as const;

const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;

export function unsigned(value: number): Bytes {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...unsigned(value >>> 7)];
}

function vector(entries: readonly Bytes[]): Bytes {
  return [...unsigned(entries.length), ...entries.flat()];
}

function sized(bytes: Bytes): Bytes {
  return [...unsigned(bytes.length), ...bytes];
}

const name = (text: string): Bytes => sized([...Buffer.from(text)]);

export interface ModuleParts {
  readonly types: readonly Signature[];
  /** By name, all from the module `host`: the kind and the type of each. */
  readonly imports: Readonly<Record<string, Bytes>>;
  /** Function i has type i, and is exported under the name i. Each starts with its local declarations. */
  readonly bodies: readonly Bytes[];
}

export function encodeModule({ types, imports, bodies }: ModuleParts): Uint8Array {
  const imported = Object.values(imports).filter(([kind]) => kind === KIND.function).length;
  const section = (id: number, entries: readonly Bytes[]): Bytes => [id, ...sized(vector(entries))];
  const typeEntries = types.map(({ parameters, results }) => [FUNCTION_TYPE, ...sized(parameters), ...sized(results)]);
  const importEntries = Object.entries(imports).map(([field, type]) => [...name('host'), ...name(field), ...type]);
  const functionEntries = bodies.map((_, index) => unsigned(index));
  const exportEntries = bodies.map((_, index) => [...name(`${index}`), KIND.function, ...unsigned(imported + index)]);
  return Uint8Array.from([
    ...PREAMBLE,
    ...section(SECTION.type, typeEntries),
    ...section(SECTION.import, importEntries),
    ...section(SECTION.function, functionEntries),
    ...section(SECTION.export, exportEntries),
    ...section(SECTION.code, bodies.map(sized)),
  ]);
}

/** By field name, for a module that imports only functions and a memory. */
export function importedSignatures(binary: Buffer): Map<string, Signature> {
  let at = PREAMBLE.length;
  const number = (): number => {
    const byte = binary[at++];
    return byte < 0x80 ? byte : byte - 0x80 + 0x80 * number();
  };
  const bytes = (): Buffer => {
    const length = number();
    at += length;
    return binary.subarray(at - length, at);
  };
  const entries = <Entry>(id: number, read: () => Entry): Entry[] => {
    while (number() !== id) bytes();
    number();
    return Array.from({ length: number() }, read);
  };
  const types = entries(SECTION.type, () => {
    number();
    return { parameters: [...bytes()], results: [...bytes()] };
  });
  return new Map(
    entries(SECTION.import, () => {
      const [, field, kind] = [bytes(), bytes(), number()];
      if (kind === KIND.function) return [[field.toString(), types[number()]] as const];
      const [hasMaximum] = [number() & 1, number()];
      if (hasMaximum) number();
      return [];
    }).flat(),
  );
}
