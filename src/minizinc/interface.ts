import type { InterfaceEntry, InterfaceMessage } from './messages.js';
import type { Sources } from './sources.js';
import { readDeclarations } from './text/declarations.js';
import type { ProblemParameter, Sense } from './types.js';

export interface ModelInterface {
  readonly sense: Sense;
  /** What data must give. An open `enum E;` is a set of type `enum`. */
  readonly parameters: readonly ProblemParameter[];
  /** The variables that a solution gives. */
  readonly outputs: readonly ProblemParameter[];
  /** The user's own files that the model includes, directly or not. */
  readonly includes: readonly string[];
  /** The objective is a Boolean or a member of an enum. */
  readonly ordinalObjective: boolean;
}

const SENSES = { sat: 'satisfy', min: 'minimize', max: 'maximize' } as const;
const PLAIN_TYPES = ['int', 'bool', 'float', 'string'] as const;

/** MiniZinc's own account calls enums integers and gives no places, so the declarations complete it. */
export function interfaceOf(message: InterfaceMessage, sources: Sources, ordinalObjective: boolean): ModelInterface {
  const { byName } = readDeclarations([...sources.originals.values()]);
  const describe = ([name, entry]: [string, InterfaceEntry]): ProblemParameter => {
    const declaration = byName.get(name);
    const isEnum = declaration?.kind === 'enum';
    const enumerated = isEnum || byName.get(declaration?.domain.replace(/^opt\s+/, '') ?? '')?.kind === 'enum';
    return {
      name,
      type: enumerated ? 'enum' : (PLAIN_TYPES.find((type) => type === entry.type) ?? 'other'),
      dimensions: entry.dim ?? 0,
      set: entry.set ?? false,
      ...(declaration && { place: declaration.place }),
      ...(isEnum && { definesEnum: true }),
      ...(entry.optional && { optional: true }),
    };
  };
  return {
    ordinalObjective,
    sense: SENSES[message.method],
    parameters: Object.entries(message.input).map(describe),
    outputs: Object.entries(message.output).map(describe),
    includes: [...sources.originals].filter(([copy]) => !sources.inputs.includes(copy)).map(([, path]) => path),
  };
}
