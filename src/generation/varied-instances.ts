// Makes the instances that `autoig generate` writes from samples. `instances.ts` does so for a generator model.

import { InputError } from '../support/errors.js';
import { randomSeed, seededRandom } from '../support/random.js';
import { counted, listed } from '../support/words.js';
import { createRunner, resolveSolver } from '../targets/index.js';
import type { InstanceRequest } from './instances.js';
import {
  isMostlyUnsatisfiable,
  SAMPLE_SECONDS,
  type SampleEvidence,
  trySamples,
  unsatisfiableWarning,
} from './mostly-unsatisfiable.js';
import { openSampleSource } from './sample-source.js';
import { SampleTurns, type Turn } from './sample-turns.js';
import { parameterSetting } from './space.js';
import { type Generation, SCREEN_SECONDS } from './types.js';

// Generation stops early only if the latest attempt with every sample failed, and one of these four limits is reached.

/** The limit on failed attempts of any kind since the latest instance. */
const MAX_FAILURES = 200;
/** The much lower limit that applies when the latest failure is a timeout, because timeouts are slow. */
const MAX_FAILURES_AT_TIMEOUT = 2;
/** The limit on candidates that the model has refused since the latest instance. */
const MAX_REFUSALS = 30;
/** The limit on requests that failed on a stated rule. It is low because each request makes many attempts itself. */
const MAX_STATED_RULE_FAILURES = 8;

/**
 * Up to this many candidates in a row are skipped because flattening shows them to be unsatisfiable. A later one is
 * written, provided that every sample is failing.
 */
const MAX_SKIPPED_UNSATISFIABLE = 5;
/**
 * The factor that widens the range of sizes grows by 1 for each this many requests that gave no candidate. Such
 * requests suggest that the instances near the samples are used up.
 */
const MISSES_PER_WIDENING = 10;
/** The closing note lists at most this many positions for each sample. */
const MAX_POSITIONS_LISTED = 25;

/** A candidate or a failure. A candidate also names the sample that it was made from. */
export type VariedGeneration = Generation & { readonly sample?: string };

/**
 * Yields instances that the model accepts, from each sample in turn. Parameters that the user has not set are drawn
 * again for each instance. If fewer than `count` are found, the last item is the failure that says why.
 */
export async function* variedInstances(request: InstanceRequest): AsyncGenerator<VariedGeneration, void> {
  const { set, count, seed, signal, onNote, wantsSolutions: wantsSolution, ...options } = request;
  const parameters = Object.fromEntries(Object.entries(set).map(([name, text]) => [name, parameterSetting(text)]));
  const generator = await openSampleSource({ ...options, parameters }, signal);
  try {
    for (const note of generator.notes) onNote?.(note);
    for (const warning of generator.warnings ?? []) onNote?.(`warning: ${warning}`);
    const sampleParameter = generator.samples?.lines[0]?.evenOver ?? '';
    const choice = generator.space.parameters.find(({ name }) => name === sampleParameter);
    const turns = new SampleTurns(choice && 'values' in choice ? choice.values.map(String) : [undefined]);
    const random = seededRandom(seed, 'instances');
    const past: string[] = [];
    const screened = { decided: 0, unsatisfiable: 0 };
    // These three counts start again after each instance.
    let [failures, refusals, contradictions] = [0, 0, 0];
    // This count starts again after each candidate, even one that is not written.
    let statedRuleFailures = 0;
    // These are totals, which the closing notes report.
    let [written, totalRefusals, unsatisfiableWritten, solved] = [0, 0, 0, 0];
    let hasWarned = false;
    let finalFailure: Generation | undefined;
    while (written < count && !finalFailure) {
      const turn = turns.next();
      const misses = Math.max(turn.misses, turns.areAllFailing ? failures - refusals - contradictions : 0);
      const candidateSeed = randomSeed(random);
      const rangeFactor = 1 + Math.min(misses, MAX_FAILURES) / MISSES_PER_WIDENING;
      const drawn = {
        configuration: await generator.configurationNear(turn.sample, candidateSeed, rangeFactor, signal),
        seed: candidateSeed,
      };
      const history = { length: past.length, fingerprint: (index: number) => past[index] };
      const generation = await generator.generate(
        { ...drawn, history, screenSeconds: SCREEN_SECONDS, wantsSolution },
        signal,
      );
      if (generation.status !== 'generated') {
        const isTimeout = generation.status === 'generator-timeout';
        turns.fail(turn, isTimeout ? 'timeout' : 'no-candidate');
        statedRuleFailures += Number(generation.breaksStatedRule === true);
        const isHopeless = generation.breaksStatedRule && statedRuleFailures >= MAX_STATED_RULE_FAILURES;
        if ((failures++ >= (isTimeout ? MAX_FAILURES_AT_TIMEOUT : MAX_FAILURES) || isHopeless) && turns.areAllFailing)
          finalFailure = generation;
        continue;
      }
      past.push(generation.fingerprint);
      statedRuleFailures = 0;
      const { verdict, reason } = generation.screening ?? {};
      const isUnsatisfiable = verdict === 'contradictory';
      screened.decided += Number(isUnsatisfiable || verdict === 'accepted');
      screened.unsatisfiable += Number(isUnsatisfiable);
      if (!hasWarned && onNote && isMostlyUnsatisfiable(screened)) {
        hasWarned = true;
        const fact = `Flattening shows that ${screened.unsatisfiable} of the first ${screened.decided} candidates are unsatisfiable`;
        const warning = unsatisfiableWarning(
          fact,
          await solveSamples(generator.samples?.files ?? [], request),
          !wantsSolution,
        );
        if (warning) onNote(`warning: ${warning}`);
      }
      if (
        verdict !== 'refused' &&
        (!isUnsatisfiable || (++contradictions > MAX_SKIPPED_UNSATISFIABLE && turns.areAllFailing))
      ) {
        turns.succeed(turn, ++written);
        unsatisfiableWritten += Number(isUnsatisfiable);
        solved += Number(generation.hasKnownSolution === true);
        [failures, refusals, contradictions] = [0, 0, 0];
        yield { ...generation, sample: turn.sample };
        continue;
      }
      turns.fail(turn, 'screened-out');
      failures++;
      if (isUnsatisfiable) continue;
      totalRefusals++;
      if (++refusals < MAX_REFUSALS || !turns.areAllFailing) continue;
      if (written === 0)
        throw new InputError(
          `the model refused ${refusals} candidates in a row, the last with: ${reason}\nName what must not change with --keep, or narrow the sizes with --set.`,
        );
      finalFailure = {
        ...generation,
        status: 'generator-exhausted',
        reason: `the model refuses the others: ${reason}`,
      };
    }
    if (written > 0 && turns.all.length > 1) onNote?.(originsOf(turns.all));
    if (wantsSolution && written > 0) onNote?.(`A solution is known for ${solved} of ${counted(written, 'instance')}.`);
    if (unsatisfiableWritten > 0)
      onNote?.(
        `Flattening shows that ${unsatisfiableWritten} of the instances ${unsatisfiableWritten === 1 ? 'has' : 'have'} no solution.`,
      );
    if (finalFailure) yield finalFailure;
    else if (totalRefusals > 0) onNote?.(`The model refused ${counted(totalRefusals, 'other candidate')}.`);
  } finally {
    await generator.close();
  }
}

function originsOf(turns: readonly Turn[]): string {
  const lines = turns
    .toSorted((a, b) => String(a.sample).localeCompare(String(b.sample), 'en', { numeric: true }))
    .map(({ sample, instances }) => {
      const positions = instances.length > 0 ? ` (${listed(instances.map(String), MAX_POSITIONS_LISTED)})` : '';
      return `  ${sample}: ${counted(instances.length, 'instance')}${positions}`;
    });
  return ['From each sample, with their places in the order of writing:', ...lines].join('\n');
}

/** Tries the samples with the embedded Chuffed, since `generate` is given no solver. */
async function solveSamples(
  files: readonly string[],
  { problem, limits, signal }: InstanceRequest,
): Promise<SampleEvidence> {
  if (!problem) return { type: 'unknown' };
  const runner = createRunner();
  try {
    const solver = await resolveSolver({ name: 'chuffed' });
    const request = { solver, problem, seed: 1, limits: { ...limits, seconds: SAMPLE_SECONDS } };
    return await trySamples(
      files,
      async (instancePath) => (await runner.solve({ ...request, instancePath }, signal)).claim,
    );
  } catch (error) {
    if (signal?.aborted) throw error;
    // This is only for a warning, so a model that Chuffed cannot take still gets its instances.
    return { type: 'unknown' };
  } finally {
    await runner.close();
  }
}
