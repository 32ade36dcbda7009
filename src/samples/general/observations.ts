// Evaluates a scope's quantities on some rows of the samples. It also evaluates them on shuffled copies of the samples,
// which chance.ts uses to estimate how often unrelated data would break a relation.

import { remembered } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { seededRandom, shuffled } from '../../support/random.js';
import { Evaluation } from '../terms/evaluate.js';
import { allOf, type Counter } from '../terms/term.js';
import type { Quantity, Scope } from './quantities.js';

/**
 * The search reads at most this many samples, to bound its time. A rule that it finds is then checked on all of them.
 */
const MOST_SAMPLES = 12;
/** The search reads about this many rows of each scope at most, shared equally among the samples. */
const MOST_ROWS = 600;
/**
 * Small samples are shuffled several times, so that there are about `MOST_ROWS` shuffled rows. This limits the number
 * of shuffles.
 */
const MOST_SHUFFLES = 12;
/**
 * These are the distances, in rows, from which `nearbyValuesOf` takes values. Such a small shift keeps a sorted column
 * sorted.
 */
const NEARBY_ROW_OFFSETS = [-2, -1, 1, 2];

/** The samples to search in, and copies of them in which the cells of each field stand in a random order. */
export class SearchSamples {
  readonly samples: readonly Tables[];
  private readonly shuffledCells = remembered((copy: number) =>
    remembered((field: Field) =>
      this.samples.map((sample, at) => shuffled(seededRandom(copy, 'scramble', field.id, at), sample.cells(field))),
    ),
  );

  constructor(all: readonly Tables[]) {
    const count = Math.min(all.length, MOST_SAMPLES);
    this.samples = upTo(count).map((at) => all[Math.floor((at * all.length) / count)]);
  }

  shuffledCopy(copy: number, fields: readonly Field[]): Tables[] {
    return this.samples.map((sample, at) => {
      const own = sample.copy();
      for (const field of fields) own.set(field, this.shuffledCells(copy)(field)[at]);
      return own;
    });
  }
}

export class Observations {
  /** The sample of each row. The rows of one sample are consecutive. */
  readonly sampleOf: readonly number[];
  readonly shuffles: number;
  /** A value for each row, or NaN where the quantity has none. */
  readonly valuesOf = remembered((quantity: Quantity) => this.evaluate(quantity, this.searchSamples.samples));
  /** The values of a quantity in each shuffled copy of the samples. */
  readonly chanceValuesOf = remembered((quantity: Quantity) =>
    upTo(this.shuffles).map((copy) => this.evaluate(quantity, this.searchSamples.shuffledCopy(copy, quantity.fields))),
  );
  /** The values of a quantity, shifted within each sample by each of `NEARBY_ROW_OFFSETS`. */
  readonly nearbyValuesOf = remembered((quantity: Quantity) =>
    NEARBY_ROW_OFFSETS.map((steps) =>
      this.valuesOf(quantity).map((_, row, all) =>
        this.sampleOf[row + steps] === this.sampleOf[row] ? all[row + steps] : Number.NaN,
      ),
    ),
  );
  /** How many rows each sample gives. */
  private readonly counts: readonly number[];

  constructor(
    readonly scope: Scope,
    private readonly searchSamples: SearchSamples,
  ) {
    const share = Math.ceil(MOST_ROWS / searchSamples.samples.length);
    this.counts = searchSamples.samples.map((sample) => Math.min(share, this.rowCount(sample)));
    this.sampleOf = this.counts.flatMap((count, sample) => new Array<number>(count).fill(sample));
    this.shuffles = Math.min(MOST_SHUFFLES, Math.ceil(MOST_ROWS / Math.max(1, this.sampleOf.length)));
  }

  private rowCount(sample: Tables): number {
    return this.scope.axes.reduce((rows, axis) => rows * sample.size(axis), 1);
  }

  private evaluate(quantity: Quantity, samples: readonly Tables[]): Float64Array {
    const counters = this.scope.axes.map((over): Counter => ({ kind: 'counter', over }));
    const [term, guard] = [quantity.term(counters), allOf(...quantity.guards(counters))];
    const values = new Float64Array(this.sampleOf.length);
    let row = 0;
    for (const [at, sample] of samples.entries()) {
      const evaluation = new Evaluation(sample);
      const [value, passes, end] = [evaluation.of(term), evaluation.of(guard), row + this.counts[at]];
      evaluation.loop(counters)(() => {
        const own = passes() ? value() : Number.NaN;
        values[row++] = Number.isFinite(own) ? own : Number.NaN;
        return row < end;
      });
    }
    return values;
  }
}
