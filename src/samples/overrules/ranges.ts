// The ranges and levels that the user sets for arrays of amounts.

import { formulaText, namesIn } from '../../instance/formula.js';
import { ascending, spanOf } from '../../instance/numbers.js';
import { type Field, isQuantity } from '../../instance/structure/fields.js';
import { targetLabel } from '../../instance/structure/roles.js';
import type { Structure } from '../../instance/structure/structure.js';
import { InputError, type Place } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import type { Rule } from '../rules/rule.js';
import { partsOf, type Term } from '../terms/term.js';
import { type SetRange, spreadOver } from '../variation/ranges.js';
import { fieldsCalled, namedFields } from './roles.js';

/** These are parameters of every source that varies samples, even where an array has the same name. */
const OWN_PARAMETERS = ['sample', 'change', 'tightness'];

export interface Setting extends SetRange {
  /** The name that the user gave. */
  readonly name: string;
  readonly place?: Place;
}

/** The settings that name arrays, by the names of their fields. Throws an InputError for one that the array cannot have. */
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

/**
 * The rules whose constants belong to the old range of an array: they fail once the samples' values are spread over the
 * new one. A rule without constants, such as an order between two columns, stays and is repaired.
 */
export function contradictedRules(
  { rules, samples, fields, profile }: Analysis,
  ranges: ReadonlyMap<string, SetRange>,
): Rule[] {
  const ranged = fields.filter(({ name }) => ranges.has(name));
  const spread = (ranged.length > 0 ? samples : []).flatMap((sample) =>
    [0, 0.5, 1 - Number.EPSILON].map((jitter) => {
      const copy = sample.copy();
      for (const field of ranged)
        copy.set(
          field,
          spreadOver(ranges.get(field.name) as SetRange, field, profile(field), sample.numbers(field), () => jitter),
        );
      return copy;
    }),
  );
  return rules.filter((rule) => {
    if (rule.term === undefined || rule.derivation || !rule.fields.some((field) => ranged.includes(field)))
      return false;
    // Between two arrays, a constant of 0 or 1 only says whether an order is strict.
    const isAlone = rule.fields.every((field: Field) => field === rule.fields[0]);
    return (
      constantsIn(rule.term).some((constant) => isAlone || Math.abs(constant) > 1) &&
      spread.some((instance) => rule.holds?.(instance) === false)
    );
  });
}

/** The numbers in a term, apart from those in indices and in the conditions that choose cells. */
function constantsIn(term: Term): readonly number[] {
  if (typeof term === 'number') return [term];
  if (term.kind === 'among') return term.values;
  return term.kind === 'cell' ? [] : (term.kind === 'fold' ? [term.body] : partsOf(term)).flatMap(constantsIn);
}
