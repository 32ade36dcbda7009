import { type GenerateOptions, generate } from '../../experiment/generate.js';
import type { GenerationFailure } from '../../generation/types.js';
import { counted } from '../../support/words.js';
import { catchInterrupts } from '../interruption.js';

const SHORTFALLS: Readonly<Record<GenerationFailure['status'], string>> = {
  'generator-unsat': 'This configuration has no solution; change its values.',
  'generator-exhausted': 'This configuration has no more different instances.',
  'generator-timeout': 'The generator ran out of time; raise --generator-time or choose smaller values.',
  'generator-too-large': 'This configuration is too large to generate; choose smaller values.',
};

export async function generateCommand(flags: GenerateOptions): Promise<void> {
  const { instances, failure } = await generate({
    ...flags,
    signal: catchInterrupts(),
    onNote: (note) => console.error(note),
  });
  console.log(`${counted(instances.length, 'instance')} written to ${flags.out}`);
  if (failure)
    console.log(`${SHORTFALLS[failure.status]} (${[failure.status, failure.reason].filter(Boolean).join(': ')})`);
}
