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

/** So many draws in a row may fail. */
const PATIENCE = 200;
const REFUSALS = 30;
/** So many requests in a row may fail on a stated rule. Each has solved and drawn again many times by itself. */
const DISOBEYED = 8;
/** After this many in a row, one that flattening shows to be unsatisfiable will do. */
const CONTRADICTIONS = 5;

/** The positions of so many of a sample's instances are listed. */
const MOST_LISTED = 25;

/** An instance also says which sample it was made from. */
export type VariedGeneration = Generation & { readonly sample?: string };

/** Yields instances that the model accepts, from each sample in turn, drawing anew the parameters that are not set. */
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
    let [written, failures, refusals, contradictions, refused, refuted] = [0, 0, 0, 0, 0, 0];
    let [disobeyed, solved] = [0, 0];
    let hasWarned = false;
    let shortfall: Generation | undefined;
    while (written < count && !shortfall) {
      const turn = turns.next();
      const misses = Math.max(turn.misses, turns.areAllFailing ? failures - refusals - contradictions : 0);
      const own = randomSeed(random);
      const rangeFactor = 1 + Math.min(misses, PATIENCE) / 10;
      const drawn = {
        configuration: await generator.configurationNear(turn.sample, own, rangeFactor, signal),
        seed: own,
      };
      const history = { length: past.length, fingerprint: (index: number) => past[index] };
      const generation = await generator.generate(
        { ...drawn, history, screenSeconds: SCREEN_SECONDS, wantsSolution },
        signal,
      );
      if (generation.status !== 'generated') {
        const isTimeout = generation.status === 'generator-timeout';
        turns.fail(turn, isTimeout ? 'timeout' : 'no-candidate');
        disobeyed += Number(generation.breaksStatedRule === true);
        const isHopeless = generation.breaksStatedRule && disobeyed >= DISOBEYED;
        if ((failures++ >= (isTimeout ? 2 : PATIENCE) || isHopeless) && turns.areAllFailing) shortfall = generation;
        continue;
      }
      past.push(generation.fingerprint);
      disobeyed = 0;
      const { verdict, reason } = generation.screening ?? {};
      const isRefuted = verdict === 'contradictory';
      screened.decided += Number(isRefuted || verdict === 'accepted');
      screened.unsatisfiable += Number(isRefuted);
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
      if (verdict !== 'refused' && (!isRefuted || (++contradictions > CONTRADICTIONS && turns.areAllFailing))) {
        turns.succeed(turn, ++written);
        refuted += Number(isRefuted);
        solved += Number(generation.hasKnownSolution === true);
        [failures, refusals, contradictions] = [0, 0, 0];
        yield { ...generation, sample: turn.sample };
        continue;
      }
      turns.fail(turn, 'screened-out');
      failures++;
      if (isRefuted) continue;
      refused++;
      if (++refusals < REFUSALS || !turns.areAllFailing) continue;
      if (written === 0)
        throw new InputError(
          `the model refused ${refusals} candidates in a row, the last with: ${reason}\nName what must not change with --keep, or narrow the sizes with --set.`,
        );
      shortfall = { ...generation, status: 'generator-exhausted', reason: `the model refuses the others: ${reason}` };
    }
    if (written > 0 && turns.all.length > 1) onNote?.(originsOf(turns.all));
    if (wantsSolution && written > 0) onNote?.(`A solution is known for ${solved} of ${counted(written, 'instance')}.`);
    if (refuted > 0)
      onNote?.(`Flattening shows that ${refuted} of the instances ${refuted === 1 ? 'has' : 'have'} no solution.`);
    if (shortfall) yield shortfall;
    else if (refused > 0) onNote?.(`The model refused ${counted(refused, 'other candidate')}.`);
  } finally {
    await generator.close();
  }
}

function originsOf(turns: readonly Turn[]): string {
  const lines = turns
    .toSorted((a, b) => String(a.sample).localeCompare(String(b.sample), 'en', { numeric: true }))
    .map(({ sample, instances }) => {
      const positions = instances.length > 0 ? ` (${listed(instances.map(String), MOST_LISTED)})` : '';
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
