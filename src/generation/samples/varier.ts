import { listValue, type Value } from '../../essence/value.js';
import { type Configuration, configurationKey } from '../../racing/space.js';
import type { Analysis } from '../../samples/analysis.js';
import { fingerprintOf } from '../../samples/fingerprint.js';
import type { Field, Instance } from '../../samples/structure/fields.js';
import { type Freedom, freedomOf } from '../../samples/variation/freedom.js';
import { vary } from '../../samples/variation/vary.js';
import { TooLargeError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { Problem } from '../../targets/types.js';
import { collectionFeatures } from '../instance/features.js';
import { hashesOf, packProfile } from '../instance/profile.js';
import type { WorkerResult } from '../protocol.js';
import type { InstanceFormat } from '../types.js';
import { SampleParameters } from './parameters.js';
import { type Screening, screen } from './screen.js';
import { asJson, type Writer, writerOf } from './writer.js';

const ATTEMPTS = 24;
/** After this many that broke a rule, a configuration is given up. Each changes less than the one before. */
const BROKEN_ATTEMPTS = 5;

export interface VariationRequest {
  readonly configuration: Configuration;
  readonly seed: number;
  /** The parameters that the user has set. */
  readonly firm: readonly string[];
  readonly format: InstanceFormat;
  /** How long the model gets to flatten the candidate. Without it, the model is not asked. */
  readonly screenSeconds?: number;
}

export type Varied = WorkerResult & { readonly screening?: Screening };

/** What a worker does: draws candidates that are neither a sample nor one of the history. */
export class Varier {
  readonly parameters: SampleParameters;
  private readonly freedom: Freedom;
  private readonly write: Writer;
  private readonly originals: ReadonlySet<string>;
  private readonly shown: readonly Field[];

  constructor(
    private readonly analysis: Analysis,
    private readonly problem: Problem,
    kept: readonly string[],
  ) {
    this.freedom = freedomOf(analysis, kept);
    this.parameters = new SampleParameters(this.freedom);
    this.write = writerOf(analysis, problem);
    this.shown = analysis.fields.filter(({ hidden, kind }) => !hidden && kind !== 'other');
    this.originals = new Set(analysis.samples.map((sample) => fingerprintOf(analysis, sample)));
  }

  async produce(
    { configuration, seed, firm, format, screenSeconds }: VariationRequest,
    history: ReadonlySet<string>,
  ): Promise<Varied> {
    const { analysis, problem } = this;
    const variation = this.parameters.variationOf(configuration, firm);
    const isRandom = analysis.free.some(({ axes, target }) => axes.length > 0 || target);
    let [broken, reason] = [0, ''];
    for (let attempt = 0; attempt < (isRandom ? ATTEMPTS : 1) && broken < BROKEN_ATTEMPTS; attempt++) {
      let instance: Instance | string;
      try {
        instance = vary(
          this.freedom,
          { ...variation, change: variation.change / 2 ** broken },
          seededRandom(seed, 'variation', attempt),
        );
      } catch (error) {
        if (error instanceof TooLargeError) return { status: 'generator-too-large', reason: error.message };
        throw error;
      }
      const dzn = typeof instance === 'string' ? { refusal: instance } : this.write(instance, variation.sample);
      if (typeof instance === 'string' || typeof dzn !== 'string') {
        [broken, reason] = [broken + 1, typeof dzn === 'string' ? dzn : dzn.refusal];
        continue;
      }
      const fingerprint = fingerprintOf(analysis, instance);
      if (history.has(fingerprint) || this.originals.has(fingerprint)) continue;
      const screening =
        screenSeconds && problem.language === 'minizinc' ? await screen(problem.path, dzn, screenSeconds) : undefined;
      const reached = this.parameters.reached(configuration, instance);
      return {
        status: 'generated',
        text:
          format === 'json' && screening?.verdict !== 'refused' ? await asJson(analysis, problem, instance, dzn) : dzn,
        fingerprint,
        profile: this.profileOf(instance),
        features: this.featuresOf(instance),
        ...(configurationKey(reached) !== configurationKey(configuration) && { repaired: reached }),
        ...(screening && { screening }),
      };
    }
    return reason && (broken === BROKEN_ATTEMPTS || !isRandom)
      ? { status: 'generator-unsat', reason }
      : { status: 'generator-exhausted' };
  }

  private profileOf(instance: Instance): string {
    const cellsOf = (field: Field): Value =>
      listValue(
        field.kind === 'number'
          ? instance.numbers(field)
          : instance.sets(field).map((items) => ({ kind: field.kind === 'list' ? 'sequence' : 'set', items })),
      );
    return packProfile(hashesOf(new Map(this.shown.map((field) => [field.name, cellsOf(field)]))));
  }

  featuresOf(instance: Instance): Record<string, number> {
    return Object.fromEntries(
      this.shown.flatMap((field) => {
        const numbers = instance.flat(field).filter(Number.isFinite);
        if (field.kind === 'number' && field.axes.length === 0)
          return numbers.map((value) => [`data.${field.name}`, value]);
        return collectionFeatures(field.name, {
          numbers,
          sizes: field.kind === 'number' ? [] : instance.sets(field).map(({ length }) => length),
        });
      }),
    );
  }
}
