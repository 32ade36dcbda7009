// The values of a scope's quantities in some rows of the samples, and the values that chance would have given them.

import { remembered } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { seededRandom, shuffled } from '../../support/random.js';
import { Evaluation } from '../terms/evaluate.js';
import { allOf, type Counter } from '../terms/term.js';
import type { Quantity, Scope } from './quantities.js';

/** Rules are looked for in this many samples and rows. Each rule that is found is then checked on all of them. */
const MOST_SAMPLES = 12;
const MOST_ROWS = 600;
/** Few rows are scrambled several times, up to this often, so that there are about `MOST_ROWS` rows to count in. */
const MOST_SCRAMBLES = 12;

/** The samples to search in, and copies of them in which the cells of each field stand in a random order. */
export class Trials {
  readonly samples: readonly Tables[];
  private readonly scrambledCells = remembered((copy: number) =>
    remembered((field: Field) =>
      this.samples.map((sample, at) => shuffled(seededRandom(copy, 'scramble', field.id, at), sample.cells(field))),
    ),
  );

  constructor(all: readonly Tables[]) {
    const count = Math.min(all.length, MOST_SAMPLES);
    this.samples = upTo(count).map((at) => all[Math.floor((at * all.length) / count)]);
  }

  scrambled(copy: number, fields: readonly Field[]): Tables[] {
    return this.samples.map((sample, at) => {
      const own = sample.copy();
      for (const field of fields) own.set(field, this.scrambledCells(copy)(field)[at]);
      return own;
    });
  }
}

export class Observations {
  /** The sample of each row. The rows of one sample are consecutive. */
  readonly sampleOf: readonly number[];
  readonly scrambles: number;
  /** A value for each row, or NaN where the quantity has none. */
  readonly valuesOf = remembered((quantity: Quantity) => this.evaluate(quantity, this.trials.samples));
  /** The same for each scrambled copy. */
  readonly chanceValuesOf = remembered((quantity: Quantity) =>
    upTo(this.scrambles).map((copy) => this.evaluate(quantity, this.trials.scrambled(copy, quantity.fields))),
  );
  /** The values of the rows that lie one or two before and after. */
  readonly nearbyValuesOf = remembered((quantity: Quantity) =>
    [-2, -1, 1, 2].map((steps) =>
      this.valuesOf(quantity).map((_, row, all) =>
        this.sampleOf[row + steps] === this.sampleOf[row] ? all[row + steps] : Number.NaN,
      ),
    ),
  );
  /** How many rows each sample gives. */
  private readonly counts: readonly number[];

  constructor(
    readonly scope: Scope,
    private readonly trials: Trials,
  ) {
    const share = Math.ceil(MOST_ROWS / trials.samples.length);
    this.counts = trials.samples.map((sample) => Math.min(share, this.rowCount(sample)));
    this.sampleOf = this.counts.flatMap((count, sample) => new Array<number>(count).fill(sample));
    this.scrambles = Math.min(MOST_SCRAMBLES, Math.ceil(MOST_ROWS / Math.max(1, this.sampleOf.length)));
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
