// Reads the ranges and lists of values that the user sets for arrays, and works out what they do to the inferred rules.

import { formulaText, namesIn } from '../../instance/formula.js';
import { ascending, spanOf } from '../../instance/numbers.js';
import { type Field, isQuantity } from '../../instance/structure/fields.js';
import { targetLabel } from '../../instance/structure/roles.js';
import type { Structure } from '../../instance/structure/structure.js';
import { usageName } from '../../instance/usage.js';
import { InputError, type Place } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import type { Rule } from '../rules/rule.js';
import { type SetRange, spreadOver, stretchOf } from '../rules/set-ranges.js';
import { partsOf, type Term } from '../terms/term.js';
import { fieldsCalled, namedFields, roleOf } from './roles.js';

/** Every run from samples has these parameters, so they never set a range, even if an array has the same name. */
const OWN_PARAMETERS = ['sample', 'change', 'tightness'];

export interface Setting extends SetRange {
  /** The name that the user gave. */
  readonly name: string;
  readonly place?: Place;
}

/**
 * Returns the settings that name arrays, keyed by field name. Throws an InputError if an array cannot take its setting.
 */
export function rangesIn(
  structure: Structure,
  parameters: Readonly<Record<string, unknown>>,
  places: Readonly<Record<string, Place>>,
): Map<string, Setting> {
  const named = namedFields(structure);
  const settings = new Map<string, Setting>();
  // A setting for one column comes last, so that it wins over one for its table.
  for (const name of Object.keys(parameters).toSorted((a, b) => a.length - b.length)) {
    const fields = fieldsCalled(name, named).filter(({ axes, kind }) => axes.length > 0 || kind !== 'number');
    const place = places[`parameters.${name}`];
    for (const field of OWN_PARAMETERS.includes(name) ? [] : fields) {
      const refuse = (cause: string) => rangeError({ name, place }, cause);
      if (field.target) {
        const advice =
          field.indicator || field.shape.domain.enum
            ? ''
            : ` If it does not, say "${field.name} is a value" in a file of rules.`;
        throw refuse(`${field.name} refers to ${targetLabel(structure, field.target)}.${advice}`);
      }
      if (!isQuantity(field)) throw refuse(`${field.name} does not hold amounts.`);
      const range = rangeOf(parameters[name]);
      if (!range) throw refuse('it takes a range such as 1..500, a number, or a list of numbers.');
      if (field.shape.base === 'int' && !(range.levels ?? range.bounds).every(Number.isSafeInteger))
        throw refuse(`${field.name} holds whole numbers.`);
      for (const [end, bound] of [field.shape.domain.low, field.shape.domain.high].entries()) {
        if (bound === undefined || namesIn(bound).some((other) => Object.hasOwn(parameters, other))) continue;
        const widest = spanOf(structure.samples.map((sample) => sample.value(bound)))[end];
        if (!Number.isFinite(widest) || (end === 0 ? range.bounds[0] >= widest : range.bounds[1] <= widest)) continue;
        const value =
          typeof bound === 'number' ? '' : `, which is at ${end === 0 ? 'least' : 'most'} ${widest} in the samples`;
        throw refuse(
          `the model declares ${field.name} to be at ${end === 0 ? 'least' : 'most'} ${formulaText(bound)}${value}.`,
        );
      }
      settings.set(field.name, { ...range, name, place });
    }
  }
  return settings;
}

export function rangeError({ name, place }: Pick<Setting, 'name' | 'place'>, cause: string): InputError {
  return new InputError(`cannot set the values of "${name}": ${cause}`, place);
}

function rangeOf(setting: unknown): SetRange | undefined {
  const { range, values }: { range?: readonly number[]; values?: readonly unknown[] } =
    typeof setting === 'object' && setting !== null ? setting : { values: [setting] };
  if (range) return range[0] <= range[1] ? { bounds: [range[0], range[1]] } : undefined;
  const numbers = (values ?? []).map((value) =>
    typeof value === 'boolean' || value === '' ? Number.NaN : Number(value),
  );
  return numbers.length > 0 && numbers.every(Number.isFinite)
    ? { bounds: spanOf(numbers), levels: ascending(new Set(numbers)) }
    : undefined;
}

/** What set ranges do to the rest of the data. */
export interface Consequences {
  /** The same ranges, each with the amounts that must be scaled along with it. */
  readonly ranges: Map<string, SetRange>;
  readonly contradicted: readonly Rule[];
}

/**
 * Maps the samples' values onto the ranges that were set, and decides what happens to each rule that this breaks.
 *
 * 1. A minor rule is contradicted, and so gives way, unless the model uses its names in one statement.
 * 2. A rule that compares the array with other amounts shows that they share a unit, as durations and due dates do.
 * Those amounts are scaled with the array, which may break further rules.
 * 3. A rule with no amounts to scale is contradicted if it has a constant or a size in it.
 * 4. Any other rule is left to the repair.
 */
export function consequencesOf(
  settings: ReadonlyMap<string, SetRange>,
  analysis: Analysis,
  rules: readonly Rule[],
): Consequences {
  const { samples, fields, free, usage, profile } = analysis;
  const ranged = fields.filter(({ name }) => settings.has(name));
  /** For each field that has moved, the array with a set range that it moves with. */
  const leaders = new Map(ranged.map((field) => [field, field]));
  // Each sample is mapped twice, with the least and the greatest jitter.
  const trials = (ranged.length > 0 ? samples : []).flatMap((sample) =>
    [0, 1 - Number.EPSILON].map((jitter) => {
      const spread = sample.copy();
      for (const field of ranged)
        spread.set(
          field,
          spreadOver(settings.get(field.name) as SetRange, field, profile(field), sample.numbers(field), () => jitter),
        );
      return { sample, spread };
    }),
  );
  const isScalable = (field: Field): boolean =>
    isQuantity(field) && free.includes(field) && !leaders.has(field) && roleOf(analysis, field).kind !== 'size';
  const areNeighbours = (a: Field, b: Field): boolean => usage.neighbours.get(usageName(a))?.has(usageName(b)) ?? false;
  const isBroken = (rule: Rule): boolean => trials.some(({ spread }) => rule.holds?.(spread) === false);
  const [open, contradicted] = [new Set(rules.filter(({ derivation }) => !derivation)), [] as Rule[]];
  for (let moved = ranged; moved.length > 0; ) {
    const next = new Map<Field, Field>();
    for (const rule of open) {
      const cause = rule.fields.find((field) => moved.includes(field));
      if (!cause || !isBroken(rule)) continue;
      open.delete(rule);
      const isBelieved = !rule.minor || rule.fields.every((field) => field === cause || areNeighbours(field, cause));
      const partners = isBelieved ? rule.fields.filter(isScalable) : [];
      for (const partner of partners) next.set(partner, leaders.get(cause) as Field);
      if (partners.length === 0 && (!isBelieved || hasConstants(rule, analysis))) contradicted.push(rule);
    }
    for (const [field, leader] of next) {
      leaders.set(field, leader);
      for (const { sample, spread } of trials) {
        const factor = stretchOf(leader, sample, spread);
        spread.set(
          field,
          sample.numbers(field).map((value) => value * factor),
        );
      }
    }
    moved = [...next.keys()];
  }
  const followersOf = (name: string): Field[] =>
    [...leaders].filter(([field, leader]) => leader.name === name && field !== leader).map(([field]) => field);
  return {
    ranges: new Map([...settings].map(([name, range]) => [name, { ...range, followers: followersOf(name) }])),
    contradicted: contradicted.filter(isBroken),
  };
}

/**
 * Whether a rule compares values with a number or a size. Between two arrays, a 0 or a 1 does not count, since it only
 * says whether an order is strict.
 */
function hasConstants({ term, fields }: Rule, analysis: Analysis): boolean {
  const isAlone = fields.every((field) => field === fields[0]);
  const has = (part: Term): boolean => {
    if (typeof part === 'number') return isAlone || Math.abs(part) > 1;
    if (part.kind === 'among' || part.kind === 'formula') return true;
    // Indices, and the conditions that choose cells, are not about values.
    return part.kind !== 'cell' && (part.kind === 'fold' ? [part.body] : partsOf(part)).some(has);
  };
  return fields.some((field) => roleOf(analysis, field).kind === 'size') || (term !== undefined && has(term));
}
