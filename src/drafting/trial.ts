// Tries a draft on its problem.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { betterThan } from '../evaluation/index.js';
import { instanceFormat } from '../experiment/run/setup.js';
import { openGenerator } from '../generation/index.js';
import type { Generator } from '../generation/types.js';
import { withScratch } from '../processes/scratch.js';
import { sampleConfiguration } from '../racing/index.js';
import { type Configuration, configurationKey, type ParameterSpace } from '../racing/space.js';
import { DEFAULTS } from '../settings/resolve.js';
import { InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';
import { createRunner, resolveSolver } from '../targets/index.js';
import type { Problem, Runner } from '../targets/types.js';

const DRAWS = 300;
const CONFIGURATIONS = 12;
const INSTANCES = 4;
const LIMITS = { seconds: 10, memoryBytes: DEFAULTS.memory };

/** From worst to best. The last three mean that the problem accepted an instance. */
const TRIAL_OUTCOMES = ['no-instance', 'refused', 'too-large', 'unsatisfiable', 'undecided', 'satisfiable'] as const;

export interface TrialResult {
  readonly outcome: (typeof TRIAL_OUTCOMES)[number];
  /** What the generator or the model said. */
  readonly message?: string;
}

export function isValid({ outcome }: TrialResult): boolean {
  return TRIAL_OUTCOMES.indexOf(outcome) >= TRIAL_OUTCOMES.indexOf('unsatisfiable');
}

export function better(a: TrialResult, b: TrialResult): boolean {
  return TRIAL_OUTCOMES.indexOf(a.outcome) > TRIAL_OUTCOMES.indexOf(b.outcome);
}

/** Generates a few small instances and runs Chuffed on each, until one has a solution. Gives the best outcome. */
export async function tryDraft(
  path: string,
  rename: Readonly<Record<string, string>>,
  problem: Problem,
  signal?: AbortSignal,
): Promise<TrialResult> {
  const format = instanceFormat(problem);
  const runner = createRunner();
  let generator: Generator | undefined;
  let best: TrialResult | undefined;
  try {
    generator = await openGenerator({ path, rename, problem, format, limits: LIMITS });
    let costly = 0;
    for (const configuration of smallConfigurations(generator.space)) {
      const generation = await generator.generate(
        { configuration, seed: 1, history: { length: 0, fingerprint: String } },
        signal,
      );
      let result: TrialResult = { outcome: 'no-instance', message: generation.status };
      if (generation.status === 'generated') {
        result = await withScratch((folder) => {
          const instancePath = join(folder, `instance.${format}`);
          writeFileSync(instancePath, generation.text);
          return solve(runner, problem, instancePath, signal);
        });
      }
      if (!best || better(result, best)) best = result;
      if (generation.status !== 'generator-unsat') costly++;
      if (['satisfiable', 'undecided', 'too-large'].includes(result.outcome) || costly === INSTANCES) break;
    }
    return best ?? { outcome: 'no-instance' };
  } catch (error) {
    if (error instanceof InputError) return { outcome: 'no-instance', message: error.message };
    throw error;
  } finally {
    await Promise.all([generator?.close(), runner.close()]);
  }
}

/** The smallest of many draws, by the product of their numbers. */
function smallConfigurations(space: ParameterSpace): Configuration[] {
  const random = seededRandom(1, 'init');
  const draws = Array.from({ length: DRAWS }, () => sampleConfiguration(space, random));
  const size = (configuration: Configuration): number =>
    Object.values(configuration).reduce((total: number, value) => total + Math.log1p(Math.abs(Number(value) || 0)), 0);
  const distinct = new Map(draws.map((configuration) => [configurationKey(configuration), configuration]));
  return [...distinct.values()].sort((a, b) => size(a) - size(b)).slice(0, CONFIGURATIONS);
}

async function solve(
  runner: Runner,
  problem: Problem,
  instancePath: string,
  signal?: AbortSignal,
): Promise<TrialResult> {
  const solver = await resolveSolver({ name: 'chuffed' });
  const request = {
    solver,
    problem,
    instancePath,
    seed: 1,
    limits: LIMITS,
    stopAtObjective: betterThan(problem.sense),
  };
  const run = await runner.solve(request, signal);
  if (run.trace.length > 0) return { outcome: 'satisfiable' };
  if (run.claim === 'unsatisfiable') return { outcome: 'unsatisfiable' };
  if (run.stop === 'error') return { outcome: 'refused', message: run.message };
  return { outcome: run.features ? 'undecided' : 'too-large' };
}
