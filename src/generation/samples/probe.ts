// Finds the sizes and data whose changes a model does not accept, by flattening variations of a small sample. If a
// variation fails, everything is held as in the sample, and bisection then frees as much as it can.

import { totalOf } from '../../instance/numbers.js';
import type { Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import type { Analysis } from '../../samples/analysis.js';
import { leastCount } from '../../samples/variation/counts.js';
import { freedomOf } from '../../samples/variation/freedom.js';
import { vary } from '../../samples/variation/vary.js';
import { InputError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { RuleBook } from '../stated/book.js';
import { Enforcer, Refusal } from '../stated/enforcer.js';
import type { Screening } from '../types.js';
import { screen } from './screen.js';
import type { Writer } from './writer.js';

/** The time limit for flattening a variation. It can be short, because data that does not fit mostly fails early. */
const VARIATION_SECONDS = 2;
/** The time limit for flattening the unchanged sample, once a variation has failed. */
const SAMPLE_SECONDS = 6;
/** After that, a variation gets at least this many times as long as the sample took. */
const SAMPLE_TIME_FACTOR = 1.2;
/** Probing stops after this much flattening in all. Whatever has not been freed by then is kept. */
const BUDGET_SECONDS = 25;
/** The sizes of the smaller variation, as a multiple of the sample's. */
const SMALLER_SCALE = 0.6;
/** The sizes of the larger variation, as a multiple of the sample's. */
const LARGER_SCALE = 1.2;
/** During bisection, a smaller variation that fails gets a second chance at this milder scale. */
const RETRY_SCALE = 0.8;
/** The share of members whose values change in each variation. */
const CHANGE = 0.5;
/** Horizons and capacities are divided by this, which loosens them. */
const TIGHTNESS = 0.8;
/**
 * A sample is preferred if each entity has this many members, or as many as in the smallest sample that has several.
 */
const MIN_SAMPLE_SIZE = 4;
/** A variation that breaks an inferred rule is drawn again while its seed is below this. That makes three draws. */
const RETRY_SEED_LIMIT = 4;

/**
 * Returns the sizes and data that must be kept besides `kept`. Throws an InputError if the model refuses the sample.
 */
export async function probe(
  analysis: Analysis,
  write: Writer,
  kept: readonly string[],
  book?: RuleBook,
): Promise<string[]> {
  const { corpus, samples, fields } = analysis;
  const cells = (instance: Tables): number => totalOf(fields.map((field) => instance.cells(field).length));
  const isLargeEnough = (instance: Tables): boolean =>
    analysis.entities.every(
      ({ size }) =>
        instance.scalar(size) >=
        Math.min(MIN_SAMPLE_SIZE, ...samples.map((other) => other.scalar(size)).filter((count) => count > 1)),
    );
  const sample = samples.toSorted(
    (a, b) => Number(isLargeEnough(b)) - Number(isLargeEnough(a)) || cells(a) - cells(b),
  )[0];
  let [limit, spent, fatalVerdicts] = [VARIATION_SECONDS, 0, ['refused', 'contradictory']];
  const judge = async (instance: Tables, seconds: number): Promise<Screening> => {
    const text = write(instance, sample);
    if (typeof text !== 'string') return { verdict: 'refused', reason: text.refusal, seconds: 0 };
    const screening =
      corpus.language === 'essence'
        ? ({ verdict: 'accepted', seconds: 0 } as const)
        : await screen(corpus.path, text, seconds);
    spent += screening.seconds;
    return screening;
  };
  /** Tells whether the model accepts a variation at `scale` in which the `held` names stay as in the sample. */
  const passes = async (held: readonly string[], scale: number, seed = 0): Promise<boolean> => {
    const freedom = freedomOf(analysis, [...kept, ...held]);
    const sizes = [...freedom.resizable].map(
      (entity) =>
        [entity.size, Math.max(leastCount(entity, analysis), Math.round(scale * sample.scalar(entity.size)))] as const,
    );
    const variation = { sample, asked: new Map(sizes), firm: new Set<never>(), change: CHANGE, tightness: TIGHTNESS };
    const random = () => seededRandom(seed, 'probe', scale);
    const obeying = book && (await new Enforcer(book, freedom, []).vary(variation, random()));
    // If the stated rules cannot be met, a variation without them is used. Only the model is being tested here.
    const instance = obeying === undefined || obeying instanceof Refusal ? vary(freedom, variation, random()) : obeying;
    return typeof instance === 'string'
      ? seed < RETRY_SEED_LIMIT && passes(held, scale, seed + 2)
      : !fatalVerdicts.includes((await judge(instance, limit)).verdict);
  };

  const { resizable, changeable } = freedomOf(analysis, kept);
  const sizes = [...resizable].map(({ size }) => labelOf(analysis, size));
  const values = [
    ...new Set(
      [...changeable]
        .filter((field) => field.axes.length > 0 || analysis.limits.some((one) => one.field === field))
        .map(({ item }) => item),
    ),
  ];
  const hasChanges = sizes.length + values.length > 0;
  if (hasChanges && (await passes([], SMALLER_SCALE)) && (await passes([], LARGER_SCALE))) return [];

  const sampleScreening = await judge(sample, hasChanges ? SAMPLE_SECONDS : VARIATION_SECONDS);
  if (sampleScreening.verdict === 'refused')
    throw new InputError(`the model refuses this sample: ${sampleScreening.reason}`, {
      file: corpus.samples[samples.indexOf(sample)].file,
    });
  // If the sample itself is contradictory, a contradictory variation does not show that a change did harm.
  if (sampleScreening.verdict === 'contradictory') fatalVerdicts = ['refused'];
  limit = Math.max(VARIATION_SECONDS, SAMPLE_TIME_FACTOR * sampleScreening.seconds);
  const held = new Set([...sizes, ...values]);
  /** Removes as many of `names` from `held` as it can. It tries them all at once, and then each half in turn. */
  const release = async (
    names: readonly string[],
    isAccepted: (others: readonly string[]) => Promise<boolean>,
  ): Promise<void> => {
    if (names.length === 0 || spent > BUDGET_SECONDS) return;
    if (await isAccepted([...held].filter((name) => !names.includes(name))))
      for (const name of names) held.delete(name);
    else if (names.length > 1) {
      await release(names.slice(0, names.length >> 1), isAccepted);
      await release(names.slice(names.length >> 1), isAccepted);
    }
  };
  // Limits such as horizons are freed first, because they must be able to follow the sizes. A size is freed if either
  // of two variations passes, since it is worth varying even if only some candidates are good.
  const limits = values.filter((name) => analysis.limits.some(({ field }) => field.item === name));
  await release(limits, (others) => passes(others, 1));
  const isAccepted = async (others: readonly string[]) =>
    (await passes(others, SMALLER_SCALE)) || passes(others, RETRY_SCALE, 1);
  await release(sizes, isAccepted);
  await release(
    values.filter((name) => held.has(name) && !limits.includes(name)),
    async (others) => (await isAccepted(others)) && passes([...others, ...sizes], 1),
  );
  return [...held];
}
