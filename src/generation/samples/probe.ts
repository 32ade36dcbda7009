// Finds the changes that a model does not take, by trying them on its smallest sample.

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

/** Mismatched data mostly fails early in flattening. */
const FIRST_SECONDS = 2;
const SAMPLE_SECONDS = 6;
/** What has not been cleared when flattening has taken this long in all stays as it is. */
const BUDGET_SECONDS = 25;
const SCALES = [0.6, 1.2];
const CHANGE = 0.5;
const TIGHTNESS = 0.8;

/** The sizes and the data to keep, besides `kept`. Throws an InputError if the model refuses the sample itself. */
export async function probe(
  analysis: Analysis,
  write: Writer,
  kept: readonly string[],
  book?: RuleBook,
): Promise<string[]> {
  const { corpus, samples, fields } = analysis;
  const cells = (instance: Tables): number => totalOf(fields.map((field) => instance.cells(field).length));
  const isFull = (instance: Tables): boolean =>
    analysis.entities.every(
      ({ size }) =>
        instance.scalar(size) >= Math.min(4, ...samples.map((other) => other.scalar(size)).filter((own) => own > 1)),
    );
  const sample = samples.toSorted((a, b) => Number(isFull(b)) - Number(isFull(a)) || cells(a) - cells(b))[0];
  let [limit, spent, minds] = [FIRST_SECONDS, 0, ['refused', 'contradictory']];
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
  const passes = async (held: readonly string[], scale: number, seed = 0): Promise<boolean> => {
    const freedom = freedomOf(analysis, [...kept, ...held]);
    const sizes = [...freedom.resizable].map(
      (entity) =>
        [entity.size, Math.max(leastCount(entity, analysis), Math.round(scale * sample.scalar(entity.size)))] as const,
    );
    const variation = { sample, asked: new Map(sizes), firm: new Set<never>(), change: CHANGE, tightness: TIGHTNESS };
    const random = () => seededRandom(seed, 'probe', scale);
    const obeying = book && (await new Enforcer(book, freedom, []).vary(variation, random()));
    // That a stated rule is hard to obey says nothing about what the model takes.
    const instance = obeying === undefined || obeying instanceof Refusal ? vary(freedom, variation, random()) : obeying;
    return typeof instance === 'string'
      ? seed < 4 && passes(held, scale, seed + 2)
      : !minds.includes((await judge(instance, limit)).verdict);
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
  if (hasChanges && (await passes([], SCALES[0])) && (await passes([], SCALES[1]))) return [];

  const own = await judge(sample, hasChanges ? SAMPLE_SECONDS : FIRST_SECONDS);
  if (own.verdict === 'refused')
    throw new InputError(`the model refuses this sample: ${own.reason}`, {
      file: corpus.samples[samples.indexOf(sample)].file,
    });
  if (own.verdict === 'contradictory') minds = ['refused'];
  limit = Math.max(FIRST_SECONDS, 1.2 * own.seconds);
  const held = new Set([...sizes, ...values]);
  /** Frees as many of some names as it can, by halving. */
  const free = async (
    names: readonly string[],
    works: (others: readonly string[]) => Promise<boolean>,
  ): Promise<void> => {
    if (names.length === 0 || spent > BUDGET_SECONDS) return;
    if (await works([...held].filter((name) => !names.includes(name)))) for (const name of names) held.delete(name);
    else if (names.length > 1) {
      await free(names.slice(0, names.length >> 1), works);
      await free(names.slice(names.length >> 1), works);
    }
  };
  // Sizes are worth having even if only some candidates are good, and a limit must be free to follow them.
  const limits = values.filter((name) => analysis.limits.some(({ field }) => field.item === name));
  await free(limits, (others) => passes(others, 1));
  const works = async (others: readonly string[]) => (await passes(others, SCALES[0])) || passes(others, 0.8, 1);
  await free(sizes, works);
  await free(
    values.filter((name) => held.has(name) && !limits.includes(name)),
    async (others) => (await works(others)) && passes([...others, ...sizes], 1),
  );
  return [...held];
}
