import type { Place } from '../support/errors.js';
import type { InterfaceEntry, InterfaceMessage } from './messages.js';
import { topLevelItems } from './source.js';
import type { Sources } from './sources.js';
import type { ProblemParameter, Sense } from './types.js';

export interface ModelInterface {
  readonly sense: Sense;
  /** What data must give. An open `enum E;` is a set of type `enum`. */
  readonly parameters: readonly ProblemParameter[];
  /** The variables that a solution gives. */
  readonly outputs: readonly ProblemParameter[];
  /** The user's own files that the model includes, directly or not. */
  readonly includes: readonly string[];
}

interface Declaration {
  readonly place: Place;
  readonly isEnum: boolean;
  /** The last word of its type, which names the enum if it is over one. */
  readonly over?: string;
}

const SENSES = { sat: 'satisfy', min: 'minimize', max: 'maximize' } as const;
const PLAIN_TYPES = ['int', 'bool', 'float', 'string'] as const;
const OTHER_ITEM = /^(?:constraint|solve|output|include|predicate|function|test|annotation|type)\b/;

/** MiniZinc's own account calls enums integers and gives no places, so the declarations complete it. */
export function interfaceOf(message: InterfaceMessage, sources: Sources): ModelInterface {
  const declarations = declarationsOf(sources);
  const describe = ([name, entry]: [string, InterfaceEntry]): ProblemParameter => {
    const declaration = declarations.get(name);
    const enumerated = declaration?.isEnum || declarations.get(declaration?.over ?? '')?.isEnum;
    return {
      name,
      type: enumerated ? 'enum' : (PLAIN_TYPES.find((type) => type === entry.type) ?? 'other'),
      dimensions: entry.dim ?? 0,
      set: entry.set ?? false,
      ...(declaration && { place: declaration.place }),
      ...(declaration?.isEnum && { definesEnum: true }),
      ...(entry.optional && { optional: true }),
    };
  };
  return {
    sense: SENSES[message.method],
    parameters: Object.entries(message.input).map(describe),
    outputs: Object.entries(message.output).map(describe),
    includes: [...sources.originals].filter(([copy]) => !sources.inputs.includes(copy)).map(([, path]) => path),
  };
}

function declarationsOf({ files, originals }: Sources): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  for (const [copy, file] of originals) {
    for (const { text, line } of topLevelItems(files.get(copy) ?? '')) {
      const place = { file, line };
      const enumName = /^enum\s+(\w+)/.exec(text)?.[1];
      const typed = OTHER_ITEM.test(text) ? null : /^[^=:]*?(\w*)\s*:\s*(\w+)/.exec(withoutGroups(text));
      if (enumName) declarations.set(enumName, { place, isEnum: true });
      else if (typed) declarations.set(typed[2], { place, isEnum: false, over: typed[1] });
    }
  }
  return declarations;
}

/** Drops what is inside brackets, where colons and equals signs belong to something else. */
function withoutGroups(text: string): string {
  let depth = 0;
  return text.replaceAll(/[([{]|[)\]}]|[^()[\]{}]+/g, (piece) => {
    if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) return --depth === 0 ? ' # ' : '';
    return depth === 0 ? piece : '';
  });
}
