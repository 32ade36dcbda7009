import { InputError } from '../support/errors.js';
import { readText } from '../support/text.js';
import { modelInterface } from './compile.js';
import { memberName, printDzn } from './data/index.js';
import type { ModelInterface } from './interface.js';
import { modelDeclarations } from './sources.js';
import { isWord, topLevelItems } from './text/items.js';

/**
 * A model may name the members or constructors of an enumerated type that only its data defines. It is then read with
 * those definitions from a data file, which are given back as `enumData`.
 */
export async function interfaceWithEnums(
  modelPath: string,
  dataPath?: string,
): Promise<ModelInterface & { enumData?: string }> {
  try {
    return await modelInterface({ modelPath });
  } catch (error) {
    if (
      !(error instanceof InputError) ||
      dataPath === undefined ||
      !/undefined identifier|no function or predicate/.test(error.reason)
    )
      throw error;
    const open = [...modelDeclarations(modelPath).byName.values()].filter(
      ({ kind, definition }) => kind === 'enum' && definition === undefined,
    );
    const enumData = definitionsIn(
      dataPath,
      open.map(({ name }) => name),
    );
    if (!enumData) throw error;
    const described = await modelInterface({ modelPath, data: enumData });
    const enums = open.map(
      ({ name, place }) => ({ name, type: 'enum', dimensions: 0, set: true, definesEnum: true, place }) as const,
    );
    return {
      ...described,
      enumData,
      parameters: [...enums, ...described.parameters.filter(({ definesEnum }) => !definesEnum)],
    };
  }
}

function definitionsIn(file: string, names: readonly string[]): string {
  const text = readText(file);
  if (!/\.json$/i.test(file)) {
    return topLevelItems(text)
      .flatMap((item) => (isWord(item.outline[0], ...names) ? `${item.text};\n` : []))
      .join('');
  }
  const membersOf = (member: unknown): string[] => {
    const { c, e } = (member ?? {}) as { c?: string; e?: { set?: unknown[] } };
    return c && e?.set ? e.set.flat().map((end) => `${c}(${memberName(end)})`) : [memberName(member)];
  };
  try {
    const data = JSON.parse(text) as Record<string, unknown[] | undefined>;
    return printDzn(
      names.flatMap((name) =>
        data[name]
          ? { name, definesEnum: true, value: { kind: 'enumSet', members: data[name].flatMap(membersOf) } }
          : [],
      ),
    );
  } catch {
    return '';
  }
}
