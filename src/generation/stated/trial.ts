// Tries the stated rules before the first candidate, so that the user hears at once what is slow or cannot be done.

import { entitiesIn, type Tables } from '../../instance/structure/fields.js';
import { type Variation, vary } from '../../samples/variation/vary.js';
import { InputError } from '../../support/errors.js';
import { type Random, seededRandom } from '../../support/random.js';
import { counted } from '../../support/words.js';
import { CELLS_PER_ROUND, type Enforcer, Refusal } from './enforcer.js';
import { lineOf } from './language.js';

/** The rules are reported as an error if this many requests all fail. */
const TRIAL_REQUESTS = 4;
/**
 * The number is higher if a failure came from checking and drawing again, because the success of that depends much on
 * the sample and the sizes.
 */
const TRIAL_REQUESTS_WHEN_REDRAWING = 10;
/** This many draws estimate how often a rule holds without any repair. */
const PASS_RATE_DRAWS = 40;
/** The user is warned that drawing again is slow if a smaller share of those draws obeys a rule. */
const MIN_PASS_RATE = 0.5;

/**
 * Makes a typical request for a variation. `position` picks a point, from 0 to 1, in each range that the user has set.
 */
export type Requests = (random: Random, position: number) => Variation;

/** Words the note about the stated rules that is printed at every start. */
export function noteOn({ book, unsolved }: Enforcer): string {
  const lines = [...new Set(unsolved.map(({ place }) => lineOf(place)))];
  const count = new Set(book.rules.map(({ place }) => place.file + place.line)).size + book.language.recognised.size;
  const drawn = ` Solving cannot repair ${lines.join(', ')}, so a candidate that breaks ${lines.length > 1 ? 'one' : 'it'} is drawn again.`;
  return `Every instance obeys ${counted(count, 'stated rule')}.${lines.length > 0 ? drawn : ''}`;
}

/** Returns warnings. Throws an InputError if the rules contradict the settings, or if no draw obeys them. */
export async function tryRules(enforcer: Enforcer, requests: Requests): Promise<string[]> {
  const { book, freedom, unsolved, settings } = enforcer;
  // The samples obey the rules, so without a setting there is no contradiction.
  if (unsolved.length + settings.length === 0) return [];
  const random = seededRandom(0, 'stated rules');
  const refusals: Refusal[] = [];
  const requestLimit = () =>
    refusals.some(({ cause }) => cause === 'broken') ? TRIAL_REQUESTS_WHEN_REDRAWING : TRIAL_REQUESTS;
  for (let at = 0; at < requestLimit() && refusals.length === at; at++) {
    // The first two requests take the lower and the upper ends of the user's ranges.
    const result = await enforcer.vary(requests(random, at < 2 ? at : random()), random);
    if (result instanceof Refusal) refusals.push(result);
    // A rule that is both stated and inferred fails in `vary` itself, whose reason then ends with the rule's text.
    const unmetRule = [...book.language.recognised].find(
      ([{ text }]) => typeof result === 'string' && result.endsWith(text),
    );
    if (unmetRule) refusals.push(new Refusal('undecided', [unmetRule[1]], [unmetRule[0].fields]));
  }
  if (refusals.length === requestLimit()) throw await errorOf(enforcer, refusals);

  const drawn: Tables[] = [];
  for (let [at, cells] = [0, 0]; unsolved.length > 0 && at < PASS_RATE_DRAWS && cells < CELLS_PER_ROUND; at++) {
    const instance = vary(freedom, requests(random, random()), random);
    if (typeof instance === 'string') continue;
    drawn.push(instance);
    cells += book.cellsOf(instance);
  }
  const verdicts = await book.broken(unsolved, drawn);
  const warnings = unsolved.flatMap((rule) => {
    const passed = verdicts.filter((broken) => !broken.includes(rule)).length;
    return passed < MIN_PASS_RATE * drawn.length
      ? `Only ${passed} of ${counted(drawn.length, 'draw')} obeyed the rule at ${lineOf(rule.place)}, so drawing again is slow and favours small instances with few changes. ${ADVICE}`
      : [];
  });
  return [...new Set(warnings)];
}

const ADVICE = 'Solving repairs a rule on whole numbers that has no recursion, and whose data is not kept.';

async function errorOf({ book, settings }: Enforcer, refusals: readonly Refusal[]): Promise<InputError> {
  const isProved = refusals.every(({ cause }) => cause === 'impossible');
  const refusal = await (refusals.find(({ cause }) => isProved || cause !== 'impossible') as Refusal).narrowed();
  const read = book.withSources(refusal.fields.flat());
  const sizes = entitiesIn(...read.flatMap(({ axes, target }) => [...axes, target])).map(({ size }) => size);
  const involved = book.withSources([...read, ...sizes]);
  const set = settings.filter(({ fields }) => fields.some((field) => involved.includes(field))).map(({ text }) => text);
  const [, ...others] = refusal.lines;
  const rules = others.length > 0 ? `this rule together with ${others.join(', ')}` : 'this rule';
  const given = set.length > 0 ? ` with ${set.join(' and ')}` : '';
  const reason = isProved
    ? `no instance${given} can obey ${rules}. Change the rule or the setting.`
    : refusal.cause === 'broken'
      ? `no draw${given} obeyed ${rules}, so drawing again is hopeless. ${ADVICE}`
      : `the search found no instance${given} that obeys ${rules}, and there may be none.`;
  return new InputError(reason, refusal.places[0]);
}
