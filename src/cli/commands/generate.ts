import { type GenerateOptions, generate } from '../../experiment/generate.js';
import type { GenerationFailure } from '../../generation/types.js';
import { counted } from '../../support/words.js';
import { catchInterrupts } from '../interruption.js';

const SHORTFALLS: Readonly<Record<GenerationFailure['status'], string>> = {
  'generator-unsat': 'No valid instance was found with these values; change them with --set.',
  'generator-exhausted': 'This configuration has no more different instances.',
  'generator-timeout': 'Making an instance took too long; raise --generator-time or choose smaller values.',
  'generator-too-large': 'This configuration is too large to generate; choose smaller values.',
};

export async function generateCommand(flags: GenerateOptions): Promise<void> {
  const { instances, failure } = await generate({
    ...flags,
    signal: catchInterrupts(),
    onNote: (note) => console.error(note),
  });
  console.log(`${counted(instances.length, 'instance')} written to ${flags.out}`);
  if (failure) console.log(`${SHORTFALLS[failure.status]} (${failure.reason || failure.status})`);
}
