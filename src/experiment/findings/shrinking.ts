// One shrinking, from the first instance to the last, with what is known at each moment.
import type { Editable, Editor } from '../../generation/editor.js';
import { traitsOf } from '../../generation/extremes/traits.js';
import { Shrinker, type TestResult } from '../../generation/shrinking/shrinker.js';
import { sizeOf } from '../../generation/shrinking/steps.js';
import type { Outline } from '../../instance/moves.js';
import type { Finding } from '../../store/findings.js';
import { beginActivity, refreshActivity } from '../../support/activity.js';
import { counted, listed } from '../../support/words.js';

/** A test that holds this often in a row is taken to hold always. Otherwise its rate is measured on more tries. */
const STEADY_TRIES = 3;
const UNSTEADY_TRIES = 12;
/** A test that comes and goes is repeated until a step that works would be missed this rarely. */
const MISS_CHANCE = 0.05;
const MOST_TRIES = 12;
/** So many times in a row, a member is dropped in vain together with a change of the other values. */
const REDRAWS = 24;

/** What shrinking must preserve. It is asked about the text of an instance. */
export interface Property {
  test(text: string): Promise<TestResult>;
  /** It rests on times. Trying again until it holds would let noise shrink it away. */
  readonly isTimed?: boolean;
}

/** How often to run a test that has held at some rate, before taking it to fail. */
export function triesFor({ seen, tries }: Finding['rate']): number {
  if (seen === tries) return 1;
  return seen === 0 ? MOST_TRIES : Math.min(MOST_TRIES, Math.ceil(Math.log(MISS_CHANCE) / Math.log(1 - seen / tries)));
}

export function membersOf({ entities }: Outline): Record<string, number> {
  return Object.fromEntries(entities.map(({ name, size }) => [name, size]));
}

export function membersText(members: Finding['members']): string {
  return listed(Object.entries(members).map(([name, size]) => `${name} = ${size}`));
}

/** The methods reject on an abort and at the deadline. The fields then still describe the best that was reached. */
export class Shrinking {
  best: Editable;
  rate: Finding['rate'] = { seen: 0, tries: 0 };
  isMinimal = false;
  /** The traits without which the property is lost, once they have been tested. */
  needed?: readonly string[];
  /** Instances for which this is true are passed over. */
  isExcluded: (outline: Outline) => boolean = () => false;
  private tests = 0;

  constructor(
    private readonly editor: Editor,
    private readonly first: Editable,
    private readonly property: Property,
    private readonly deadline?: AbortSignal,
  ) {
    this.best = first;
  }

  /** The parts of a finding that describe the instance. */
  get description(): Pick<Finding, 'members' | 'size' | 'isMinimal' | 'rate' | 'traits'> {
    const { best, isMinimal, rate, needed = [] } = this;
    return { members: membersOf(best.outline), size: sizeOf(best.outline), isMinimal, rate, traits: needed };
  }

  /** Shows progress during some of the other methods. */
  async shown<Result>(what: string, work: () => Promise<Result>): Promise<Result> {
    const status = () => [membersText(membersOf(this.best.outline)), counted(this.tests, 'test')].filter(Boolean);
    const end = beginActivity(() => [`Shrinking ${what}: ${status().join('; ')}`]);
    try {
      return await work();
    } finally {
      end();
    }
  }

  /** Tests the best instance again and again. Returns whether the property showed at all. */
  async measureRate(): Promise<boolean> {
    let [seen, tries] = [0, 0];
    while (tries < (seen === tries || this.property.isTimed ? STEADY_TRIES : UNSTEADY_TRIES)) {
      if (tries > 0) this.deadline?.throwIfAborted();
      seen += Number((await this.testOnce(this.best)) === 'holds');
      this.rate = { seen, tries: ++tries };
    }
    return seen > 0;
  }

  dropMembers(): Promise<void> {
    return this.withShrinker((shrinker) => shrinker.dropMembers());
  }

  /** A property that seemed steady may turn out not to be. Steps that failed are then tried again, more often. */
  async shrink(): Promise<void> {
    for (let tries = 0; tries < this.triesPerStep; ) {
      tries = this.triesPerStep;
      await this.withShrinker((shrinker) => shrinker.shrink(this.property.isTimed ? 0 : REDRAWS));
      await this.measureRate();
    }
    this.isMinimal = true;
  }

  /** The instance without one of its traits, if the property holds of that too. `undefined` if it cannot be made. */
  async without(trait: string): Promise<Editable | 'lost' | undefined> {
    const undo = traitsOf(this.best.outline).find(({ text }) => text === trait)?.undo;
    const plain = undo && (await this.editor.edit(this.best, undo, true));
    const result = plain && (await this.test(plain));
    return result === 'holds' ? plain : result === 'fails' ? 'lost' : undefined;
  }

  /**
   * Shrinking brings in many traits, such as ones and ties, that the rest then happens to depend on. So those that the
   * first instance had too are tested first, and the others only if none of them is needed.
   */
  async findNeededTraits(): Promise<void> {
    const original = new Set(traitsOf(this.first.outline).map(({ text }) => text));
    const present = traitsOf(this.best.outline).map(({ text }) => text);
    const needed: string[] = [];
    for (const text of present.filter((one) => original.has(one)))
      if (typeof (await this.without(text)) !== 'object') needed.push(text);
    for (const text of needed.length > 0 ? [] : present.filter((one) => !original.has(one)))
      if ((await this.without(text)) === 'lost') needed.push(text);
    this.needed = needed;
  }

  private get triesPerStep(): number {
    return this.property.isTimed ? 1 : triesFor(this.rate);
  }

  private withShrinker(work: (shrinker: Shrinker) => Promise<void>): Promise<void> {
    const test = async (instance: Editable): Promise<TestResult> => {
      const result = this.isExcluded(instance.outline) ? 'fails' : await this.test(instance);
      if (result === 'holds') this.best = instance;
      return result;
    };
    return work(new Shrinker(this.editor, this.best, test, this.deadline));
  }

  private async test(instance: Editable): Promise<TestResult> {
    let result: TestResult = 'fails';
    for (let left = this.triesPerStep; left > 0 && result === 'fails'; left--) result = await this.testOnce(instance);
    return result;
  }

  private async testOnce({ candidate }: Editable): Promise<TestResult> {
    const result = await this.property.test(candidate.text);
    this.tests++;
    refreshActivity();
    return result;
  }
}

/** Does some work, and returns quietly if one of the signals ends it. */
export async function untilStopped(
  signals: readonly (AbortSignal | undefined)[],
  work: () => Promise<unknown>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!signals.some((signal) => signal?.aborted && error === signal.reason)) throw error;
  }
}
