// Answers a worker's requests for variations of samples. It draws or edits a variation, plants a solution if one is
// wanted, rejects repeats, screens the result and writes its data file.

import { deserialize, serialize } from 'node:v8';
import { deflateSync, inflateSync } from 'node:zlib';
import { fingerprintOf } from '../../instance/identity.js';
import { Instance } from '../../instance/instance.js';
import type { Cell, Tables } from '../../instance/structure/fields.js';
import { configurationKey } from '../../racing/space.js';
import type { Analysis } from '../../samples/analysis.js';
import { edited, heldBy } from '../../samples/variation/edits.js';
import type { Freedom } from '../../samples/variation/freedom.js';
import { loosened } from '../../samples/variation/loose.js';
import { type Variation, vary } from '../../samples/variation/vary.js';
import { type Random, seededRandom } from '../../support/random.js';
import type { Problem } from '../../targets/types.js';
import type { Made, MakeRequest, Maker, Repaired } from '../maker.js';
import type { Planter } from '../planting/planter.js';
import { type Enforcer, Refusal } from '../stated/enforcer.js';
import {
  type GenerationFailure,
  type GenerationRequest,
  type InstanceFormat,
  SAMPLE_CHOICES,
  SCREEN_SECONDS,
  type Screening,
} from '../types.js';
import { SampleParameters } from './parameters.js';
import { screen } from './screen.js';
import { asJson, instanceOf, type TextWriter, writerOf } from './writer.js';

/** A request gets this many attempts at a candidate that is not in the history. */
const MAX_ATTEMPTS = 24;
/** A request fails after this many attempts that broke a rule. Each of them halves `change` for the next draw. */
const MAX_BROKEN_ATTEMPTS = 5;
/**
 * This many attempts at a neighbour change only values. Later ones also replace members, which helps with data whose
 * values may not change.
 */
const IN_PLACE_ATTEMPTS = 4;
/** A candidate with a planted solution is not screened, because the model has already accepted it. */
const PLANTED_SCREENING: Screening = { verdict: 'accepted', seconds: 0 };

/** A variation, and the position of the sample that it descends from. */
interface Varied {
  readonly sample: number;
  readonly tables: Tables;
}

/** Makes candidates by varying samples. It edits a candidate by changing its cells and then repairing the rules. */
export class Varier {
  readonly parameters: SampleParameters;
  private readonly analysis: Analysis;
  private readonly write: TextWriter;
  private readonly sampleFingerprints: readonly string[];
  /** This is false if the data has only scalars. The configuration then decides it all, and it has no neighbours. */
  private readonly isRandom: boolean;
  private planter?: Planter;

  /** `firm` names the parameters that the user has set. `stated` enforces the user's rules, if there are any. */
  constructor(
    private readonly freedom: Freedom,
    private readonly problem: Problem,
    private readonly format: InstanceFormat,
    private readonly firm: readonly string[],
    private readonly stated?: Enforcer,
  ) {
    const { analysis } = freedom;
    this.analysis = analysis;
    this.parameters = new SampleParameters(this.freedom);
    this.write = writerOf(problem);
    this.sampleFingerprints = analysis.samples.map((sample) => fingerprintOf(analysis, sample));
    this.isRandom = analysis.free.some(({ axes, target }) => axes.length > 0 || target);
  }

  /** Makes a maker whose history starts with the samples, so that no candidate repeats one of them. */
  maker(): Maker {
    const history = new Set(this.sampleFingerprints);
    return {
      size: 0,
      exclude: (fingerprint) => void history.add(fingerprint),
      make: (order) => this.make(order, history),
      recall: (choices) => {
        const tables = this.unpack(choices)?.tables;
        if (!tables) throw new Error('this candidate comes from another reading of the samples');
        return Instance.fromTables({ structure: this.analysis, tables });
      },
    };
  }

  private async make(order: MakeRequest, history: ReadonlySet<string>): Promise<Repaired<Made | GenerationFailure>> {
    const { analysis, problem, format } = this;
    const { configuration, seed } = order;
    const plan = this.planFor(order);
    if (!plan) return { status: 'generator-exhausted', reason: 'that instance has no neighbours' };
    const { sample, attemptAt } = plan;
    const isEdit = 'edit' in order;
    const screenSeconds = order.screenSeconds ?? (isEdit ? SCREEN_SECONDS : undefined);
    const wantsSolution = !isEdit && order.wantsSolution;
    let [broken, reason] = [0, ''];
    for (let attempt = 0; attempt < (this.isRandom ? MAX_ATTEMPTS : 1) && broken < MAX_BROKEN_ATTEMPTS; attempt++) {
      const drawn = await attemptAt(attempt, broken, seededRandom(seed, 'variation', attempt));
      // The enforcer has already made many draws, so another attempt here is not worth its time.
      if (drawn instanceof Refusal) return { status: 'generator-unsat', reason: drawn.reason, breaksStatedRule: true };
      if (typeof drawn === 'string') {
        [broken, reason] = [broken + 1, drawn];
        continue;
      }
      const planted = wantsSolution
        ? await this.plant(drawn, order, seededRandom(seed, 'planting', attempt))
        : undefined;
      const tables = planted ?? drawn;
      const fingerprint = fingerprintOf(analysis, tables);
      if (history.has(fingerprint) && (!isEdit || order.edit.kind === 'change')) continue;
      const instance = instanceOf(analysis, problem, tables, sample);
      const text = this.write(instance);
      const isScreened = typeof text === 'string' && screenSeconds && problem.language === 'minizinc';
      const screening = isScreened
        ? planted
          ? PLANTED_SCREENING
          : await screen(problem.path, text, screenSeconds)
        : undefined;
      if (typeof text !== 'string' || (isEdit && screening?.verdict === 'refused')) {
        [broken, reason] = [
          broken + 1,
          typeof text === 'string' ? `the model refuses it: ${screening?.reason}` : text.refusal,
        ];
        continue;
      }
      const reached = this.parameters.reached(configuration, tables);
      const isMoved = configurationKey(reached) !== configurationKey(configuration);
      return {
        status: 'generated',
        instance,
        text:
          format === 'json' && screening?.verdict !== 'refused'
            ? await asJson(instance, problem, text, analysis.corpus.samples[sample].file)
            : text,
        fingerprint,
        choices: this.pack({ sample, tables }),
        ...(isMoved && (isEdit ? { movedTo: reached } : { repaired: reached })),
        ...(screening && { screening }),
        ...(wantsSolution && { hasKnownSolution: planted !== undefined }),
      };
    }
    return reason && (broken === MAX_BROKEN_ATTEMPTS || !this.isRandom)
      ? { status: 'generator-unsat', reason }
      : { status: 'generator-exhausted' };
  }

  /** Plants a solution. The scalars that the user has set stay, and in a neighbour so do all of the configuration's. */
  private async plant(drawn: Tables, order: Omit<GenerationRequest, 'history'>, random: Random) {
    const { analysis, problem } = this;
    const { Planter } = await import('../planting/planter.js');
    this.planter ??= await Planter.open(
      this.freedom,
      (tables) => instanceOf(analysis, problem, tables, 0),
      this.stated?.book,
    );
    const { asked, firm } = this.parameters.variationOf(order.configuration, this.firm);
    return this.planter.plant(drawn, order.parent ? new Set(asked.keys()) : firm, random);
  }

  /**
   * Gives the sample that a request descends from, and a function that makes one attempt at it. That function's
   * `broken` counts the earlier attempts that broke a rule. Returns undefined if the parent cannot be varied.
   */
  private planFor(order: MakeRequest) {
    const { freedom, stated } = this;
    const plan = (
      sample: number,
      attemptAt: (attempt: number, broken: number, random: Random) => Promise<Tables | string | Refusal>,
    ) => ({
      sample,
      attemptAt,
    });
    if ('edit' in order) {
      const parent = this.unpack(order.choices);
      return (
        parent &&
        plan(parent.sample, async (attempt, _, random) => {
          const allowed = order.isLoose ? loosened(freedom, parent.tables, order.edit) : freedom;
          const tables = edited(allowed, parent.tables, order.edit, attempt, random);
          if (typeof tables === 'string' || !stated) return tables;
          const result = await stated.repaired(
            tables,
            parent.tables,
            heldBy(freedom, parent.tables, order.edit, attempt),
            random,
          );
          return result instanceof Refusal ? result.reason : result;
        })
      );
    }
    const drawn = this.parameters.variationOf(order.configuration, this.firm);
    const parent = order.parent && this.unpack(order.parent.choices);
    if (order.parent && !(parent && this.isRandom)) return undefined;
    // A neighbour is a variation of its parent. The parent already has the right sizes and tightness, so these stay.
    const variation: Variation = parent
      ? {
          sample: parent.tables,
          asked: new Map([...drawn.asked.keys()].map((field) => [field, parent.tables.scalar(field)])),
          firm: new Set(drawn.asked.keys()),
          change: order.parent?.change ?? 0,
          tightness: 1,
        }
      : drawn;
    return plan(parent?.sample ?? this.analysis.samples.indexOf(drawn.sample), async (attempt, broken, random) => {
      const inPlace = parent !== undefined && attempt < IN_PLACE_ATTEMPTS;
      const own = { ...variation, change: variation.change / 2 ** broken, inPlace };
      return stated ? stated.vary(own, random, parent !== undefined) : vary(freedom, own, random);
    });
  }

  private pack({ sample, tables }: Varied): string {
    const cells = new Map(this.analysis.fields.map((field) => [field.name, tables.cells(field)]));
    return deflateSync(serialize({ sample, cells }), { level: 1 }).toString('base64url');
  }

  /** Rebuilds a variation. Returns undefined if it lacks a field, as one from another version of autoig may. */
  private unpack(choices: string): Varied | undefined {
    const { fields, samples } = this.analysis;
    if (choices.startsWith(SAMPLE_CHOICES)) {
      const sample = Number(choices.slice(SAMPLE_CHOICES.length));
      return { sample, tables: samples[sample].copy() };
    }
    const packed: { sample: number; cells: Map<string, Cell[]> } = deserialize(
      inflateSync(Buffer.from(choices, 'base64url')),
    );
    const tables = samples[packed.sample].copy();
    for (const field of fields) {
      const cells = packed.cells.get(field.name);
      if (!cells) return undefined;
      tables.set(field, cells);
    }
    return { sample: packed.sample, tables };
  }
}
