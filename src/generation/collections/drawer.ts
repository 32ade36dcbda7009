// Draws the instances of an Essence generator that has large collections. The collections are drawn member by member,
// in `collection.ts`, and the solver finds the other values.

import { deflateSync, inflateSync } from 'node:zlib';
import {
  asGivens,
  compile,
  DeadlineError,
  findsNeededBy,
  type MemberRules,
  memberRules,
  printParameters,
  type Specification,
  without,
} from '../../essence/index.js';
import type { Bindings, Collection, Value } from '../../essence/value.js';
import { TooLargeError } from '../../support/errors.js';
import { sha256 } from '../../support/files.js';
import { type Random, randomSeed, seededRandom } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import { isAuxiliary } from '../fit.js';
import type { Compiled, Drawer, Drawn, Field } from '../language.js';
import { Sampler } from '../sampling/sampler.js';
import { solvingDrawer } from '../solving-drawer.js';
import type { Parent } from '../types.js';
import { drawCollection, isDrawable, MAX_MEMBERS } from './collection.js';

/** Drawing member by member gets this many attempts, and then the solver gets the whole specification. */
const MEMBERWISE_ATTEMPTS = 3;
/** The solver does not get a collection with more members than this. */
const MAX_SOLVER_MEMBERS = 10_000;
/**
 * A fingerprint here has the form `own#hash`. `own` is the sampler's fingerprint, which is empty unless the solver made
 * the whole candidate, and `hash` is a hash of the instance.
 */
const SEPARATOR = '#';
/** The hash in a fingerprint has this many hexadecimal digits, which is 128 bits. */
const HASH_DIGITS = 32;

export interface Context {
  readonly specification: Specification;
  readonly givens: Bindings;
  readonly fields: readonly Field[];
  /** Checks the values of all finds, and gives those of the fields. */
  instanceOf(found: Bindings): Bindings;
  /** Whether an edit has given target values, which only the solver can match. */
  readonly hasTargets: boolean;
  /** Compiles the whole specification, large collections included. */
  compiled(deadline: Deadline): Compiled;
}

/** Makes a drawer, or returns undefined if the configuration has no large collection to draw member by member. */
export function collectionDrawer(context: Context, deadline: Deadline): Drawer | undefined {
  const { specification, givens } = context;
  const large = (specification.sense ? [] : specification.finds).flatMap(({ name, place }) => {
    const rules = memberRules(specification, name, givens, { deadline: deadline.end });
    if (!rules || !isDrawable(rules)) return [];
    if (rules.size[0] > MAX_MEMBERS)
      throw new TooLargeError(`"${name}" has more than ${MAX_MEMBERS.toLocaleString('en')} members`, place);
    return [{ name, place, least: rules.size[0] }];
  });
  return large.length > 0 ? new CollectionDrawer(context, large) : undefined;
}

/**
 * What a neighbour starts from. A candidate that was drawn member by member has the collections, and the sampler's
 * choices for the finds that were solved `earlier` and `later`. A candidate that the solver made has only `whole`.
 */
interface Choices {
  readonly earlier?: string;
  readonly collections?: readonly Value[];
  readonly later?: string;
  readonly whole?: string;
}

type LargeFind = Pick<Specification['finds'][number], 'name' | 'place'> & { readonly least: number };

/**
 * Draws in three stages. It solves for the finds that the conditions on members mention, draws the large collections,
 * and solves for the rest. If that keeps failing, the solver gets the whole specification.
 */
class CollectionDrawer implements Drawer {
  private readonly hashes = new Set<string>();
  private readonly solverFingerprints: string[] = [];
  private readonly names: readonly string[];
  private readonly earlier: readonly string[];
  private whole?: { readonly compiled: Compiled; readonly drawer: Drawer };

  constructor(
    private readonly context: Context,
    private readonly large: readonly LargeFind[],
  ) {
    this.names = large.map(({ name }) => name);
    this.earlier = this.names
      .flatMap((name) => findsNeededBy(context.specification, name))
      .filter((name) => !this.names.includes(name));
  }

  get excluded(): number {
    return this.hashes.size + this.solverFingerprints.length;
  }

  get size(): number {
    return this.whole?.drawer.size ?? 0;
  }

  exclude(fingerprint: string): void {
    const [own, hash] = fingerprint.split(SEPARATOR);
    if (hash) this.hashes.add(hash);
    if (!own) return;
    this.solverFingerprints.push(own);
    this.whole?.drawer.exclude(own);
  }

  draw(seed: number, deadline: Deadline, parent?: Parent): Drawn | 'none' | 'timeout' {
    const from = parent && { ...unpack(parent.choices), change: parent.change };
    // If the solver made the parent, it makes the neighbour too.
    const attempts = this.context.hasTargets || from?.whole !== undefined ? 0 : MEMBERWISE_ATTEMPTS;
    for (let attempt = 0; attempt < attempts; attempt++) {
      const made = this.attempt(seededRandom(seed, 'collections', attempt), deadline, from);
      if (typeof made === 'string') return made;
      const drawn = made && this.ifNew(this.context.instanceOf(made.found), '', made.choices);
      if (drawn) return drawn;
    }
    return this.solveWhole(seed, deadline, parentOf(from?.whole, from?.change));
  }

  recall(choices: string, deadline: Deadline): ReturnType<Drawer['recall']> {
    const { whole, ...parts } = unpack(choices);
    if (whole !== undefined) return this.wholeDrawer(deadline).drawer.recall(whole, deadline);
    const made = this.attempt(seededRandom(0, 'recall'), deadline, { ...parts, change: 0 });
    if (typeof made !== 'object') throw new DeadlineError();
    return { values: this.context.instanceOf(made.found), finds: made.found };
  }

  private attempt(
    random: Random,
    deadline: Deadline,
    from?: Choices & Pick<Parent, 'change'>,
  ): { found: Bindings; choices: Choices } | 'none' | 'timeout' | undefined {
    const { specification, givens } = this.context;
    const found = new Map<string, Value>();
    const bindings = () => new Map([...givens, ...found]);
    const solveFor = (part: Specification, choices?: string) =>
      solve(part, bindings(), random, deadline, parentOf(choices, from?.change));
    const earlier = this.earlier.length > 0 ? solveFor(without(specification, this.names), from?.earlier) : undefined;
    if (typeof earlier === 'string') return earlier;
    for (const name of this.earlier) found.set(name, earlier?.values.get(name) as Value);
    for (const [at, name] of this.names.entries()) {
      const rest = asGivens(specification, [...found.keys()]);
      const rules = memberRules(rest, name, bindings(), { deadline: deadline.end }) as MemberRules;
      const parent = from?.collections && { value: from.collections[at] as Collection, change: from.change };
      const value =
        rules.size[0] <= rules.size[1] ? drawCollection(rules, bindings(), random, deadline, parent) : 'none';
      if (value === 'none' && found.size === 0) return value;
      if (value === 'none' || value === undefined) return undefined;
      found.set(name, value);
    }
    const later = solveFor(asGivens(specification, [...found.keys()]), from?.later);
    if (typeof later === 'string') return later === 'none' ? undefined : later;
    const collections = this.names.map((name) => found.get(name) as Value);
    return {
      found: new Map([...found, ...later.values]),
      choices: { earlier: earlier?.choices, collections, later: later.choices },
    };
  }

  private solveWhole(seed: number, deadline: Deadline, parent?: Parent): Drawn | 'none' | 'timeout' {
    const largest = this.large.find(({ least }) => least > MAX_SOLVER_MEMBERS);
    if (largest) {
      const cause = this.context.hasTargets
        ? `"${largest.name}" cannot be edited without the solver`
        : `no new value of "${largest.name}" came from drawing its members one by one`;
      throw new TooLargeError(
        `${cause}, and the solver takes at most ${MAX_SOLVER_MEMBERS.toLocaleString('en')} members`,
        largest.place,
      );
    }
    const whole = this.wholeDrawer(deadline);
    for (let { drawer } = whole; ; ) {
      const drawn = drawer.draw(seed, deadline, parent);
      if (typeof drawn === 'string') return drawn;
      const fresh = this.ifNew(drawn.values, drawn.fingerprint, { whole: drawn.choices });
      if (fresh) return fresh;
      // The stored drawer must exclude only the history, or a candidate would depend on the draws before it. So this
      // repeat is excluded in a temporary drawer.
      if (drawer === whole.drawer) drawer = this.drawerWithHistory(whole.compiled);
      drawer.exclude(drawn.fingerprint);
    }
  }

  private wholeDrawer(deadline: Deadline): NonNullable<CollectionDrawer['whole']> {
    if (!this.whole) {
      const compiled = this.context.compiled(deadline);
      this.whole = { compiled, drawer: this.drawerWithHistory(compiled) };
    }
    return this.whole;
  }

  /** Makes a solving drawer that excludes every candidate in the history that the solver made. */
  private drawerWithHistory(compiled: Compiled): Drawer {
    const drawer = solvingDrawer(compiled, this.context.fields);
    for (const fingerprint of this.solverFingerprints) drawer.exclude(fingerprint);
    return drawer;
  }

  private ifNew(values: Bindings, fingerprint: string, choices: Choices): Drawn | undefined {
    const hash = sha256(printParameters(values)).slice(0, HASH_DIGITS);
    return this.hashes.has(hash)
      ? undefined
      : { values, fingerprint: fingerprint + SEPARATOR + hash, choices: pack(choices) };
  }
}

function pack(choices: Choices): string {
  return deflateSync(JSON.stringify(choices), { level: 1 }).toString('base64url');
}

function unpack(choices: string): Choices {
  return JSON.parse(inflateSync(Buffer.from(choices, 'base64url')).toString()) as Choices;
}

function parentOf(choices?: string, change = 1): Parent | undefined {
  return choices === undefined ? undefined : { choices, change };
}

function solve(
  specification: Specification,
  bindings: Bindings,
  random: Random,
  deadline: Deadline,
  parent?: Parent,
): { values: Bindings; choices: string } | 'none' | 'timeout' {
  const { model, finds } = compile(specification, bindings, { deadline: deadline.end });
  const sampler = new Sampler(
    model,
    finds.map(({ name, variables }) => ({ variables, shown: false, drawnOnce: isAuxiliary(name) })),
  );
  const sample = sampler.sample(randomSeed(random), deadline, parent);
  return typeof sample === 'string'
    ? sample
    : { values: new Map(finds.map(({ name, decode }) => [name, decode(sample.solution)])), choices: sample.choices };
}
