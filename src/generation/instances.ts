// Makes the instances that `autoig generate` writes from a generator model. `varied-instances.ts` does so for samples.

import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { withScratch } from '../processes/scratch.js';
import type { Configuration, ParameterValue } from '../racing/space.js';
import { InputError } from '../support/errors.js';
import { randomSeed, seededRandom } from '../support/random.js';
import { validateInstance } from '../targets/index.js';
import type { Problem } from '../targets/types.js';
import type { GeneratorModel } from './language.js';
import { loadGenerator } from './load.js';
import { generatorOf } from './open.js';
import { describeDomain, fixedValue, givenNamed, settingFor } from './space.js';
import type { Generation, GeneratorOptions } from './types.js';

/** This many of the first instances are checked against the problem's index sets. */
const INSTANCES_TO_CHECK = 2;
/** The time limit of that check. It can be short, because MiniZinc checks index sets before anything else. */
const CHECK_SECONDS = 3;

export interface InstanceRequest extends GeneratorOptions {
  /** The value of each given, as typed on a command line. A given with only one possible value may be left out. */
  readonly set: Readonly<Record<string, string>>;
  readonly count: number;
  /** Whether to solve for part of the data, so that each instance has a solution. It applies only to samples. */
  readonly wantsSolutions?: boolean;
  readonly seed: number;
  readonly signal?: AbortSignal;
  /** Receives each of the generator's notes, before the first instance. */
  readonly onNote?: (note: string) => void;
}

/**
 * Yields `count` different instances of one configuration. If there are fewer, or one takes too long, the last item
 * is the failure that says why: every item but that one has the status `generated`.
 */
export async function* generateInstances(request: InstanceRequest): AsyncGenerator<Generation, void> {
  const { set, count, seed, signal, onNote, ...options } = request;
  const source = await loadGenerator(options.path);
  const configuration = configurationOf(source, set, options);
  const violation = options.repairPath ? undefined : source.violation(configuration);
  if (violation) throw new InputError(violation.reason, violation.place);

  const generator = generatorOf(source, { ...options, parameters: configuration });
  try {
    for (const note of generator.notes) onNote?.(note);
    const random = seededRandom(seed, 'instances');
    const past: string[] = [];
    while (past.length < count) {
      const history = { length: past.length, fingerprint: (index: number) => past[index] };
      const generation = await generator.generate({ configuration, seed: randomSeed(random), history }, signal);
      if (generation.status === 'generated' && options.problem && past.length < INSTANCES_TO_CHECK)
        await requireFit(options, options.problem, generation.text, signal);
      yield generation;
      if (generation.status !== 'generated') return;
      past.push(generation.fingerprint);
    }
  } finally {
    await generator.close();
  }
}

/** Throws unless the arrays of an instance have the index sets that the problem declares. */
async function requireFit(
  { path, format }: GeneratorOptions,
  problem: Problem,
  text: string,
  signal?: AbortSignal,
): Promise<void> {
  if (problem.language !== 'minizinc' || format === 'param') return;
  const refusal = await withScratch((folder) => {
    writeFileSync(join(folder, `instance.${format}`), text);
    return validateInstance(problem, join(folder, `instance.${format}`), signal, CHECK_SECONDS);
  });
  const [mismatch] =
    /index set mismatch.*|mismatch in array dimensions.*|array dimensions.*/is.exec(refusal ?? '') ?? [];
  if (mismatch)
    throw new InputError(`an instance of this generator does not fit ${basename(problem.path)}: ${mismatch}`, {
      file: path,
    });
}

function configurationOf(
  source: GeneratorModel,
  set: InstanceRequest['set'],
  { parameters = {} }: GeneratorOptions,
): Configuration {
  const values = new Map<string, ParameterValue>();
  for (const [name, setting] of Object.entries({ ...parameters, ...set })) {
    const given = givenNamed(source, name);
    if (typeof setting !== 'object' && (Object.hasOwn(set, name) || settingFor(given, setting) === setting))
      values.set(name, fixedValue(source, given, setting, given.place));
  }
  for (const { name, domain } of source.givens) {
    const choices = domain.kind === 'other' ? [] : domain.kind === 'choice' ? domain.values : domain.ranges.flat();
    if (!values.has(name) && new Set(choices).size === 1) values.set(name, choices[0]);
  }
  const missing = source.givens.filter(({ name }) => !values.has(name));
  if (missing.length > 0) {
    const list = missing.map((given) => `\n  ${given.name}: ${describeDomain(given)}`).join('');
    throw new InputError(
      `these parameters need a value, as in --set ${missing[0].name}=VALUE:${list}`,
      missing[0].place,
    );
  }
  return Object.fromEntries(values);
}
