import { parseArgsStringToArgv } from 'string-argv';
import { membersText } from '../../experiment/findings/shrinking.js';
import { type ShrinkOptions, shrink } from '../../experiment/shrink/index.js';
import { InputError } from '../../support/errors.js';
import { findingText } from '../fuzz-summary.js';
import { catchInterrupts } from '../interruption.js';

const ROLES = ['solver', 'favoured', 'base'] as const;
type Role = (typeof ROLES)[number];
type ShrinkFlags = Omit<ShrinkOptions, Role> & Partial<Record<Role | `${Role}Flags`, string>>;

export async function shrinkCommand(target: string, flags: ShrinkFlags): Promise<void> {
  const { solverFlags, favouredFlags, baseFlags, ...options } = flags;
  const [solver, favoured, base] = ROLES.map((role) => {
    const [name, words] = [flags[role], flags[`${role}Flags`]];
    if (name === undefined && words) throw new InputError(`--${role}-flags needs --${role}`);
    return name === undefined || words === undefined ? name : { name, flags: parseArgsStringToArgv(words) };
  });
  const { finding, before } = await shrink(target, {
    ...options,
    ...{ solver, favoured, base },
    signal: catchInterrupts(),
    onNote: (note) => console.error(note),
  });
  const from = membersText(before);
  const ending = finding.isMinimal ? 'until no single step works' : 'until it was stopped';
  console.log(`Shrunk ${from && `from ${from} `}${ending}.\n\n${findingText(finding)}`);
}
